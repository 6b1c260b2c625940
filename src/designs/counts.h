/* The steps of wrs_counts, and its choice, which `make crossovers` measures. */
#ifndef WRS_DESIGNS_COUNTS_H
#define WRS_DESIGNS_COUNTS_H

#include "weights/block-tree.h"

/* Whether to make each draw from the whole tree, and not to share them out among its nodes. */
static inline bool wrs_counts_singly(size_t n, uint64_t draws)
{
    return draws <= 128 + n / 128;
}

/* Share draws among the spans, and those of one span among its items. The counts start as zeros. */
void wrs_count_by_span(wrs_rng *rng, const struct wrs_block_tree *blocks, uint64_t draws,
                       uint64_t *counts);
void wrs_count_in_span(wrs_rng *rng, const struct wrs_block_tree *blocks, size_t span,
                       uint64_t draws, uint64_t *counts);

wrs_status wrs_counts_by(bool singly, wrs_rng *rng, const double *weights, size_t n, uint64_t draws,
                         uint64_t *counts);

#endif
