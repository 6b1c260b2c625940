/* Every choice in feeding a reservoir. `make crossovers` measures the threshold. */
#ifndef WRS_STREAM_PLAN_H
#define WRS_STREAM_PLAN_H

#include "stream/items.h"
#include "stream/reservoir.h"

/* The tests may force a method on a full reservoir. */
enum wrs_feeding {
    WRS_FEED_AS_PLANNED,
    WRS_FEED_BY_JUMPS,
    WRS_FEED_BY_KEYS
};

/* Jumps are faster than a key for every item while fewer than one item in 128 comes in. */
#define WRS_SPARSE_ENTRIES 128
#define WRS_FEW_ENTRIES 16

/* Where a full reservoir's jumps from item i on are to end: at i, if keys are faster there. */
static inline size_t wrs_plan_jumps(const wrs_rng *rng, const wrs_reservoir *r,
                                    const struct wrs_items *items, size_t i,
                                    enum wrs_feeding feeding)
{
    if (feeding == WRS_FEED_BY_KEYS)
        return i;
    /* Jumps always win without weights, where a jump is one step; for a small k, where entries soon
     * become rare; and with a wrapped generator, whose words are slow. */
    if (feeding == WRS_FEED_BY_JUMPS || !items->weights || r->k <= WRS_FEW_ENTRIES || rng->next)
        return items->count;
    struct wrs_rate t = wrs_rate_of(r->queue.threshold);
    while (i < items->count && wrs_hazard(t, items->sums->layer[1][i / WRS_SPAN]) <=
                                   (double)WRS_SPAN / WRS_SPARSE_ENTRIES)
        i += WRS_SPAN - i % WRS_SPAN;
    return wrs_min(i, items->count);
}

/* How many items get keys under one threshold, which falls fast while few times k have come. */
static inline size_t wrs_plan_keys(const wrs_reservoir *r)
{
    return wrs_min(wrs_divide_up(r->k, WRS_BLOCK) * WRS_BLOCK, WRS_SPAN);
}

/* How many items that jumps landed on may wait to enter together, under one threshold. */
static inline size_t wrs_plan_newcomers(const wrs_reservoir *r)
{
    return wrs_min(1 + r->k / 64, WRS_BLOCK);
}

#endif
