/* The scan has marked the colons and brackets outside strings. Counting brackets gives the depth,
 * so nothing recurses; a colon at depth 1 has a key before it and a value after. Other values are
 * not checked. */
#include "command/jsonl.h"

static _Noreturn void refuse(const struct reader *reader, const char *place)
{
    FAIL_AT(&reader->input, place, "the line is not one whole JSON object; jq -c writes them so");
}

/* Four hexadecimal digits; or more than 0xffff. A string's closing quote stops the reading. */
static uint32_t read_hex(const char *digits)
{
    uint32_t code = 0;
    for (int j = 0; j < 4; j++) {
        int letter = (digits[j] | 0x20) - 'a';
        if (!is_digit(digits[j]) && (letter < 0 || letter > 5))
            return UINT32_MAX;
        code = code << 4 | (uint32_t)(is_digit(digits[j]) ? digits[j] - '0' : 10 + letter);
    }
    return code;
}

static struct text unescaped(const struct reader *reader, struct text string, struct buffer *room)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    room->length = 0;
    for (const char *at = string.bytes, *end = at + string.length; at < end;) {
        if (*at != '\\') {
            buffer_add_byte(room, *at++);
            continue;
        }
        const char *letter = memchr(letters, at[1], sizeof letters - 1);
        uint32_t code = letter         ? (uint32_t)meanings[letter - letters]
                        : at[1] == 'u' ? read_hex(at + 2)
                                       : UINT32_MAX;
        if (code == UINT32_MAX)
            FAIL_AT(&reader->input, at, "a JSON string has an unknown escape");
        at += letter ? 2 : 6;
        uint32_t pair = at[0] == '\\' && at[1] == 'u' ? code_of_pair(code, read_hex(at + 2)) : 0;
        buffer_add_code(room, pair ? pair : code);
        at += pair ? 6 : 0;
    }
    return buffer_text(room);
}

/* The key that ends at the quote `last`, without its escapes. */
static struct text key_before(struct reader *reader, struct text object, const char *last)
{
    const char *first = last - 1;
    while (first > object.bytes && (*first != '"' || first[-1] == '\\'))
        first--;
    if (first <= object.bytes)
        refuse(reader, last);
    return unescaped(reader, (struct text){first + 1, (size_t)(last - first - 1)}, &reader->room);
}

/* Whether a key without escapes, which ends at the quote `last`, is that name. */
WRS_INLINE bool key_is(struct text object, const char *last, struct text name)
{
    return name.length > 0 && last[-1] == name.bytes[name.length - 1] &&
           (size_t)(last - object.bytes) > name.length + 1 && (last - name.length)[-1] == '"' &&
           memcmp(last - name.length, name.bytes, name.length) == 0 &&
           !memchr(name.bytes, '"', name.length);
}

static void read_value(struct reader *reader, size_t c, const char *at, const char *end)
{
    struct column *column = reader->columns + c;
    if (column->value.bytes)
        FAIL_AT(&reader->input, at, "the key '%.*s' comes twice",
                SHOWN(reader->options->columns[c]));
    column->seen = true;
    while (is_space(*at))
        at++;
    if (*at == '{' || *at == '[')
        FAIL_AT(&reader->input, at,
                "the key '%.*s' holds an object or an array, not a single value",
                SHOWN(reader->options->columns[c]));
    const char *first = at;
    if (*first != '"') {
        while (at < end && *at != ',' && *at != '}')
            at++;
        column->value = trimmed((struct text){first, (size_t)(at - first)});
        if (c != WEIGHT && same_text(column->value, text_of("null")))
            column->value.length = 0;
    } else {
        bool escapes = false;
        for (at++; at < end && *at != '"'; at++)
            if (*at == '\\')
                escapes = true, at++;
        if (at >= end)
            refuse(reader, first);
        struct text string = {first + 1, (size_t)(at++ - first - 1)};
        column->value = trimmed(escapes ? unescaped(reader, string, &column->room) : string);
    }
    /* A comma must lead to the next key: 1,5 is not 1. */
    while (at < end && is_space(*at))
        at++;
    if (at < end && *at == ',')
        for (at++; at < end && is_space(*at);)
            at++;
    if (at >= end || (*at != '"' && *at != '}'))
        refuse(reader, first);
}

WRS_INLINE void read_member(struct reader *reader, struct text object, const char *colon,
                            bool after_escape)
{
    const struct options *options = reader->options;
    const char *last = colon - 1;
    while (WRS_RARELY(*last != '"'))
        if (!is_space(*last--))
            refuse(reader, colon);
    bool decoded = after_escape || reader->records == 0;
    struct text key = decoded ? key_before(reader, object, last) : (struct text){"", 0};
    if (reader->records == 0)
        list_name(&reader->names, key);
    if (options->probs && (decoded ? same_text(key, text_of(options->probs))
                                   : key_is(object, last, text_of(options->probs))))
        FAIL_AT(&reader->input, colon,
                "there is a key '%s' already; give another name with --probs=NAME", options->probs);
    for (size_t c = 0; c < options->column_count; c++) {
        struct text name = options->columns[c];
        if (name.bytes && (decoded ? same_text(key, name) : key_is(object, last, name)))
            read_value(reader, c, colon + 1, object.bytes + object.length);
    }
}

static void read_object(struct reader *reader, const char *text, struct text object,
                        const uint32_t *cuts, size_t count)
{
    for (size_t c = 0; c < reader->options->column_count; c++)
        reader->columns[c].value = (struct text){NULL, 0};
    if (object.bytes[0] != '{' || object.bytes[object.length - 1] != '}')
        refuse(reader, object.bytes);
    size_t depth = 1, j = 1;
    bool after_escape = false;
    for (; j < count && depth > 0; j++) {
        const char *mark = text + cuts[j];
        if (*mark == ':' && depth == 1)
            read_member(reader, object, mark, after_escape);
        else if (*mark != ':' && *mark != '\\')
            depth = (*mark | 0x20) == '{' ? depth + 1 : depth - 1;
        after_escape = *mark == '\\';
    }
    if (depth > 0 || text + cuts[j - 1] != object.bytes + object.length - 1)
        refuse(reader, object.bytes);
}

void read_jsonl(struct reader *reader)
{
    struct text text = reader_start_scan(reader);
    const struct marks *marks = &reader->marks;
    bool has_fields = names_a_column(reader->options) || reader->options->probs;
    (has_fields ? reader->scanner->json : reader->scanner->lines)(text, reader->input.newline,
                                                                  &reader->marks);
    rows_reserve(&reader->rows, reader->options, marks->records);
    for (size_t i = 0; i < marks->records; i++) {
        struct text record = marked_record(text, marks, i),
                    object = trimmed((struct text){record.bytes, record.length - 1});
        if (object.length > 0 && has_fields) {
            size_t first = i > 0 ? marks->cut_ends[i - 1] : 0;
            read_object(reader, text.bytes, object, marks->cuts + first,
                        marks->cut_ends[i] - first - 1);
            add_record_with_values(reader, record, 0);
        } else if (object.length > 0) {
            add_record(reader, record);
        }
    }
    reader_finish_scan(reader);
}

void check_keys_were_seen(const struct reader *reader)
{
    for (size_t c = 0; c < reader->options->column_count && reader->records > 0; c++)
        if (has_column(reader->options, c) && !reader->columns[c].seen)
            fail_in(reader->input.name, 0, "no record has the key '%.*s'; the first has %.*s",
                    SHOWN(reader->options->columns[c]), (int)reader->names.length,
                    buffer_text(&reader->names).bytes);
}
