/* Inclusion probabilities proportional to size, none above 1. */
#ifndef WRS_DESIGNS_CAPPING_H
#define WRS_DESIGNS_CAPPING_H

#include "weights/block-tree.h"

/* Item i has the probability min(1, w[i] * 2^shift * factor). */
struct wrs_capping {
    struct wrs_block_tree
        blocks; /* of the items that are not capped; its `taken` marks the others, if any */
    int shift;
    double factor;
    wrs_scratch scratch;
};

/* For k > 0. Close the capping whatever this returns. */
wrs_status wrs_capping_open(const double *weights, size_t n, size_t k, struct wrs_capping *capping);
void wrs_capping_close(struct wrs_capping *capping);

#endif
