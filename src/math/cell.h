/* Cells. A key's cell is its exponent and the 5 leading bits of its fraction, so each power of two
 * has 32 cells.
 *
 * Let an item of weight w arrive again and again, at the rate w. Its key is its first arrival.
 * However many arrivals there are in one cell, each lies anywhere in it with the same density. So
 * the order of the arrivals in a cell is a plain shuffle, and the order of the keys is that of each
 * item's first arrival in the shuffle. Nothing need be known of an item but its key's cell, and how
 * often it arrives there, which for 99 items in 100 is once.
 */
#ifndef WRS_MATH_CELL_H
#define WRS_MATH_CELL_H

#include "math/key.h"
#include "math/logarithm.h"

#define WRS_CELL_BITS 5
#define WRS_CELL_SHIFT (WRS_KEY_FRACTION_BITS - WRS_CELL_BITS)

/* An arrival is 32 bits: 17 of its cell, 14 of its item's place in a piece of the array, and a last
 * one that is set if the item arrives more than once. */
#define WRS_PLACE_BITS 15
#define WRS_PLACE_MASK ((UINT32_C(1) << WRS_PLACE_BITS) - 1)
#define WRS_PIECE ((size_t)1 << (WRS_PLACE_BITS - 1))
#define WRS_REPEATED UINT32_C(1)

/* The first arrival that the cell of a key can hold. */
static inline uint32_t wrs_start_of_cell(uint64_t key)
{
    return (uint32_t)(key >> WRS_CELL_SHIFT) << WRS_PLACE_BITS;
}

/* How often an item arrives in the cell of its key, which is `variate` over its weight.
 *
 * Let x be the weight times the cell's width, and d the weight times the key's distance from the
 * cell's start. The count is Poisson with mean x, given that it is not 0. And exp(-d) is uniform
 * from exp(-x) to 1, so it serves for inversion: the count is the least m with
 * x - d <= log(1 + x + ... + x^m / m!). That is 1 if d >= x^2 / 2, which the kernel relies on. */
static inline unsigned wrs_arrivals_in_cell(double variate, uint64_t key)
{
    const uint64_t width = UINT64_C(1) << WRS_CELL_SHIFT;
    double x = variate / wrs_key_significand(key) * (1.0 / (1 << WRS_CELL_BITS));
    double d = x * (double)(int64_t)(key % width) * (1.0 / (double)width);
    double square = x * x * 0.5, cube = square * x * (1.0 / 3);
    /* The series of the logarithm settles nearly every case. */
    bool once = d >= square, twice = (d >= cube) & (d < square - 2 * cube);
    if (!WRS_RARELY(!(once | twice)))
        return 2 - once;
    unsigned count = 1;
    for (double term = x, sum = 1 + x; term > 0x1p-53 && x - d > wrs_log(sum); sum += term)
        term *= x / ++count;
    return count;
}

#endif
