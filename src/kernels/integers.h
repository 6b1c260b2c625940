/* Exact variates from random words: bounded integers by multiplication (Lemire 2019), and heads. */
#ifndef WRS_KERNELS_INTEGERS_H
#define WRS_KERNELS_INTEGERS_H

#include "kernels/kernels.h"
#include "simd/vector.h"

static size_t partners(const uint64_t *random, size_t count, uint32_t n, uint64_t *pairs)
{
    const words upper = every_word(UINT64_MAX << 32);
    words bound = n - 2 * (words){LANE_NUMBERS};
    for (size_t strip = 0; strip < count; strip += WRS_STRIP) {
        words doubtful = {0};
        UNROLLED
        for (size_t i = strip; i < strip + WRS_STRIP; i += LANES, bound -= 2 * LANES) {
            words word = (words)load(random + i), even = products_of_halves(word, bound),
                  odd = products_of_halves(word >> 32, bound - 1);
            doubtful |= ((even & ~upper) - bound) | ((odd & ~upper) - (bound - 1));
            store(pairs + i, (reals)(even >> 32 | (odd & upper)));
        }
        if (WRS_RARELY(any_top_bit(doubtful)))
            return strip;
    }
    return count;
}

static size_t count_ones(const uint64_t *random, size_t count)
{
    size_t ones = 0;
    for (size_t i = 0; i < count; i++)
        ones += (size_t)__builtin_popcountll(random[i]);
    return ones;
}

#endif
