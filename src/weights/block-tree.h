/* One pass over the weights that checks them, and leaves a tree over the sums of their blocks. */
#ifndef WRS_WEIGHTS_BLOCK_TREE_H
#define WRS_WEIGHTS_BLOCK_TREE_H

#include "weights/tree.h"
#include "weights/weights.h"

/* The weights under a node of the tree's first tier. */
#define WRS_SPAN (WRS_FAN * WRS_BLOCK)

struct wrs_survey {
    struct wrs_weights weights;
    size_t blocks;
    struct wrs_tree tree;
    struct wrs_scratch scratch;
};

/* WRS_ETOOFEW if no weight is positive. Close the survey whatever this returns. */
wrs_status wrs_survey_open(struct wrs_job *job, const struct wrs_weights *weights,
                           struct wrs_survey *survey);

static inline void wrs_survey_close(struct wrs_survey *survey)
{
    wrs_scratch_close(&survey->scratch);
}

/* Sums one block again, and leaves the tree above it as it is. */
void wrs_survey_resum(struct wrs_survey *survey, size_t block);

/* Sums the blocks of some items again, now that weights.taken holds them. */
void wrs_survey_forget(struct wrs_survey *survey, const size_t *items, size_t count);

/* The total times 2^shift is about 1 to 2. */
struct wrs_total {
    double scaled;
    int shift;
};

/* Some weight must be positive. The relative error is below 2^-49. */
struct wrs_total wrs_survey_total(const struct wrs_survey *survey);

#endif
