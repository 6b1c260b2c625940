/* The records of a table, once its layout is known. */
#ifndef WRS_COMMAND_TABLE_H
#define WRS_COMMAND_TABLE_H

#include "command/fields.h"
#include "command/reader.h"

/* Adds the whole records that the buffer holds. */
void read_table(struct reader *reader);

/* Fails if the record at `start` cannot be split. */
void check_split(const struct reader *reader, enum split split, const char *start);

#endif
