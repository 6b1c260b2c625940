#include "command/text.h"

size_t decode_utf8(struct text text, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)text.bytes[0];
    *code = lead;
    if (lead < 0x80)
        return 1;
    size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc0 || lead > 0xf4 || length > text.length)
        return 0;
    uint32_t value = lead & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text.bytes[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (text.bytes[i] & 0x3f);
    }
    if (value < least[length] || value > 0x10ffff || (value >= 0xd800 && value < 0xe000))
        return 0;
    *code = value;
    return length;
}

size_t encode_utf8(uint32_t code, char *out)
{
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(length == 1 ? code : 0xff00U >> length | code);
    return length;
}

bool is_utf8(struct text text)
{
    uint32_t code;
    for (size_t length; text.length > 0; text = text_after(text, length))
        if ((length = decode_utf8(text, &code)) == 0)
            return false;
    return true;
}

uint32_t code_of_1252(unsigned char byte)
{
    static const uint16_t from_0x80[32] = {
        0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
        0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

static uint32_t next_in_lower_case(struct text *text)
{
    uint32_t c;
    size_t length = decode_utf8(*text, &c);
    *text = text_after(*text, wrs_max(length, 1));
    bool capital = (c >= 'A' && c <= 'Z') || (c >= 0xc0 && c <= 0xde && c != 0xd7) ||
                   (c >= 0x391 && c <= 0x3ab) || (c >= 0x410 && c <= 0x42f);
    return capital ? c + 0x20 : c;
}

bool same_but_for_case(struct text a, struct text b)
{
    while (a.length > 0 && b.length > 0)
        if (next_in_lower_case(&a) != next_in_lower_case(&b))
            return false;
    return a.length == b.length;
}
