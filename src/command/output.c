#include "command/output.h"

#include "command/system.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define WRITE_BYTES 65536

static void check(const struct output *output, bool succeeded)
{
    if (!succeeded && errno == EPIPE)
        exit(0); /* the reader has all that it wants */
    if (!succeeded)
        fail_in(output->name, 0, "cannot write: %s", strerror(errno));
}

struct output output_open(const struct reader *reader)
{
    const char *path = reader->options->output;
    struct output output = {reader, "standard output", .file = STDOUT_FILENO};
    if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return output;
    output.name = path;
    check(&output, (output.file = system_open_output(path)) >= 0);
    return output;
}

void output_flush(struct output *output)
{
    for (struct text rest = buffer_text(&output->pending); rest.length > 0;) {
        ptrdiff_t count = system_write(output->file, rest.bytes, rest.length);
        check(output, count >= 0 || errno == EINTR);
        rest = text_after(rest, count > 0 ? (size_t)count : 0);
    }
    output->pending.length = 0;
}

static void add_json_key(struct buffer *out, struct text name)
{
    buffer_add_byte(out, '"');
    for (size_t i = 0; i < name.length; i++) {
        unsigned char c = (unsigned char)name.bytes[i];
        const char *form = c < 0x20 ? "\\u%04x" : c == '"' || c == '\\' ? "\\%c" : "%c";
        out->length += (size_t)snprintf(buffer_room(out, 8), 8, form, c);
    }
    buffer_add(out, text_of("\":"));
}

static void add_field(struct buffer *out, const char *value, char delimiter)
{
    bool quoted = strpbrk(value, "\"\r\n") || strchr(value, delimiter) ||
                  trimmed(text_of(value)).length != strlen(value);
    buffer_add(out, (struct text){"\"", quoted});
    for (; *value; value++)
        buffer_add(out, *value == '"' ? text_of("\"\"") : (struct text){value, 1});
    buffer_add(out, (struct text){"\"", quoted});
}

/* Writes a record with one more field, or key, before its line end. */
static void add_extended(struct output *output, struct text record, int32_t fields_short,
                         const char *value)
{
    const struct reader *reader = output->reader;
    struct buffer *out = &output->pending;
    struct text body = {record.bytes, record.length - 1};
    if (body.length > 0 && body.bytes[body.length - 1] == '\r' && body.bytes[body.length] == '\n')
        body.length--;
    if (reader->format == JSONL) {
        while (body.bytes[body.length] != '}')
            body.length--;
        buffer_add(out, body);
        buffer_add(out, (struct text){",", trimmed(body).length > 1});
        add_json_key(out, text_of(reader->options->probs));
        buffer_add(out, text_of(value));
    } else {
        char delimiter = (char)(reader->format == TABLE ? reader->dialect.delimiter : '\t');
        size_t length = body.length;
        while (fields_short < 0) /* the extra fields are empty */
            fields_short += body.bytes[--length] == delimiter;
        buffer_add(out, (struct text){body.bytes, length});
        for (; fields_short > 0;
             fields_short--) /* between spaces, only quotes show an empty field */
            buffer_add(out, delimiter == ' ' ? text_of(" \"\"") : (struct text){&delimiter, 1});
        buffer_add_byte(out, delimiter);
        add_field(out, value, delimiter);
    }
    buffer_add(out, text_after(record, body.length));
}

static void add_header(struct output *output)
{
    struct text header = buffer_text(&output->reader->header);
    const char *probs = output->reader->options->probs;
    if (probs && header.length > 0 && output->reader->format != JSONL)
        add_extended(output, header, 0, probs);
    else
        buffer_add(&output->pending, header);
    output->has_header = true;
}

void output_record(struct output *output, struct text record, int32_t fields_short, double chance)
{
    if (!output->has_header)
        add_header(output);
    if (output->reader->options->probs) {
        char digits[32]; /* the fewest, from 15, that read back as the same double */
        for (int count = 15; snprintf(digits, sizeof digits, "%.*g", count, chance),
                 count < 17 && strtod(digits, NULL) != chance;)
            count++;
        char *point = strchr(digits, '.');
        if (point && output->reader->decimal == ',' && output->reader->format == TABLE)
            *point = ',';
        add_extended(output, record, fields_short, digits);
    } else {
        buffer_add(&output->pending, record);
    }
    if (output->pending.length >= WRITE_BYTES)
        output_flush(output);
}

void output_close(struct output *output)
{
    if (!output->has_header)
        add_header(output);
    output_flush(output);
    check(output, system_close_output(output->file));
    free(output->pending.bytes);
}
