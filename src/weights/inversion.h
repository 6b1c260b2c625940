/* Independent draws from weights laid end to end. */
#ifndef WRS_WEIGHTS_INVERSION_H
#define WRS_WEIGHTS_INVERSION_H

#include "random/rng.h"
#include "weights/block-tree.h"

/* Makes `count` draws with replacement. */
void wrs_invert(wrs_rng *rng, const struct wrs_block_tree *blocks, size_t count, size_t *items);

/* The item of a positive block on which a point falls, on the scale of wrs_big_finite. */
size_t wrs_invert_block(const struct wrs_block_tree *blocks, size_t block, double point);

/* Makes `count` draws from n running totals, of which the last is positive and finite. */
void wrs_invert_totals(wrs_rng *rng, const double *ends, size_t n, size_t count, size_t *items);

/* The same, but adds 1 to `tallies` for each draw. */
void wrs_tally_totals(wrs_rng *rng, const double *ends, size_t n, uint64_t count,
                      uint64_t *tallies);

#endif
