/* A key for every item (Efraimidis and Spirakis 2006, algorithm A-Res), for where many come in.
 *
 * An exponential variate is at least the uniform one that it is made from. So an item of weight w
 * can get below the threshold t only if its uniform is below w t. The uniform's first byte rules
 * out nearly all the others, and only the rest need more bits and a logarithm.
 *
 * Cost: O(1) for an item, on the vector path.
 */
#include "stream/ares.h"

/* Covers the rounding of the unit, and the logarithm's error. */
#define MARGIN (1 - 0x1p-40)

struct wrs_bar wrs_bar_for(const wrs_reservoir *r, const struct wrs_items *items, double *room)
{
    struct wrs_bar bar = {items->weights ? items->weights : room, 0};
    for (size_t i = 0; !items->weights && i < items->count; i += WRS_STRIP)
        memcpy(room + i, (double[WRS_STRIP]){1, 1, 1, 1, 1, 1, 1, 1}, WRS_STRIP * sizeof *room);
    if (!wrs_reservoir_full(r))
        return bar;
    int shift = wrs_shift_for(r->queue.threshold);
    if (shift != 0)
        wrs_kernels()->scale(bar.weights, items->count, shift, room);
    return (struct wrs_bar){shift != 0 ? room : bar.weights,
                            MARGIN / wrs_scaled_threshold(r->queue.threshold, shift)};
}

void wrs_enter(wrs_reservoir *r, uint64_t *words, const double *weights, uint64_t *ids,
               size_t count)
{
    double variates[WRS_STREAM_SPAN];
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
    uint64_t words[WRS_STREAM_SPAN], ids[WRS_STREAM_SPAN], packed[WRS_STREAM_SPAN / 8];
    double weights[WRS_STREAM_SPAN];
    uint16_t list[WRS_STREAM_SPAN + WRS_BLOCK];
    struct wrs_bar bar = wrs_bar_for(r, items, weights);
    const uint8_t *bytes = NULL;
    if (bar.unit > 0) {
        wrs_shard_words(source, packed, wrs_divide_up(items->count, 8));
        bytes = wrs_bytes_of(packed, items->count);
    }
    size_t found =
        bytes ? wrs_kernels()->screen(bar.weights, bytes, items->count, bar.unit / 256, 0, list)
              : wrs_kernels()->list_above(bar.weights, false, items->count, 0, 0, list);
    if (found == 0)
        return;
    wrs_shard_words(source, words, found);
    for (size_t j = 0; bytes && j < found; j++)
        words[j] = (uint64_t)bytes[list[j]] << 56 | words[j] >> 8;
    wrs_gather_items(*items, list, found, weights, ids);
    wrs_enter(r, words, weights, ids, found);
}
