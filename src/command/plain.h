/* Records that are a fixed number of lines: plain lines, and FASTQ. */
#ifndef WRS_COMMAND_PLAIN_H
#define WRS_COMMAND_PLAIN_H

#include "command/reader.h"

/* These two add the whole records that the buffer holds. */
void read_lines(struct reader *reader);
void read_fastq(struct reader *reader);

/* For --header: takes the first line of a file. */
void read_header_line(struct reader *reader);

#endif
