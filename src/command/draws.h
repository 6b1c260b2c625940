/* Writes the rows that were drawn. */
#ifndef WRS_COMMAND_DRAWS_H
#define WRS_COMMAND_DRAWS_H

#include "command/keep.h"
#include "command/output.h"

/* Once all the input is read, and kept. */
void write_sample(struct keeper *keeper, struct output *output);
/* For --fraction: writes the rows that are lucky, and lets go of all. */
void write_fraction(struct reader *reader, struct output *output);

#endif
