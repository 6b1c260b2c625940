/* The keys of a uniform sample, made only when they are needed. Which items of N have the least
 * keys says nothing of those keys' values, or of their order. The j-th least of N exponential
 * variates is E_0 / N + ... + E_j / (N - j) (Renyi 1953), and a shuffle deals those to the slots.
 *
 * All of it follows from the tally's seed, so that reading needs no generator and always gives the
 * same order. That makes it part of the saved format, as doc/format.md says: it must not change.
 *
 * Cost: O(k).
 */
#include "stream/tally.h"

#include "kernels/kernels.h"
#include "math/hash.h"
#include "math/key.h"

/* Variates are made this many at a time, in vectors; and partners, so that their misses overlap. */
#define BATCH 64

/* The next `count` of the rising keys, at most a batch, from number `first`. `sum` is the one
 * before, and the last is returned. */
static double next_keys(const struct wrs_tally *tally, uint64_t first, size_t count, double sum,
                        uint64_t *keys)
{
    uint64_t words[BATCH];
    double variates[BATCH];
    for (size_t i = 0; i < wrs_divide_up(count, WRS_STRIP) * WRS_STRIP; i++)
        words[i] = wrs_hash(2 * (first + i) + 1, tally->seed);
    wrs_kernels()->exponentials(words, count, variates);
    for (size_t i = 0; i < count; i++)
        keys[i] = wrs_key(sum += variates[i] / (double)(int64_t)(tally->seen - first - i), 1);
    return sum;
}

/* Fisher and Yates's shuffle, from the front. */
static void shuffle(uint64_t seed, uint64_t *values, size_t size)
{
    for (size_t first = 0; first < size; first += BATCH) {
        size_t partners[BATCH], count = wrs_min(size - first, BATCH);
        for (uint64_t j = first, unused; j < first + count; j++) {
            partners[j - first] = (size_t)wrs_multiply(wrs_hash(2 * j, seed), j + 1, &unused);
            __builtin_prefetch(values + partners[j - first], 1);
        }
        for (size_t i = 0; i < count; i++) {
            uint64_t own = values[first + i];
            values[first + i] = values[partners[i]];
            values[partners[i]] = own;
        }
    }
}

void wrs_tally_keys(const struct wrs_tally *tally, size_t size, uint64_t *keys)
{
    double sum = 0;
    for (size_t j = 0; j < size; j += BATCH)
        sum = next_keys(tally, j, wrs_min(size - j, BATCH), sum, keys + j);
    shuffle(tally->seed, keys, size);
}

void wrs_tally_ranks(const struct wrs_tally *tally, size_t size, uint64_t *ranks)
{
    for (size_t j = 0; j < size; j++)
        ranks[j] = j;
    shuffle(tally->seed, ranks, size);
}

uint64_t wrs_tally_threshold(const struct wrs_tally *tally, size_t size)
{
    double sum = 0;
    uint64_t keys[BATCH];
    for (size_t j = 0; j < size; j += BATCH)
        sum = next_keys(tally, j, wrs_min(size - j, BATCH), sum, keys);
    return wrs_key(sum, 1);
}
