/* The steps of exponential jumps: skipping to the item on which one ends, and letting it in. */
#ifndef WRS_STREAM_SKIPPING_H
#define WRS_STREAM_SKIPPING_H

#include "stream/plan.h"

/* Shortens the jump, unless it would end here. A compensated sum lets tiny hazards count. */
WRS_INLINE bool wrs_clears(struct wrs_sum *jump, double hazard)
{
    struct wrs_sum after = *jump;
    wrs_sum_add(&after, -hazard);
    if (!(wrs_sum_value(after) > 0))
        return false;
    *jump = after;
    return true;
}

WRS_INLINE bool wrs_clears_strip(struct wrs_sum *jump, struct wrs_rate t, const double *weights)
{
    double sum = wrs_sum_eight(weights);
    return sum <= DBL_MAX && wrs_clears(jump, wrs_hazard(t, (struct wrs_big_sum){sum}));
}

/* Takes the longest step that the jump clears: a span, a block, a strip or an item. */
WRS_INLINE size_t wrs_skip_weights(struct wrs_sum *jump, struct wrs_rate t,
                                   const struct wrs_items *items, size_t i)
{
    const struct wrs_tree *sums = items->sums;
    while (i < items->count) {
        if (i % WRS_SPAN == 0 && sums &&
            wrs_clears(jump, wrs_hazard(t, sums->layer[1][i / WRS_SPAN])))
            i += WRS_SPAN;
        else if (i % WRS_BLOCK == 0 && sums &&
                 wrs_clears(jump, wrs_hazard(t, sums->layer[0][i / WRS_BLOCK])))
            i += WRS_BLOCK;
        else if (i % WRS_STRIP == 0 && i + WRS_STRIP <= items->count &&
                 wrs_clears_strip(jump, t, items->weights + i))
            i += WRS_STRIP;
        else if (wrs_clears(jump, wrs_hazard(t, (struct wrs_big_sum){items->weights[i]})))
            i++;
        else
            return i;
    }
    return items->count;
}

/* Items of weight 1 are skipped by a division. A variate has too few bits to reach every item of a
 * skip of 2^60, so the quotient gives only the leading 32 bits of a long skip, and the rest are
 * drawn afresh. */
WRS_INLINE size_t wrs_skip_ones(struct wrs_shard_rng *source, struct wrs_sum *jump, double hazard,
                                size_t count)
{
    double left = wrs_sum_value(*jump), all = hazard * (double)count;
    if (WRS_RARELY(all <= left) && wrs_clears(jump, all))
        return count;
    size_t skipped = left < all ? wrs_min((size_t)(left / hazard), count - 1) : count - 1;
    if (WRS_RARELY(hazard <= 0x1p-33)) {
        size_t cell = 0x1p-32 < all ? wrs_min((size_t)(0x1p-32 / hazard), count) : count;
        skipped -= skipped % cell;
        skipped += (size_t)wrs_below_from(source->rng, wrs_min(cell, count - skipped),
                                          wrs_shard_word(source));
    }
    *jump = (struct wrs_sum){left - (double)skipped * hazard, 0};
    return skipped;
}

/* Subtracts from the jump the hazards of the items from i on that it clears. Returns the first that
 * it does not, or items->count. */
WRS_INLINE size_t wrs_skip(struct wrs_shard_rng *source, struct wrs_sum *jump, struct wrs_rate t,
                           const struct wrs_items *items, size_t i)
{
    return items->weights ? wrs_skip_weights(jump, t, items, i)
                          : i + wrs_skip_ones(source, jump, wrs_hazard(t, (struct wrs_big_sum){1}),
                                              items->count - i);
}

/* What is left of the jump. Below a hazard x of 2^-16 that has too few bits, so the variate is
 * drawn afresh: -log(1 - u (1 - exp(-x))), as a series in x. 2^-900 keeps its key in range. */
WRS_INLINE double wrs_variate_on_landing(struct wrs_shard_rng *source, struct wrs_sum jump,
                                         struct wrs_rate t, double weight)
{
    double variate = wrs_sum_value(jump), x = wrs_hazard(t, (struct wrs_big_sum){weight});
    if (WRS_RARELY(x < 0x1p-16)) {
        double u = wrs_uniform_of(wrs_shard_word(source)) + 0x1p-54;
        variate = u * x * (1 - (1 - u) * x * (0.5 - (1 - 2 * u) * x / 6));
    }
    return variate > 0x1p-900 ? variate : 0x1p-900;
}

/* Items wait, and are let in together, so that their work overlaps. Meanwhile the threshold is a
 * little too high, which only makes more items try. */
struct wrs_newcomers {
    size_t count;
    size_t slot; /* where the latest item was put, or WRS_NONE */
    uint64_t keys[WRS_BLOCK], ids[WRS_BLOCK];
};

WRS_INLINE size_t wrs_admit_newcomers(wrs_reservoir *r, struct wrs_newcomers *newcomers)
{
    if (newcomers->count > 0)
        newcomers->slot =
            wrs_reservoir_admit_all(r, newcomers->keys, newcomers->ids, newcomers->count);
    newcomers->count = 0;
    return newcomers->slot;
}

WRS_INLINE void wrs_arrive(wrs_reservoir *r, struct wrs_newcomers *newcomers, uint64_t key,
                           uint64_t id)
{
    newcomers->keys[newcomers->count] = key;
    newcomers->ids[newcomers->count] = id;
    if (++newcomers->count == wrs_plan_newcomers(r))
        wrs_admit_newcomers(r, newcomers);
}

#endif
