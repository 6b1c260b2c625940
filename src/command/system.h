/* All that the command needs of the operating system. Names are UTF-8 on Windows, and bytes
 * elsewhere. A call that fails sets errno. */
#ifndef WRS_COMMAND_SYSTEM_H
#define WRS_COMMAND_SYSTEM_H

#include "base/bits.h"

/* Prepares the standard streams to carry bytes unchanged, and may replace the arguments. */
void system_start(int *argc, char ***argv);

/* A terminal that obeys ANSI's escapes. */
bool system_is_terminal(int file);

/* "-" is standard input. The size is 0 unless it is a regular file. Returns -1 on failure. */
int system_open_input(const char *path, uint64_t *size);

/* Only one may be opened. Unless the path is a device or a pipe, this makes a temporary file, which
 * replaces the target on closing, and is removed if the program ends before that. */
int system_open_output(const char *path);
bool system_close_output(int file);

/* As read and write. A pipe whose reader has gone gives EPIPE. */
ptrdiff_t system_read(int file, void *to, size_t capacity);
ptrdiff_t system_write(int file, const void *from, size_t length);

#endif
