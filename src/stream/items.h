/* Items on their way into a reservoir, and the random numbers that they are given. */
#ifndef WRS_STREAM_ITEMS_H
#define WRS_STREAM_ITEMS_H

#include "math/key.h"
#include "random/rng.h"
#include "weights/tree.h"

struct wrs_items {
    const double *weights; /* NULL if each is 1 */
    const uint64_t *ids;   /* NULL if they count up from the first */
    uint64_t first_id;
    size_t count;
    const struct wrs_tree *sums; /* over the blocks of the weights, if it has been made */
};

WRS_INLINE uint64_t wrs_item_id(const struct wrs_items *items, size_t i)
{
    return items->ids ? items->ids[i] : items->first_id + i;
}

/* The weights, which are written to `room` (padded) if each is 1. */
WRS_INLINE const double *wrs_item_weights(const struct wrs_items *items, double *room)
{
    for (size_t i = 0; !items->weights && i < items->count; i += WRS_STRIP)
        memcpy(room + i, (double[WRS_STRIP]){1, 1, 1, 1, 1, 1, 1, 1}, WRS_STRIP * sizeof *room);
    return items->weights ? items->weights : room;
}

/* At most `most` of the items, from `start` on. */
WRS_INLINE struct wrs_items wrs_some_items(const struct wrs_items *items, size_t start, size_t most)
{
    return (struct wrs_items){items->weights ? items->weights + start : NULL,
                              items->ids ? items->ids + start : NULL, items->first_id + start,
                              wrs_min(items->count - start, most), NULL};
}

WRS_INLINE void wrs_gather_items(struct wrs_items items, const uint16_t *list, size_t count,
                                 double *weights, uint64_t *ids)
{
    for (size_t j = 0; j < count; j++) {
        weights[j] = items.weights ? items.weights[list[j]] : 1;
        ids[j] = wrs_item_id(&items, list[j]);
    }
}

/* Every random word is mixed, one to one, with the id of an item that it is drawn for. Shards hold
 * different items, so their keys are independent even if their generators are in step. */
struct wrs_shard_rng {
    wrs_rng *rng;
    uint64_t id_hash;
    size_t left, batch; /* of the variates that were made in bulk */
    double variates[WRS_BLOCK];
};

WRS_INLINE void wrs_shard_rng_start(struct wrs_shard_rng *source, wrs_rng *rng, uint64_t id)
{
    source->rng = rng;
    source->id_hash = wrs_mix(id + WRS_GOLDEN);
    source->left = source->batch = 0;
}

WRS_INLINE uint64_t wrs_shard_word(struct wrs_shard_rng *source)
{
    return wrs_mix(wrs_word(source->rng) ^ source->id_hash);
}

/* `words` has room for whole strips. */
static inline void wrs_shard_words(struct wrs_shard_rng *source, uint64_t *words, size_t count)
{
    count = wrs_divide_up(count, WRS_STRIP) * WRS_STRIP;
    wrs_words(source->rng, words, count);
    uint64_t id_hash = source->id_hash;
    for (size_t i = 0; i < count; i++)
        words[i] = wrs_mix(words[i] ^ id_hash);
}

/* An exponential variate. The first comes alone, and then in batches that grow, so that few are
 * left over. */
WRS_INLINE double wrs_shard_variate(struct wrs_shard_rng *source)
{
    if (WRS_RARELY(source->left == 0)) {
        uint64_t words[WRS_BLOCK];
        size_t count = source->batch;
        source->batch = wrs_min(count + WRS_STRIP, WRS_BLOCK);
        if (count == 0)
            return wrs_exponential_of(wrs_shard_word(source));
        wrs_shard_words(source, words, count);
        wrs_kernels()->exponentials(words, count, source->variates);
        source->left = count;
    }
    return source->variates[--source->left];
}

/* A threshold t may lie beyond the range of a double. It is held as `scaled` times 2^shift, and
 * the shift is 0 unless t is outside 2^-400 to 2^400. */
struct wrs_rate {
    double scaled;
    int shift;
};

WRS_INLINE struct wrs_rate wrs_rate_of(uint64_t threshold)
{
    int exponent = wrs_key_exponent(threshold);
    if (WRS_RARELY(exponent > 400 || exponent < -400))
        return (struct wrs_rate){wrs_key_significand(threshold), exponent};
    return (struct wrs_rate){
        wrs_double((threshold << 1) -
                   ((uint64_t)(WRS_KEY_BIAS - WRS_EXPONENT_BIAS) << WRS_FRACTION_BITS)),
        0};
}

/* A weight times t. One below 2^-200 may count as 0, which keeps subnormals out of the product. */
WRS_INLINE double wrs_hazard(struct wrs_rate rate, struct wrs_big_sum weight)
{
    double w =
        WRS_RARELY(rate.shift != 0) ? wrs_big_scaled(weight, rate.shift) : wrs_big_value(weight);
    return (w > 0x1p-600 ? w : 0) * rate.scaled;
}

#endif
