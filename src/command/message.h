/* Messages. Any failure ends the program, so no caller has an error to pass on. */
#ifndef WRS_COMMAND_MESSAGE_H
#define WRS_COMMAND_MESSAGE_H

#include "base/bits.h"

#include <stdio.h>
#include <wrs.h>

/* To MinGW's GCC, "printf" means Microsoft's, which is not the one that is linked. */
#ifdef __MINGW_PRINTF_FORMAT
#define PRINTF_DIALECT __MINGW_PRINTF_FORMAT
#else
#define PRINTF_DIALECT printf
#endif
#define PRINTF_LIKE(format_at) __attribute__((format(PRINTF_DIALECT, format_at, (format_at) + 1)))

/* These end with the status 1, 1 and 2. `file` may be NULL, and `line` 0. */
_Noreturn PRINTF_LIKE(1) void fail(const char *format, ...);
_Noreturn PRINTF_LIKE(3) void fail_in(const char *file, uint64_t line, const char *format, ...);
_Noreturn PRINTF_LIKE(1) void fail_usage(const char *format, ...);

/* Fails unless the library succeeded. */
void require_ok(wrs_status status);

/* realloc, for `count` things. */
void *resized(void *block, size_t count, size_t size);

#endif
