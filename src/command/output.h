/* Standard output, or a file that is replaced only once all is written. */
#ifndef WRS_COMMAND_OUTPUT_H
#define WRS_COMMAND_OUTPUT_H

#include "command/reader.h"

struct output {
    const struct reader *reader;
    const char *name;
    int file;
    bool has_header;
    struct buffer pending;
};

struct output output_open(const struct reader *reader);
/* The header goes before the first. `chance` is for --probs. */
void output_record(struct output *output, struct text record, int32_t fields_short, double chance);
void output_flush(struct output *output);
void output_close(struct output *output);

static inline void output_kept(struct output *output, size_t row, double chance)
{
    struct record record = output->reader->rows.records[row];
    output_record(output, (struct text){record.copy, record.length}, record.fields_short, chance);
}

#endif
