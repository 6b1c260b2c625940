/* Uniform samples in every lane. Draw j is a rank among the n - j items that are left, and the
 * ranks are a Lehmer code (Lehmer 1960): going back through the earlier ones turns each into an
 * item. */
#ifndef WRS_KERNELS_ROWS_CHOOSE_H
#define WRS_KERNELS_ROWS_CHOOSE_H

#include "kernels/rows-transpose.h"

/* Uniform below n, from 32 bits (Lemire 2019). Sets a bit for each lane that would be biased. */
WRS_INLINE reals ranks_below(reals n, words random, unsigned *biased)
{
    reals product = ((reals)(random >> 32 << 20 | WRS_ONE_BITS) - 1) * n,
          whole = round_down(product);
    reals low = (product - whole) * 0x1p32;
    if (WRS_RARELY(less_bits(low, n)))
        *biased |= less_bits(low, 0x1p32 - round_down(0x1p32 / n) * n);
    return whole;
}

static unsigned choose_rows(const struct wrs_rows *rows, uint64_t *strips)
{
    size_t k = rows->k;
    double step = rows->replace ? 0 : 1;
    unsigned left_over = 0;
    for (size_t lane = 0; lane < WRS_STRIP; lane += LANES) {
        /* Ranks are held plus 2^52, so that they compare as doubles and count as words. */
        reals ranks[WRS_SHORT_SAMPLE], left = small_to_reals((words)load(rows->sizes + lane));
        words bases = (words)load(rows->bases + lane);
        unsigned biased = 0;
        for (size_t j = 0; j < k; j++, left -= step) {
            uint64_t *strip = strips + j * WRS_STRIP + lane;
            reals item = ranks[j] =
                ranks_below(greatest(left, every(1)), (words)load(strip), &biased) + 0x1p52;
            for (size_t i = rows->replace ? 0 : j; i-- > 0;)
                item = (reals)((words)item - (words)(item >= ranks[i]));
            store(strip, (reals)((((words)item & WRS_FRACTION_MASK) + bases) | (words)(left < 1)));
        }
        left_over |= biased << lane;
    }
    return left_over;
}

#endif
