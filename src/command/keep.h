/* Keeps the rows that wrs_sample_keyed would take from all that came so far. */
#ifndef WRS_COMMAND_KEEP_H
#define WRS_COMMAND_KEEP_H

#include "command/reader.h"

/* What --replace needs to know of the rows of a group that were let go. */
struct dropped {
    uint64_t count;
    double weight, shrunk_weight; /* the second is times SHRINK, in case the first overflows */
};
#define SHRINK 0x1p-66

struct keeper {
    struct reader *reader;
    size_t groups;
    size_t *k;               /* for each group: how many places it has in `out` */
    struct dropped *dropped; /* for each group */
    size_t *out, places;     /* a place holds a row, or WRS_NONE */
    double *probs;
};

/* Whether enough rows have come to pay for judging the kept ones again. */
bool batch_is_full(const struct reader *reader);
/* Lets go of the rows that cannot be in the sample, and copies the others out of the input. */
void keep_batch(struct keeper *keeper);
/* Sets `out`, and `probs` if they are wanted, to the sample of the kept rows. */
void draw_sample(struct keeper *keeper);
void keeper_free(struct keeper *keeper);

#endif
