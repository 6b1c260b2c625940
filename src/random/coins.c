/* Binomial variates from fair coins (Farach-Colton and Tsai 2015). Compare uniform fractions with p
 * bit by bit, all at once: at each bit about half of those still level with p part from it, and
 * only their number matters. That number is a count of ones among random bits.
 *
 * Cost: one bit for a trial if p = 1/2, and otherwise two.
 */
#include "random/coins.h"

#define WORDS_AT_ONCE 256

static size_t count_heads(wrs_rng *rng, size_t coins)
{
    uint64_t words[WORDS_AT_ONCE];
    size_t heads = 0;
    for (size_t step; coins > 0; coins -= step) {
        step = wrs_min(coins, (size_t)64 * WORDS_AT_ONCE);
        size_t count = wrs_divide_up(step, 64);
        wrs_words(rng, words, count);
        words[count - 1] >>= 64 * count - step;
        heads += wrs_kernels()->count_ones(words, count);
    }
    return heads;
}

size_t wrs_count_below(wrs_rng *rng, size_t count, uint64_t part, uint64_t n)
{
    size_t below = 0;
    while (count > 0 && part > 0) {
        size_t zeros = count_heads(rng, count);
        bool bit_of_p = part >= n - part; /* long division of part by n */
        part = bit_of_p ? part - (n - part) : 2 * part;
        below += bit_of_p ? zeros : 0;
        count = bit_of_p ? count - zeros : zeros;
    }
    return below;
}
