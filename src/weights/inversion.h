/* Independent draws from weights laid end to end. */
#ifndef WRS_WEIGHTS_INVERSION_H
#define WRS_WEIGHTS_INVERSION_H

#include "random/rng.h"
#include "weights/block-tree.h"

/* Makes `count` draws with replacement. */
void wrs_invert(wrs_rng *rng, const struct wrs_block_tree *blocks, size_t count, size_t *items);

/* The item of a positive block on which a point falls, on the scale of the block's stored sum. */
size_t wrs_invert_block(const struct wrs_block_tree *blocks, size_t block, double point);

/* Makes `count` draws from n running totals, of which the last is positive and finite. */
void wrs_invert_totals(wrs_rng *rng, const double *ends, size_t n, size_t count, size_t *items);

/* Adds `count` draws to `tallies`, from at most a span of running totals. Those have room for whole
 * strips, and the last is far from the ends of the range. */
void wrs_tally_totals(wrs_rng *rng, double *ends, size_t n, uint64_t count, uint64_t *tallies);

#endif
