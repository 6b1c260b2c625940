/* The Fisher-Yates shuffle (Durstenfeld 1964): swap the last item with a uniform one, itself
 * included, and go on with the rest. Partners are drawn a batch ahead, so that the cache can
 * fetch them while earlier swaps are made.
 *
 * Cost: O(n) time, O(1) memory.
 */
#include "base/alloc.h"
#include "random/rng.h"

#define BATCH 256

/* Goes through a small buffer; for a constant size, that is two loads and two stores. */
WRS_INLINE void swap(char *a, char *b, size_t size)
{
    char held[2][WRS_CACHE_LINE];
    for (size_t at = 0, step; at < size; at += step) {
        step = wrs_min(size - at, sizeof held[0]);
        memcpy(held[0], a + at, step);
        memcpy(held[1], b + at, step);
        memcpy(a + at, held[1], step);
        memcpy(b + at, held[0], step);
    }
}

WRS_INLINE void shuffle(wrs_rng *rng, char *items, size_t n, size_t size)
{
    uint64_t partners[BATCH];
    for (size_t count; n > 1; n -= count) {
        count = wrs_min(n - 1, BATCH);
        wrs_words(rng, partners, count);
        for (size_t j = 0; j < count; j++) {
            partners[j] = wrs_below_from(rng, n - j, partners[j]);
            __builtin_prefetch(items + partners[j] * size, 1, 2);
        }
        for (size_t j = 0; j < count; j++)
            swap(items + (n - 1 - j) * size, items + partners[j] * size, size);
    }
}

wrs_status wrs_shuffle(wrs_rng *rng, void *items, size_t n, size_t item_size)
{
    size_t bytes;
    if (!rng || __builtin_mul_overflow(n, item_size, &bytes) || (!items && bytes))
        return WRS_EINVAL;
    if (item_size == sizeof(uint64_t))
        shuffle(rng, items, n, sizeof(uint64_t));
    else if (item_size == sizeof(uint32_t))
        shuffle(rng, items, n, sizeof(uint32_t));
    else if (item_size > 0)
        shuffle(rng, items, n, item_size);
    return WRS_OK;
}
