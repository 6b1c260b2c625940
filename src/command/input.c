#include "command/input.h"

/* What one read brings is still in the cache when it is scanned. */
#ifndef PIECE
#define PIECE ((size_t)128 << 10)
#endif
#ifndef LOOK_AHEAD
#define LOOK_AHEAD ((size_t)64 << 10)
#endif
#define LOOK_AHEAD_LINES 8

static uint32_t unit_at(const struct input *input, size_t at)
{
    const unsigned char *bytes = (unsigned char *)input->units.bytes + at;
    bool low_first = input->encoding == UTF16_LOW_FIRST;
    return (uint32_t)bytes[low_first] << 8 | bytes[!low_first];
}

static _Noreturn void refuse_utf16(const struct input *input)
{
    FAIL_AT(input, input->text.bytes + input->text.length,
            "the UTF-16 text has half of a character");
}

static void convert_units(struct input *input)
{
    struct buffer *units = &input->units;
    size_t at = 0;
    for (; at + 2 <= units->length; at += 2) {
        uint32_t code = unit_at(input, at);
        if (code >= 0xd800 && code < 0xe000) {
            if (at + 4 > units->length)
                break;
            if (!(code = code_of_pair(code, unit_at(input, at += 2))))
                refuse_utf16(input);
        }
        buffer_add_code(&input->text, code);
    }
    memmove(units->bytes, units->bytes + at, units->length -= at);
}

static void pad(struct input *input)
{
    memset(buffer_room(&input->text, INPUT_PADDING), 0, INPUT_PADDING);
}

static void end_last_line(struct input *input)
{
    struct text rest = input_rest(input);
    if (rest.length == 0 || input->line_end.length == 0 ||
        rest.bytes[rest.length - 1] == input->newline)
        return;
    bool has_cr = input->newline == '\n' && rest.bytes[rest.length - 1] == '\r';
    struct text end = has_cr ? text_of("\n") : input->line_end;
    buffer_add(&input->text, end);
    input->added = end.length;
}

void input_set_line_end(struct input *input, struct text line_end)
{
    input->text.length -= input->added;
    input->added = 0;
    input->line_end = line_end;
    input->newline = line_end.bytes[line_end.length - 1];
    if (input->ended)
        end_last_line(input);
    pad(input);
}

/* Until there are that many bytes from `next` on, or the file ends. */
static void read_until(struct input *input, size_t wanted)
{
    while (!input->ended && input_rest(input).length < wanted) {
        struct buffer *into = input->encoding == BYTES ? &input->text : &input->units;
        size_t count = source_read(input->source, buffer_room(into, PIECE), PIECE);
        into->length += count;
        if (input->encoding != BYTES)
            convert_units(input);
        input->ended = count == 0;
        if (input->ended && input->units.length > 0)
            refuse_utf16(input);
        if (input->ended)
            end_last_line(input);
    }
    pad(input);
}

void input_read_more(struct input *input)
{
    struct text rest = input_rest(input);
    if (rest.length > LONGEST_RECORD)
        FAIL_AT(
            input, rest.bytes,
            "the record is longer than 256 MiB; a quote may be left open, or a line end missing");
    /* A long record is scanned from its start each time, so it is made to double first. */
    read_until(input, rest.length < LOOK_AHEAD ? rest.length + 1
                                               : wrs_min(2 * rest.length, LONGEST_RECORD + 1));
}

static size_t count_bytes(struct text text, char byte)
{
    size_t count = 0;
    for (const char *found; (found = memchr(text.bytes, byte, text.length)); count++)
        text = text_after(text, (size_t)(found + 1 - text.bytes));
    return count;
}

static void refuse_other_formats(const struct input *input)
{
    static const struct {
        size_t at;
        const char *magic, *what;
    } formats[] = {
        {0, "PK\x03\x04", "an xlsx workbook or another zip archive; save it as CSV, or unpack it"},
        {0, "\xd0\xcf\x11\xe0", "an xls workbook; save it as CSV"},
        {0, "PAR1\x15", "Parquet; export it as CSV"},
        {0, "ARROW1", "Arrow; export it as CSV"},
        {0, "SQLite format 3", "an SQLite database; export a table as CSV"},
        {0, "%PDF-", "PDF"},
        {4, "1AY&SY", "bzip2; pipe it through bzip2 -dc"},
        {0, "\xfd\x37zXZ", "xz; pipe it through xz -dc"},
        {0, "\x04\x22\x4d\x18", "lz4; pipe it through lz4 -dc"},
        {0, "7z\xbc\xaf", "a 7z archive; unpack it"},
        {0, "\x1f\x8b\x08", "gzip within compressed data; pipe it through gzip -dc"},
        {0, "BAM\x01", "BAM; pipe it through samtools fastq"},
    };
    struct text rest = input_rest(input);
    for (size_t j = 0; j < sizeof formats / sizeof *formats; j++)
        if (rest.length > formats[j].at &&
            starts_with(text_after(rest, formats[j].at), text_of(formats[j].magic)))
            fail_in(input->name, 0, "this is not text but %s", formats[j].what);
    if (rest.length > 512 && memcmp(rest.bytes + 257, "ustar", 5) == 0 && rest.bytes[99] == 0)
        fail_in(input->name, 0, "this is not text but a tar archive; unpack it");
}

