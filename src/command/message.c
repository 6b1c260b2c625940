#include "command/message.h"

#include "command/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define LONGEST_MESSAGE 2048

/* Messages quote files, whose control characters a terminal would obey. */
static void put_printable(const char *message)
{
    for (struct text rest = text_of(message); rest.length > 0;) {
        uint32_t code;
        size_t length = decode_utf8(rest, &code);
        bool reorders = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
        if (length == 0 || code < 0x20 || (code >= 0x7f && code < 0xa0) || reorders)
            fprintf(stderr, "\\x%02x", (unsigned char)rest.bytes[0]), length = 1;
        else
            fwrite(rest.bytes, 1, length, stderr);
        rest = text_after(rest, length);
    }
}

static __attribute__((format(PRINTF_DIALECT, 3, 0))) void
report(const char *file, uint64_t line, const char *format, va_list arguments)
{
    char message[LONGEST_MESSAGE];
    vsnprintf(message, sizeof message, format, arguments);
    fputs("wrs: ", stderr);
    if (file) {
        put_printable(file);
        if (line > 0)
            fprintf(stderr, ":%" PRIu64, line);
        fputs(": ", stderr);
    }
    put_printable(message);
    fputc('\n', stderr);
}

#define REPORT(file, line)                                                                         \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    report(file, line, format, arguments);                                                         \
    va_end(arguments)

void fail(const char *format, ...)
{
    REPORT(NULL, 0);
    exit(1);
}

void fail_in(const char *file, uint64_t line, const char *format, ...)
{
    REPORT(file, line);
    exit(1);
}

void fail_usage(const char *format, ...)
{
    REPORT(NULL, 0);
    fputs("Try 'wrs --help'.\n", stderr);
    exit(2);
}

void require_ok(wrs_status status)
{
    if (status != WRS_OK)
        fail("%s", wrs_strerror(status));
}

void *resized(void *block, size_t count, size_t size)
{
    void *moved = count <= PTRDIFF_MAX / size ? realloc(block, wrs_max(count * size, 1)) : NULL;
    if (!moved)
        fail("%s", wrs_strerror(WRS_ENOMEM));
    return moved;
}
