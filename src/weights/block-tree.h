/* One pass over the weights that checks them, and leaves a tree over the sums of their blocks. */
#ifndef WRS_WEIGHTS_BLOCK_TREE_H
#define WRS_WEIGHTS_BLOCK_TREE_H

#include "weights/tree.h"
#include "weights/weights.h"

_Static_assert(WRS_SPAN == WRS_FAN * WRS_BLOCK, "layer 1 holds the sums of spans");

struct wrs_block_tree {
    struct wrs_weights weights;
    size_t count; /* of blocks */
    struct wrs_tree tree;
    WRS_SCRATCH_OF(struct wrs_big_sum) scratch;
};

/* WRS_ETOOFEW if no weight is positive. Close the tree whatever this returns. */
wrs_status wrs_block_tree_open(struct wrs_job *job, const struct wrs_weights *weights,
                               struct wrs_block_tree *blocks);

static inline void wrs_block_tree_close(struct wrs_block_tree *blocks)
{
    wrs_scratch_close(&blocks->scratch);
}

/* Sums the blocks of some items again, now that weights.taken holds them. */
void wrs_block_tree_forget(struct wrs_block_tree *blocks, const size_t *items, size_t count);

/* The total times 2^shift is about 1 to 2. */
struct wrs_total {
    double scaled;
    int shift;
};

/* Some weight must be positive. The relative error is below 2^-49. */
struct wrs_total wrs_block_tree_total(const struct wrs_block_tree *blocks);

#endif
