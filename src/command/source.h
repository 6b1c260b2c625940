/* The bytes of a file, decompressed. Its content shows whether it is gzip or zstd. */
#ifndef WRS_COMMAND_SOURCE_H
#define WRS_COMMAND_SOURCE_H

#include "base/bits.h"

struct source;

/* "-" is standard input. Messages call it `name`. */
struct source *source_open(const char *path, const char *name);
/* Gives what there is without waiting for more, but at least a byte; or 0 at the end. */
size_t source_read(struct source *source, char *out, size_t capacity);
/* The share of the file that was read, or a negative number if its size is not known. */
double source_share_read(const struct source *source);
void source_close(struct source *source);

#endif
