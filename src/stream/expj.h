/* Exponential jumps over a stream. */
#ifndef WRS_STREAM_EXPJ_H
#define WRS_STREAM_EXPJ_H

#include "stream/items.h"
#include "stream/reservoir.h"

/* These feed a full reservoir that is not keyed, and whose k is not 0. */

/* One positive weight. Returns its slot, or WRS_NONE. */
size_t wrs_jump_one(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id);
/* At most eight blocks of valid weights, with the eight sums of those blocks. Returns false, and
 * does nothing, if so many would come in that jumps do not pay. */
bool wrs_jump_over(struct wrs_shard_rng *source, wrs_reservoir *r, const struct wrs_items *items,
                   const double *sums);
/* Items that all weigh 1. */
void wrs_jump_over_ones(struct wrs_shard_rng *source, wrs_reservoir *r,
                        const struct wrs_items *items);

#endif
