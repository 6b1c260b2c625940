/* The command line. */
#ifndef WRS_COMMAND_OPTIONS_H
#define WRS_COMMAND_OPTIONS_H

#include "command/text.h"

enum format {
    UNKNOWN_FORMAT,
    LINES,
    TABLE,
    JSONL,
    FASTQ
};
enum choice {
    AUTO,
    YES,
    NO
};

/* The places in `columns`. Those of --by come last. */
enum {
    WEIGHT,
    ID,
    FIRST_LABEL
};

struct options {
    uint64_t count;  /* UINT64_MAX without -n */
    double fraction; /* negative without -p */
    uint64_t seed;
    struct text *columns; /* as they were named; the bytes are NULL for one that was not */
    size_t column_count;
    const char *probs, *output; /* or NULL */
    bool replace, keep_order, skip_missing, nul;
    enum format format;
    enum choice header, progress;
    char delimiter, decimal; /* or 0 */
    uint64_t skip, lines;    /* or 0 */
    char *const *files;
    size_t file_count;
};

struct options read_options(int argc, char **argv);

static inline bool has_column(const struct options *options, size_t column)
{
    return column < options->column_count && options->columns[column].bytes;
}

static inline bool names_a_column(const struct options *options)
{
    return has_column(options, WEIGHT) || has_column(options, ID) ||
           has_column(options, FIRST_LABEL);
}

#endif
