/* A key for every item (Efraimidis and Spirakis 2006, algorithm A-Res), for where many come in, and
 * for keyed reservoirs, whose items bring their own random word: the hash of their id.
 *
 * An exponential variate is at least the uniform one that it is made from. So an item of weight w
 * can get below the threshold t only if its uniform is below w t, and only those need a logarithm.
 *
 * Cost: O(1) for an item, on the vector path.
 */
#include "stream/sift.h"

/* Covers the rounding of the unit, and the logarithm's error. */
#define MARGIN (1 - 0x1p-40)

static size_t list_promising(const double *weights, const uint64_t *words, size_t count,
                             uint64_t threshold, uint16_t *list)
{
    double scaled[WRS_STREAM_SPAN];
    if (threshold == WRS_KEY_NEVER)
        return wrs_kernels()->promising(weights, words, count, 0, list);
    int shift = wrs_shift_for(threshold);
    if (shift != 0)
        wrs_kernels()->scale(weights, count, shift, scaled);
    return wrs_kernels()->promising(shift != 0 ? scaled : weights, words, count,
                                    MARGIN / wrs_scaled_threshold(threshold, shift), list);
}

void wrs_sift(struct wrs_salted *source, wrs_reservoir *r, const struct wrs_items *items)
{
    uint64_t words[WRS_STREAM_SPAN], ids[WRS_STREAM_SPAN], threshold = wrs_reservoir_threshold(r);
    double ones[WRS_STREAM_SPAN], variates[WRS_STREAM_SPAN];
    uint16_t list[WRS_STREAM_SPAN + WRS_STRIP];
    const double *weights = items->weights ? items->weights : ones;
    for (size_t i = 0; !items->weights && i < items->count; i++)
        ones[i] = 1;
    if (r->keyed)
        wrs_kernels()->hashes(r->seed, items->ids, items->first_id, items->count, words);
    else
        wrs_salted_words(source, words, items->count);

    size_t found = list_promising(weights, words, items->count, threshold, list), kept = 0;
    if (found == 0)
        return;
    for (size_t j = 0; j < found; j++)
        words[j] = words[list[j]];
    wrs_kernels()->exponentials(words, found, variates);
    uint64_t *keys = words;
    for (size_t j = 0; j < found; j++) {
        uint64_t key = wrs_key(variates[j], weights[list[j]]);
        keys[kept] = key;
        ids[kept] = wrs_item_id(items, list[j]);
        kept += key <= threshold;
    }
    wrs_reservoir_admit_all(r, keys, ids, kept);
}
