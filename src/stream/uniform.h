/* Feeds items of weight 1 to a reservoir that has no keys. */
#ifndef WRS_STREAM_UNIFORM_H
#define WRS_STREAM_UNIFORM_H

#include "stream/items.h"
#include "stream/reservoir.h"

/* Whether the reservoir has no keys, and `count` more items leave the stream below k * 2^32 and at
 * most 2^62. If not, it gets keys and its pending skip is dropped. So the answer must not depend on
 * that skip: to drop only the short ones would favour the items that came before. */
WRS_INLINE bool wrs_can_tally(const wrs_reservoir *r, uint64_t count)
{
    uint64_t seen = r->tally.seen;
    return (seen > 0 || (r->slots.size == 0 && !r->keyed)) && count <= WRS_MOST_TALLIED - seen &&
           (seen + count) >> WRS_MOST_STRIDE_BITS < r->k;
}

/* Passes over them, if they can be tallied and none is a candidate. */
WRS_INLINE bool wrs_pass_ones(wrs_reservoir *r, uint64_t count)
{
    if (count > r->tally.skip || !wrs_can_tally(r, count))
        return false;
    r->tally.skip -= count;
    r->tally.seen += count;
    return true;
}

/* For at least one item. Room has been reserved. Returns the slot of the last that came in, or
 * WRS_NONE. */
size_t wrs_feed_uniform(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items);

#endif
