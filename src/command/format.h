/* Chooses a file's format, and reads it by that. */
#ifndef WRS_COMMAND_FORMAT_H
#define WRS_COMMAND_FORMAT_H

#include "command/reader.h"

bool is_named_as_compressed(const char *path);

/* Opens a file, and passes over all that comes before its records. */
void start_file(struct reader *reader, const char *path);
/* Adds the whole records that the buffer holds. */
void read_records(struct reader *reader);

#endif
