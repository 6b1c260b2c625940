/* Exponential jumps over a stream. */
#ifndef WRS_STREAM_EXPJ_H
#define WRS_STREAM_EXPJ_H

#include "stream/items.h"
#include "stream/reservoir.h"

/* Feeds valid items, from `first` on, to a full reservoir that is not keyed and whose k is not 0.
 * Returns the slot that the last one to come in took, or WRS_NONE. */
size_t wrs_feed_by_jumps(struct wrs_shard_rng *source, wrs_reservoir *r,
                         const struct wrs_items *items, size_t first);

#endif