static void read_byte_order_mark(struct input *input)
{
    read_until(input, 1);
    if (input_rest(input).length > 0 && (unsigned char)input_rest(input).bytes[0] >= 0xef)
        read_until(input, 4);
    struct text rest = input_rest(input);
    if (starts_with(rest, text_of("\xef\xbb\xbf")))
        input->next += 3;
    if (starts_with(rest, (struct text){"\xff\xfe\0\0", 4}))
        fail_in(input->name, 0, "this is UTF-32; convert it to UTF-8 with iconv");
    if (!starts_with(rest, text_of("\xff\xfe")) && !starts_with(rest, text_of("\xfe\xff")))
        return;
    input->encoding = rest.bytes[0] == '\xff' ? UTF16_LOW_FIRST : UTF16_HIGH_FIRST;
    buffer_add(&input->units, text_after(rest, 2));
    input->text.length = input->next;
    input->ended = false;
    convert_units(input);
}

/* Lines end in CR only if the start of the file has no LF. */
static void find_line_end(struct input *input)
{
    const char *found = NULL;
    struct text start = {"", 0};
    for (bool last = false; !found && !last;) {
        size_t searched = start.length;
        read_until(input, searched + 1);
        start = input_rest(input);
        start.length = wrs_min(start.length, LOOK_AHEAD);
        found = memchr(start.bytes + searched, input->newline, start.length - searched);
        last = input->ended || start.length == LOOK_AHEAD;
    }
    if (input->newline == '\n' && !found && start.length > 0 &&
        memchr(start.bytes, '\r', start.length - !input->ended))
        input->newline = '\r';
    bool crlf = input->newline == '\n' && found && found > start.bytes && found[-1] == '\r';
    input->line_end = crlf                     ? text_of("\r\n")
                      : input->newline == '\r' ? text_of("\r")
                                               : (struct text){input->newline ? "\n" : "", 1};
}

void input_open(struct input *input, const char *path, bool nul)
{
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    *input =
        (struct input){name, source_open(path, name),      input->text,          input->text.length,
                       1,    .newline = nul ? '\0' : '\n', .units = input->units};
    read_byte_order_mark(input);
    find_line_end(input);
    refuse_other_formats(input);
    struct text start = input_rest(input);
    if (!nul && start.length >= 4 &&
        (start.bytes[0] ? !start.bytes[1] && !start.bytes[3] : !start.bytes[2]))
        fail_in(name, 0,
                "this is not text, or is UTF-16 or UTF-32 with no mark; use -z if lines end in "
                "NUL, or iconv");
    if (input->ended)
        end_last_line(input);
    pad(input);
}

void input_close(struct input *input)
{
    source_close(input->source);
}

struct text input_look_ahead(struct input *input)
{
    for (size_t length = LOOK_AHEAD;; length *= 2) {
        read_until(input, length + 1);
        struct text ahead = input_rest(input);
        if (ahead.length <= length)
            return ahead;
        ahead.length = length;
        if (length >= LONGEST_RECORD ||
            count_bytes(ahead, input->newline) + count_bytes(ahead, '\r') / 2 >= LOOK_AHEAD_LINES)
            return ahead;
    }
}

struct text input_take_line(struct input *input)
{
    for (;; input_read_more(input)) {
        struct text line = input_rest(input);
        const char *end = memchr(line.bytes, input->newline, line.length);
        if (end || input->ended) {
            line.length = end ? (size_t)(end + 1 - line.bytes) : 0;
            input->next += line.length;
            input->line++;
            return line;
        }
    }
}

uint64_t input_line_at(const struct input *input, const char *place)
{
    struct text before = input_rest(input);
    before.length = (size_t)(place - before.bytes);
    return input->line + count_bytes(before, input->newline);
}

void input_pass(struct input *input, size_t count)
{
    input->line = input_line_at(input, input_rest(input).bytes + count);
    input->next += count;
}

void input_forget(struct input *input)
{
    memmove(input->text.bytes, input->text.bytes + input->next, input->text.length -= input->next);
    input->next = 0;
    pad(input);
}
