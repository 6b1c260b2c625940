/* The Fisher-Yates shuffle (Durstenfeld 1964): swap the last item with a uniform one, itself
 * included, and go on with the rest. Partners are made on the vector path, two from each word, and
 * a batch ahead, so that the cache can fetch them while earlier swaps are made.
 *
 * Cost: O(n) time, O(1) memory.
 */
#include "base/alloc.h"
#include "random/rng.h"

#define PAIRS 128
/* Up to here, under 1 partner in 64 that is made from 32 bits needs a second look. */
#define MOST_PAIRED (1 << 26)
/* Smaller arrays stay in the L2 cache, and gain nothing from prefetching. */
#define CACHED_BYTES (1 << 19)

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

/* As wrs_below_from, for 32 random bits. */
WRS_INLINE uint64_t below_from_half(wrs_rng *rng, uint32_t n, uint32_t half)
{
    uint64_t product = (uint64_t)half * n;
    bool is_biased = WRS_RARELY((uint32_t)product < n) && (uint32_t)product < -n % n;
    return is_biased ? wrs_below(rng, n) : product >> 32;
}

/* Pair j has uniforms below n - 2j and n - 2j - 1, in its low and high half. */
static void draw_pairs(wrs_rng *rng, uint32_t n, size_t count, uint64_t *pairs)
{
    uint64_t words[PAIRS];
    wrs_words(rng, words, wrs_divide_up(count, WRS_STRIP) * WRS_STRIP);
    for (size_t j = 0; j < count;) {
        j += wrs_kernels()->partners(words + j, count - j, n - 2 * (uint32_t)j, pairs + j);
        for (size_t end = wrs_min(j + WRS_STRIP, count); j < end; j++) {
            uint32_t bound = n - 2 * (uint32_t)j;
            pairs[j] = below_from_half(rng, bound, (uint32_t)words[j]);
            pairs[j] |= below_from_half(rng, bound - 1, (uint32_t)(words[j] >> 32)) << 32;
        }
    }
}

WRS_INLINE void shuffle(wrs_rng *rng, char *items, size_t n, size_t size)
{
    uint64_t batch[PAIRS];
    for (; n > MOST_PAIRED; n -= PAIRS) {
        wrs_words(rng, batch, PAIRS);
        for (size_t j = 0; j < PAIRS; j++) {
            batch[j] = wrs_below_from(rng, n - j, batch[j]);
            __builtin_prefetch(items + batch[j] * size, 1, 2);
        }
        for (size_t j = 0; j < PAIRS; j++)
            swap(items + (n - 1 - j) * size, items + batch[j] * size, size);
    }
    for (size_t count; n > 1; n -= 2 * count) {
        count = wrs_min(n / 2, PAIRS);
        draw_pairs(rng, (uint32_t)n, count, batch);
        for (size_t j = 0; n * size > CACHED_BYTES && j < count; j++) {
            __builtin_prefetch(items + (uint32_t)batch[j] * size, 1, 2);
            __builtin_prefetch(items + (batch[j] >> 32) * size, 1, 2);
        }
        char *last = items + n * size;
        WRS_UNROLL(2)
        for (size_t j = 0; j < count; j++) {
            uint64_t pair = batch[j];
            swap(last -= size, items + (uint32_t)pair * size, size);
            swap(last -= size, items + (pair >> 32) * size, size);
        }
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
