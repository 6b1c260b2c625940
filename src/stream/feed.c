/* The front door for feeding a reservoir: checks the items, makes room before any comes in, and
 * feeds each stretch of them as the plan says. */
#include "stream/feed.h"

#include "math/fpmode.h"
#include "math/hash.h"
#include "stream/ares.h"
#include "stream/expj.h"
#include "stream/keyed.h"
#include "stream/skip-one.h"
#include "stream/uniform.h"
#include "weights/block-tree.h"

static size_t next_positive(const struct wrs_items *items, size_t i)
{
    while (items->weights && i < items->count && !wrs_is_positive(items->weights[i]))
        i += i % WRS_BLOCK == 0 && wrs_big_value(items->sums->layer[0][i / WRS_BLOCK]) == 0
                 ? WRS_BLOCK
                 : 1;
    return i;
}

/* Some weight is positive. */
WRS_INLINE void feed_valid(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items,
                           enum wrs_feeding feeding)
{
    wrs_reservoir_give_keys(r);
    size_t i = next_positive(items, 0);
    /* The id that sets this shard apart is that of a positive weight: two shards may both hold an
     * item of weight 0. */
    struct wrs_shard_rng source;
    wrs_shard_rng_start(&source, rng, wrs_item_id(items, i));
    while (i < items->count && !wrs_reservoir_full(r)) {
        struct wrs_items some = wrs_some_items(items, i, wrs_min(r->k - r->slots.size, WRS_SPAN));
        wrs_feed_by_keys(&source, r, &some);
        i = next_positive(items, i + some.count);
    }
    while (i < items->count) {
        size_t end = wrs_plan_jumps(rng, r, items, i, feeding);
        if (end > i) {
            wrs_feed_by_jumps(
                &source, r,
                &(struct wrs_items){items->weights, items->ids, items->first_id, end, items->sums},
                i);
            i = end;
        } else {
            struct wrs_items some = wrs_some_items(items, i, wrs_plan_keys(r));
            wrs_feed_by_keys(&source, r, &some);
            i += some.count;
        }
    }
}

wrs_status wrs_feed(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items,
                    enum wrs_feeding feeding)
{
    if (!items->weights && r->k > 0 && items->count > 0) {
        if (feeding == WRS_FEED_AS_PLANNED && wrs_can_tally(r, items->count))
            wrs_feed_uniform(rng, r, items);
        else
            feed_valid(rng, r, items, feeding);
    }
    for (size_t i = 0; items->weights && i < items->count; i += WRS_FEED_CHUNK) {
        struct wrs_block_tree blocks; /* for a chunk, it lies on the stack */
        struct wrs_items chunk = wrs_some_items(items, i, WRS_FEED_CHUNK);
        wrs_status status = wrs_block_tree_open(
            NULL, &(struct wrs_weights){.data = chunk.weights, .n = chunk.count}, &blocks);
        chunk.sums = &blocks.tree;
        if (status == WRS_EWEIGHT)
            return status;
        if (status == WRS_OK && r->k > 0)
            feed_valid(rng, r, &chunk, feeding);
    }
    return WRS_OK;
}

static WRS_NOINLINE wrs_status add(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items)
{
    if (!r || (!rng && !r->keyed))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    /* An ordinary reservoir checks its first chunk as it sums it, before anything changes. */
    size_t later = r->keyed ? 0 : WRS_FEED_CHUNK;
    if (items->weights && items->count > later &&
        !wrs_kernels()->check(items->weights + later, false, items->count - later))
        return WRS_EWEIGHT;
    if (wrs_reservoir_reserve(r, items->count) != WRS_OK)
        return WRS_ENOMEM;
    if (r->keyed && r->k > 0)
        wrs_feed_keyed(r, items);
    return r->keyed ? WRS_OK : wrs_feed(rng, r, items, WRS_FEED_AS_PLANNED);
}

wrs_status wrs_reservoir_add(wrs_rng *rng, wrs_reservoir *r, const double *weights, size_t count,
                             uint64_t first_id)
{
    if (count > 0 && count - 1 > UINT64_MAX - first_id)
        return WRS_EINVAL;
    if (rng && r && !weights && wrs_pass_ones(r, count))
        return WRS_OK;
    return add(rng, r, &(struct wrs_items){weights, NULL, first_id, count, NULL});
}

wrs_status wrs_reservoir_add_ids(wrs_rng *rng, wrs_reservoir *r, const double *weights,
                                 const uint64_t *ids, size_t count)
{
    if (count > 0 && !ids)
        return WRS_EINVAL;
    return add(rng, r, &(struct wrs_items){weights, ids, 0, count, NULL});
}

/* `rng` is NULL if, and only if, the reservoir is keyed. */
static size_t offer_valid(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id)
{
    WRS_IEEE_MODE;
    if (weight == 1 && wrs_can_tally(r, 1))
        return wrs_feed_uniform(rng, r, &(struct wrs_items){NULL, NULL, id, 1, NULL});
    wrs_reservoir_give_keys(r);
    struct wrs_shard_rng source;
    wrs_shard_rng_start(&source, rng, id);
    if (!rng || !wrs_reservoir_full(r)) {
        uint64_t word = rng ? wrs_shard_word(&source) : wrs_hash(id, r->seed);
        return wrs_reservoir_admit(r, wrs_key(wrs_exponential_of(word), weight), id);
    }
    size_t slot = wrs_feed_by_jumps(&source, r, &(struct wrs_items){&weight, NULL, id, 1, NULL}, 0);
    if (wrs_sum_value(r->jump) == 0) /* drawn now, so that the next offer can take the short way */
        r->jump.rounded = wrs_exponential_of(wrs_shard_word(&source));
    wrs_align_jump(&r->jump);
    return slot;
}

static WRS_NOINLINE wrs_status offer(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id,
                                     size_t *slot)
{
    if (!r || (!rng && !r->keyed))
        return WRS_EINVAL;
    if (!wrs_is_weight(weight))
        return WRS_EWEIGHT;
    size_t taken = WRS_NONE;
    if (wrs_is_positive(weight) && r->k > 0) {
        if (wrs_reservoir_reserve(r, 1) != WRS_OK)
            return WRS_ENOMEM;
        taken = offer_valid(r->keyed ? NULL : rng, r, weight, id);
    }
    if (slot)
        *slot = taken;
    return WRS_OK;
}

wrs_status wrs_reservoir_offer(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id,
                               size_t *slot)
{
    /* Only a full reservoir that is not keyed has a skip or a jump. */
    if (WRS_RARELY(!rng || !r ||
                   !(r->tally.seen ? wrs_bits(weight) == WRS_ONE_BITS && wrs_pass_ones(r, 1)
                                   : wrs_is_positive(weight) &&
                                         wrs_skip_one(&r->jump, r->queue.threshold, weight))))
        return offer(rng, r, weight, id, slot);
    if (slot)
        *slot = WRS_NONE;
    return WRS_OK;
}
