/* A key for every item (Efraimidis and Spirakis 2006, algorithm A-Res), for where many come in, and
 * for keyed reservoirs, whose items bring their own random word: the hash of their id.
 *
 * An exponential variate is at least the uniform one that it is made from. So an item of weight w
 * can get below the threshold t only if its uniform is below w t, and only those need a logarithm.
 * From a generator, the uniform's first byte rules out nearly all the others.
 *
 * Cost: O(1) for an item, on the vector path.
 */
#include "stream/sift.h"

/* Covers the rounding of the unit, and the logarithm's error. */
#define MARGIN (1 - 0x1p-40)

/* These two list the items that may get in, and give a word for each. The unit is 1 / t, or 0. */
static size_t list_by_hashes(uint64_t seed, const struct wrs_items *items, const double *weights,
                             double unit, uint16_t *list, uint64_t *words)
{
    wrs_kernels()->hashes(seed, items->ids, items->first_id, items->count, words);
    size_t found = wrs_kernels()->promising(weights, words, items->count, unit, list);
    for (size_t j = 0; j < found; j++)
        words[j] = words[list[j]];
    return found;
}

static size_t list_by_bytes(struct wrs_salted *source, const double *weights, size_t count,
                            double unit, uint16_t *list, uint64_t *words)
{
    if (unit == 0) {
        size_t positive = wrs_kernels()->list_above(weights, false, count, 0, 0, list);
        wrs_salted_words(source, words, positive);
        return positive;
    }
    uint64_t packed[WRS_STREAM_SPAN / 8];
    wrs_salted_words(source, packed, wrs_divide_up(count, 8));
    const uint8_t *bytes = wrs_bytes_of(packed, count);
    size_t found = wrs_kernels()->screen(weights, bytes, count, unit / 256, 0, list);
    wrs_salted_words(source, words, found);
    for (size_t j = 0; j < found; j++)
        words[j] = (uint64_t)bytes[list[j]] << 56 | words[j] >> 8;
    return found;
}

void wrs_sift(struct wrs_salted *source, wrs_reservoir *r, const struct wrs_items *items)
{
    uint64_t words[WRS_STREAM_SPAN], ids[WRS_STREAM_SPAN], threshold = wrs_reservoir_threshold(r);
    double ones[WRS_STREAM_SPAN], variates[WRS_STREAM_SPAN], unit = 0;
    uint16_t list[WRS_STREAM_SPAN + 2 * WRS_STRIP];
    const double *weights = items->weights ? items->weights : ones, *scaled = weights;
    for (size_t i = 0; !items->weights && i < items->count; i++)
        ones[i] = 1;
    if (threshold != WRS_KEY_NEVER) {
        int shift = wrs_shift_for(threshold);
        unit = MARGIN / wrs_scaled_threshold(threshold, shift);
        if (shift != 0) {
            wrs_kernels()->scale(weights, items->count, shift, variates);
            scaled = variates;
        }
    }
    size_t kept = 0, found = r->keyed
                                 ? list_by_hashes(r->seed, items, scaled, unit, list, words)
                                 : list_by_bytes(source, scaled, items->count, unit, list, words);
    if (found == 0)
        return;
    wrs_kernels()->exponentials(words, found, variates);
    uint64_t *keys = words;
    for (size_t j = 0; j < found; j++) {
        uint64_t key = wrs_key(variates[j], weights[list[j]]);
        keys[kept] = key;
        ids[kept] = list[j];
        kept += key <= threshold;
    }
    const struct wrs_items named = *items;
    for (size_t j = 0; j < kept; j++)
        ids[j] = wrs_item_id(&named, (size_t)ids[j]);
    wrs_reservoir_admit_all(r, keys, ids, kept);
}
