/* The front door for feeding a reservoir: checks the items, makes room before any comes in, and
 * chooses for each span of them between jumps and a key for every item. */
#include "stream/feed.h"

#include "math/fpmode.h"
#include "math/hash.h"
#include "stream/ares.h"
#include "stream/expj.h"
#include "stream/keyed.h"
#include "stream/pass.h"

static void feed_ones(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items)
{
    struct wrs_shard_rng source;
    wrs_shard_rng_start(&source, rng, wrs_item_id(items, 0));
    size_t i = 0;
    while (i < items->count && !wrs_reservoir_full(r)) {
        struct wrs_items some =
            wrs_some_items(items, i, wrs_min(r->k - r->slots.size, WRS_STREAM_SPAN));
        wrs_feed_by_keys(&source, r, &some);
        i += some.count;
    }
    if (i < items->count) {
        struct wrs_items rest = wrs_some_items(items, i, SIZE_MAX);
        wrs_jump_over_ones(&source, r, &rest);
    }
}

static void feed_chunk(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items,
                       const double *sums)
{
    /* The salt comes from an item of positive weight: shards may share the others' ids. */
    size_t i = 0, owned;
    while (i < items->count && sums[i / WRS_BLOCK] == 0)
        i += WRS_BLOCK;
    if (i >= items->count)
        return;
    for (owned = i; !wrs_is_positive(items->weights[owned]);)
        owned++;
    struct wrs_shard_rng source;
    wrs_shard_rng_start(&source, rng, wrs_item_id(items, owned));

    for (struct wrs_items some; i < items->count; i += some.count) {
        some = wrs_some_items(items, i, WRS_STREAM_SPAN);
        if (wrs_reservoir_full(r) && wrs_jump_over(&source, r, &some, sums + i / WRS_BLOCK))
            continue;
        some.count = wrs_min(some.count, wrs_keyed_at_once(r));
        if (some.count > WRS_BLOCK || sums[i / WRS_BLOCK] != 0)
            wrs_feed_by_keys(&source, r, &some);
    }
}

wrs_status wrs_feed(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items)
{
    if (!items->weights) {
        if (r->k > 0 && items->count > 0)
            feed_ones(rng, r, items);
        return WRS_OK;
    }
    for (size_t i = 0; i < items->count; i += WRS_FEED_CHUNK) {
        double sums[(WRS_FEED_CHUNK + WRS_STREAM_SPAN) / WRS_BLOCK];
        struct wrs_items chunk = wrs_some_items(items, i, WRS_FEED_CHUNK);
        if (!wrs_kernels()->block_sums(chunk.weights, chunk.count, sums))
            return WRS_EWEIGHT;
        memset(sums + wrs_divide_up(chunk.count, WRS_BLOCK), 0, 8 * sizeof *sums);
        if (r->k > 0)
            feed_chunk(rng, r, &chunk, sums);
    }
    return WRS_OK;
}

static wrs_status add(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items)
{
    if (!r || (!rng && !r->keyed))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    if (r->keyed && r->k > 0)
        return wrs_reservoir_reserve(r, items->count) == WRS_OK ? wrs_feed_keyed(r, items)
                                                                : WRS_ENOMEM;
    /* The first chunk is checked as it is summed, before anything changes. */
    if (items->weights && items->count > WRS_FEED_CHUNK &&
        wrs_check_weights(items->weights + WRS_FEED_CHUNK, items->count - WRS_FEED_CHUNK, NULL,
                          NULL) != WRS_OK)
        return WRS_EWEIGHT;
    if (wrs_reservoir_reserve(r, items->count) != WRS_OK)
        return WRS_ENOMEM;
    return wrs_feed(rng, r, items);
}

wrs_status wrs_reservoir_add(wrs_rng *rng, wrs_reservoir *r, const double *weights, size_t count,
                             uint64_t first_id)
{
    if (count > 0 && count - 1 > UINT64_MAX - first_id)
        return WRS_EINVAL;
    return add(rng, r, &(struct wrs_items){weights, NULL, first_id, count});
}

wrs_status wrs_reservoir_add_ids(wrs_rng *rng, wrs_reservoir *r, const double *weights,
                                 const uint64_t *ids, size_t count)
{
    if (count > 0 && !ids)
        return WRS_EINVAL;
    return add(rng, r, &(struct wrs_items){weights, ids, 0, count});
}

/* `rng` is NULL for a keyed reservoir. */
static size_t offer_with_key(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id)
{
    struct wrs_shard_rng source;
    wrs_shard_rng_start(&source, rng, id);
    uint64_t word = rng ? wrs_shard_word(&source) : wrs_hash(id, r->seed);
    return wrs_reservoir_admit(r, wrs_key(wrs_exponential_of(word), weight), id);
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
        rng = r->keyed ? NULL : rng;
        if (wrs_reservoir_reserve(r, 1) != WRS_OK)
            return WRS_ENOMEM;
        WRS_IEEE_MODE;
        taken = !rng || !wrs_reservoir_full(r) ? offer_with_key(rng, r, weight, id)
                                               : wrs_jump_one(rng, r, weight, id);
    }
    if (slot)
        *slot = taken;
    return WRS_OK;
}

wrs_status wrs_reservoir_offer(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id,
                               size_t *slot)
{
    /* Only a full reservoir that is not keyed has a jump. */
    if (WRS_RARELY(!rng || !r || !wrs_is_positive(weight) ||
                   !wrs_pass(&r->jump, r->queue.threshold, weight)))
        return offer(rng, r, weight, id, slot);
    if (slot)
        *slot = WRS_NONE;
    return WRS_OK;
}
