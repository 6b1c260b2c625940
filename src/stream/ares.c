/* A key for every item (Efraimidis and Spirakis 2006, algorithm A-Res), for where many come in.
 *
 * An exponential variate is at least the uniform one that it is made from. So an item of weight w
 * can get below the threshold t only if its uniform is below w t. The uniform's first byte rules
 * out nearly all the others, and only the rest need more bits and a logarithm.
 *
 * Cost: O(1) for an item, on the vector path.
 */
#include "stream/ares.h"

struct wrs_screen wrs_screen_for(const wrs_reservoir *r, const struct wrs_items *items,
                                 double *room)
{
    struct wrs_screen screen = {wrs_item_weights(items, room), 0};
    if (!wrs_reservoir_full(r))
        return screen;
    struct wrs_rate t = wrs_rate_of(r->queue.threshold);
    if (t.shift == 0)
        return (struct wrs_screen){screen.weights, WRS_SCREEN_MARGIN / t.scaled};
    wrs_kernels()->scale(screen.weights, items->count, t.shift, room);
    return (struct wrs_screen){room, WRS_SCREEN_MARGIN / t.scaled};
}

void wrs_enter(wrs_reservoir *r, uint64_t *words, const double *weights, uint64_t *ids,
               size_t count)
{
    double variates[WRS_SPAN];
    uint64_t *keys = words, threshold = wrs_reservoir_threshold(r);
    size_t kept = 0;
    wrs_kernels()->exponentials(words, count, variates);
    for (size_t j = 0; j < count; j++) {
        uint64_t key = wrs_key(variates[j], weights[j]);
        keys[kept] = key;
        ids[kept] = ids[j];
        kept += key <= threshold;
    }
    wrs_reservoir_admit_all(r, keys, ids, kept);
}

void wrs_feed_by_keys(struct wrs_shard_rng *source, wrs_reservoir *r, const struct wrs_items *items)
{
    uint64_t words[WRS_SPAN], ids[WRS_SPAN], packed[WRS_SPAN / 8];
    double weights[WRS_SPAN];
    uint16_t list[WRS_SPAN + WRS_BLOCK];
    struct wrs_screen screen = wrs_screen_for(r, items, weights);
    const uint8_t *bytes = NULL;
    size_t found;
    if (screen.unit > 0) {
        wrs_shard_words(source, packed, wrs_divide_up(items->count, 8));
        bytes = wrs_bytes_of(packed, items->count);
        wrs_kernels()->screen(screen.weights, bytes, items->count, screen.unit / 256, 0, list,
                              &found);
    } else {
        found = wrs_kernels()->list_above(screen.weights, false, items->count, 0, 0, list);
    }
    if (found == 0)
        return;
    wrs_shard_words(source, words, found);
    for (size_t j = 0; bytes && j < found; j++)
        words[j] = (uint64_t)bytes[list[j]] << 56 | words[j] >> 8;
    wrs_gather_items(*items, list, found, weights, ids);
    wrs_enter(r, words, weights, ids, found);
}
