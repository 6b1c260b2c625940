/* A key for every item of a stream. */
#ifndef WRS_STREAM_ARES_H
#define WRS_STREAM_ARES_H

#include "stream/items.h"
#include "stream/reservoir.h"

/* Covers the rounding of the unit, and the logarithm's error. */
#define WRS_SCREEN_MARGIN (1 - 0x1p-40)

/* An item can come in only if its weight is above its uniform variate times the unit, which is 0
 * until the reservoir is full. The weights may have been scaled. */
struct wrs_screen {
    const double *weights;
    double unit;
};

/* For at most a span of items. `room` is for a span. */
struct wrs_screen wrs_screen_for(const wrs_reservoir *r, const struct wrs_items *items,
                                 double *room);

/* Lets in the best of at most a span of items of positive weight. Overwrites their random words
 * (padded) and their ids. */
void wrs_enter(wrs_reservoir *r, uint64_t *words, const double *weights, uint64_t *ids,
               size_t count);

/* Feeds at most a span of valid items to an ordinary reservoir that has room reserved. */
void wrs_feed_by_keys(struct wrs_shard_rng *source, wrs_reservoir *r,
                      const struct wrs_items *items);

#endif
