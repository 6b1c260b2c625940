/* The records that may yet be in the sample, in the order of the input. */
#ifndef WRS_COMMAND_ROWS_H
#define WRS_COMMAND_ROWS_H

#include "command/options.h"

struct record {
    union {
        char *copy;   /* of one that is kept */
        size_t start; /* of a later one, in the input's buffer */
    };
    uint32_t length;
    int32_t fields_short; /* how many fields it lacks of a table's; negative if it has more */
};

/* The arrays are those that wrs_sample_keyed takes. */
struct rows {
    size_t count, kept, capacity; /* the first `kept` have copies */
    size_t kept_bytes;
    struct record *records;
    uint64_t *ids;
    double *weights; /* NULL if each is 1 */
    size_t *labels;  /* NULL if there is one group */
};

void rows_reserve(struct rows *rows, const struct options *options, size_t more);
void rows_free(struct rows *rows);

#endif
