/* Runs of bytes, and the characters in them. Nothing here depends on the locale. */
#ifndef WRS_COMMAND_TEXT_H
#define WRS_COMMAND_TEXT_H

#include "base/bits.h"

struct text {
    const char *bytes;
    size_t length;
};

/* The arguments of "%.*s" for the start of a text. */
#define SHOWN(text) (int)wrs_min((text).length, 60), (text).bytes

static inline struct text text_of(const char *string)
{
    return (struct text){string, strlen(string)};
}

static inline struct text text_after(struct text text, size_t count)
{
    return (struct text){text.bytes + count, text.length - count};
}

static inline bool same_text(struct text a, struct text b)
{
    return a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0;
}

static inline bool starts_with(struct text text, struct text start)
{
    return text.length >= start.length && memcmp(text.bytes, start.bytes, start.length) == 0;
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_space(char c)
{
    return c <= ' ' && (c == ' ' || c == '\t' || c == '\r' || c == '\n');
}

static inline struct text trimmed(struct text text)
{
    while (text.length > 0 && is_space(text.bytes[text.length - 1]))
        text.length--;
    while (text.length > 0 && is_space(text.bytes[0]))
        text = text_after(text, 1);
    return text;
}

/* Letter case is ignored in the Latin-1, Greek and Cyrillic alphabets. */
bool same_but_for_case(struct text a, struct text b);

/* The length of the first character of a text that is not empty; or 0 if that is not UTF-8. */
size_t decode_utf8(struct text text, uint32_t *code);
/* Writes up to 4 bytes, and returns their number. */
size_t encode_utf8(uint32_t code, char *out);
bool is_utf8(struct text text);
uint32_t code_of_1252(unsigned char byte);

/* The character of two UTF-16 units, or 0 if they are not a surrogate pair. */
static inline uint32_t code_of_pair(uint32_t high, uint32_t low)
{
    return high >> 10 == 0x36 && low >> 10 == 0x37
               ? 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff))
               : 0;
}

#endif
