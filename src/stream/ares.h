/* A key for every item of a stream. */
#ifndef WRS_STREAM_ARES_H
#define WRS_STREAM_ARES_H

#include "stream/items.h"
#include "stream/reservoir.h"

/* The most items that are taken at a time. */
#define WRS_STREAM_SPAN ((size_t)8 * WRS_BLOCK)

/* How many to take next. The threshold falls fast while few times k items have come. */
static inline size_t wrs_keyed_at_once(const wrs_reservoir *r)
{
    return wrs_min(wrs_divide_up(r->k, WRS_BLOCK) * WRS_BLOCK, WRS_STREAM_SPAN);
}

/* An item can come in only if its weight is above its uniform variate times the unit, which is 0
 * until the reservoir is full. The weights may have been scaled. */
struct wrs_bar {
    const double *weights;
    double unit;
};

/* For at most a span of items. `room` is for a span. */
struct wrs_bar wrs_bar_for(const wrs_reservoir *r, const struct wrs_items *items, double *room);

/* Lets in the best of at most a span of items of positive weight. Overwrites their random words
 * (padded) and their ids. */
void wrs_enter(wrs_reservoir *r, uint64_t *words, const double *weights, uint64_t *ids,
               size_t count);

/* Feeds at most a span of valid items to an ordinary reservoir that has room reserved. */
void wrs_feed_by_keys(struct wrs_shard_rng *source, wrs_reservoir *r,
                      const struct wrs_items *items);

#endif
