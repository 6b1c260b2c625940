/* JSON Lines: an object on each line, whose keys are the columns. */
#ifndef WRS_COMMAND_JSONL_H
#define WRS_COMMAND_JSONL_H

#include "command/reader.h"

/* Adds the whole records that the buffer holds. */
void read_jsonl(struct reader *reader);
/* At the end of the input: refuses a column that no record had. */
void check_keys_were_seen(const struct reader *reader);

#endif
