#include "command/output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define WRITE_BYTES 65536

static char *volatile temporary;

static void remove_temporary(void)
{
    if (temporary)
        unlink(temporary);
}

static void end_by_signal(int number)
{
    if (temporary)
        unlink(temporary);
    signal(number, SIG_DFL);
    raise(number);
}

static void check(const struct output *output, bool succeeded)
{
    if (!succeeded && errno == EPIPE)
        exit(0); /* the reader has all that it wants */
    if (!succeeded)
        fail_in(output->name, 0, "cannot write: %s", strerror(errno));
}

/* In the target's folder, since renaming works only within a file system. */
static void open_temporary(struct output *output, const struct stat *old)
{
    check(output, !old || access(output->name, W_OK) == 0);
    output->target = old ? realpath(output->name, NULL) : strdup(output->name);
    check(output, output->target != NULL);
    const char *slash = strrchr(output->target, '/');
    struct buffer path = {0};
    buffer_add(&path,
               (struct text){output->target, slash ? (size_t)(slash + 1 - output->target) : 0});
    buffer_add(&path, (struct text){".wrs-XXXXXX", sizeof ".wrs-XXXXXX"});

    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE};
    for (size_t j = 0; j < sizeof endings / sizeof *endings; j++)
        if (signal(endings[j], end_by_signal) == SIG_IGN)
            signal(endings[j], SIG_IGN);
    atexit(remove_temporary);
    temporary = path.bytes;
    check(output, (output->file = mkstemp(path.bytes)) >= 0);
    mode_t mask = umask(0);
    umask(mask);
    /* Not every user may keep the owner, nor every file system the mode. */
    bool same_owner = !old || fchown(output->file, old->st_uid, old->st_gid) == 0;
    fchmod(output->file, old ? old->st_mode & (same_owner ? 07777 : 0777) : 0666 & ~mask);
}

struct output output_open(const struct reader *reader)
{
    const char *path = reader->options->output;
    struct output output = {reader, "standard output", .file = STDOUT_FILENO};
    signal(SIGXFSZ, SIG_IGN); /* so that a limit on file size is a failed write */
    if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return output;
    output.name = path;
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        check(&output, (output.file = open(path, O_WRONLY)) >= 0);
    else
        open_temporary(&output, exists ? &old : NULL);
    return output;
}

void output_flush(struct output *output)
{
    for (struct text rest = buffer_text(&output->pending); rest.length > 0;) {
        ssize_t count = write(output->file, rest.bytes, rest.length);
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
    check(output, !output->target || fsync(output->file) == 0 || errno == EINVAL);
    check(output, close(output->file) == 0);
    check(output, !output->target || rename(temporary, output->target) == 0);
    char *path = temporary;
    temporary = NULL;
    free(path);
    free(output->target);
    free(output->pending.bytes);
}
