/* Exponential jumps (Efraimidis and Spirakis 2006, algorithm A-ExpJ).
 *
 * Keep the k smallest keys, the largest of them being t. An item of weight w gets a key below t
 * unless an exponential variate exceeds its hazard, w t. So one variate serves for a whole run
 * of items: subtract their hazards from it, and the item on which it runs out comes in. What was
 * left of it there is that item's own variate, known to be below w t.
 *
 * Cost: O(k log(n / k)) variates on shuffled weights; the rest is skipped by block sums, at the
 * speed of reading.
 */
#include "stream/expj.h"

#include "stream/skipping.h"

WRS_INLINE size_t feed(struct wrs_shard_rng *source, wrs_reservoir *r, struct wrs_items items,
                       size_t first)
{
    struct wrs_newcomers newcomers;
    newcomers.count = 0;
    newcomers.slot = WRS_NONE;
    struct wrs_sum jump = r->jump;
    for (size_t i = first; i < items.count; i++) {
        struct wrs_rate t = wrs_rate_of(r->queue.threshold);
        if (wrs_sum_value(jump) == 0)
            jump = (struct wrs_sum){wrs_shard_variate(source), 0};
        i = wrs_skip(source, &jump, t, &items, i);
        if (i == items.count)
            break;
        double weight = items.weights ? items.weights[i] : 1;
        double variate = wrs_variate_on_landing(source, jump, t, weight);
        /* It takes the place of the item with the largest key, and so lowers t. */
        wrs_arrive(r, &newcomers, wrs_key(variate, weight), wrs_item_id(&items, i));
        jump = (struct wrs_sum){0, 0};
    }
    r->jump = jump;
    return wrs_admit_newcomers(r, &newcomers);
}

/* The loop is compiled once more for items of weight 1. */
size_t wrs_feed_by_jumps(struct wrs_shard_rng *source, wrs_reservoir *r,
                         const struct wrs_items *items, size_t first)
{
    return items->weights
               ? feed(source, r, *items, first)
               : feed(source, r,
                      (struct wrs_items){NULL, items->ids, items->first_id, items->count, NULL},
                      first);
}
