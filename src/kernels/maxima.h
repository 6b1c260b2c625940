/* Kernels that look for the largest values, of floats or doubles. */
#ifndef WRS_KERNELS_MAXIMA_H
#define WRS_KERNELS_MAXIMA_H

#include "kernels/screen.h"

WRS_INLINE uint32_t highest_half(const double *weights, size_t count, uint64_t mask)
{
    half_words highest[PARTS] = {{0}};
    size_t i = 0;
    for (; i + WRS_BLOCK <= count; i += WRS_BLOCK) {
        prefetch_values(weights + i, false);
        UNROLLED
        for (size_t j = 0; j < WRS_BLOCK / LANES; j++)
            highest[j % PARTS] = greatest_halves(
                highest[j % PARTS], (half_words)((words)load(weights + i + j * LANES) & mask));
    }
    for (; i < count; i += LANES)
        highest[0] = greatest_halves(highest[0],
                                     (half_words)((words)load_within(weights, i, count, 0) & mask));
    uint64_t top = 0;
    for (size_t j = 0; j < WRS_STRIP; j++)
        top = ((words)highest[j / LANES])[j % LANES] > top ? ((words)highest[j / LANES])[j % LANES]
                                                           : top;
    return (uint32_t)(top >> 32);
}

static bool ceiling(const double *weights, size_t count, double *highest)
{
    uint32_t half = highest_half(weights, count, UINT64_MAX);
    if (WRS_RARELY(half >= WRS_INFINITY_BITS >> 32)) {
        if (!check(weights, false, count))
            return false;
        half = highest_half(weights, count, ~WRS_SIGN_BIT);
    }
    *highest = wrs_double((uint64_t)half << 32 | UINT32_MAX);
    return true;
}

WRS_INLINE double greatest_lane(reals v)
{
    UNROLLED
    for (size_t left = LANES; left > 1; left /= 2)
        v = greatest(SHUFFLE(v, v, EVEN_LANES), SHUFFLE(v, v, ODD_LANES));
    return v[0] + 0.0; /* adding 0 makes -0 into 0 */
}

/* NaN and +inf stay what they are through any sum. Finite values that overflow only cost a second
 * look.
 */
WRS_INLINE reals column_maxima(const double *block, reals *sum)
{
    reals maxima[2] = {load(block), load(block + LANES)}, sums[2] = {maxima[0], maxima[1]};
    UNROLLED
    for (size_t i = 2; i < WRS_BLOCK / LANES; i++) {
        reals l = load(block + i * LANES);
        COMPUTE_NOW(l);
        maxima[i % 2] = greatest(maxima[i % 2], l);
        sums[i % 2] += l;
    }
    *sum += sums[0] + sums[1];
    return greatest(maxima[0], maxima[1]);
}

/* Leaves floats in the upper halves of the lanes, which then order as doubles do. */
WRS_INLINE reals column_maxima_of_floats(const float *block, reals *sum)
{
    singles maximum = (singles)load(block), total = maximum;
    UNROLLED
    for (size_t i = 2 * LANES; i < WRS_BLOCK; i += 2 * LANES) {
        singles l = (singles)load(block + i);
        COMPUTE_NOW(l);
        maximum = greatest_singles(maximum, l);
        total += l;
    }
    *sum = (reals)((singles)*sum + total);
    return (reals)greatest_singles(maximum, (singles)((words)maximum << 32));
}

/* The maxima of LANES blocks. Returns false if a value may be invalid. */
WRS_INLINE bool some_maxima(const void *values, bool floats, reals *maxima)
{
    reals v[LANES], sum = {0};
    UNROLLED
    for (size_t j = 0; j < LANES; j++) {
        const void *block = value_at(values, floats, j * WRS_BLOCK);
        prefetch_values(block, floats);
        v[j] = floats ? column_maxima_of_floats(block, &sum) : column_maxima(block, &sum);
    }
    UNROLLED
    for (size_t j = 0; j + 1 < LANES; j++) {
        reals a = v[2 * j % LANES], b = v[(2 * j + 1) % LANES];
        v[j] = greatest(SHUFFLE(a, b, EVEN_LANES), SHUFFLE(a, b, ODD_LANES));
    }
    *maxima = v[LANES - 2];
    if (!floats)
        return less_bits(sum, every(HUGE_VAL)) == ALL_LANES;
    float narrow[2 * LANES];
    store(narrow, (reals)high_halves(*maxima, *maxima));
    *maxima = load_floats(narrow);
    return less_half_bits((singles)sum < INFINITY, (halves){0}) == (1u << 2 * LANES) - 1;
}

/* NaN if a value is invalid. */
WRS_INLINE double maximum_of(const void *values, bool floats, size_t count)
{
    reals maximum = every(-HUGE_VAL);
    unsigned valid = ALL_LANES;
    for (size_t i = 0; i < count; i += LANES) {
        reals l = load_values(values, floats, i, count, -HUGE_VAL);
        valid &= less_bits(l, every(HUGE_VAL));
        maximum = greatest(maximum, l);
    }
    return valid == ALL_LANES ? greatest_lane(maximum) : (double)NAN;
}

WRS_INLINE double maxima_of(const void *values, bool floats, size_t count, double *maxima)
{
    reals tops = every(-HUGE_VAL), some;
    size_t i = 0;
    for (; i + LANES * WRS_BLOCK <= count; i += LANES * WRS_BLOCK) {
        const void *first = value_at(values, floats, i);
        if (WRS_RARELY(!some_maxima(first, floats, &some)) &&
            isnan(maximum_of(first, floats, LANES * WRS_BLOCK)))
            return (double)NAN;
        tops = greatest(tops, some);
        if (maxima)
            store(maxima + i / WRS_BLOCK, some + 0.0);
    }
    double top = i ? greatest_lane(tops) : -HUGE_VAL;
    for (; i < count && !isnan(top); i += WRS_BLOCK) {
        double maximum =
            maximum_of(value_at(values, floats, i), floats, wrs_min(count - i, WRS_BLOCK));
        top = maximum <= top ? top : maximum;
        if (maxima)
            maxima[i / WRS_BLOCK] = maximum;
    }
    return top;
}

/* Not inlined, so that a short array does not pay for its set-up. */
static WRS_NOINLINE double top_of_blocks(const void *values, bool floats, size_t count,
                                         double *maxima)
{
    return floats ? maxima_of(values, true, count, maxima)
                  : maxima_of(values, false, count, maxima);
}

static bool top_log(const void *values, bool floats, size_t count, double *maxima, double *top)
{
    if (count <= WRS_BLOCK && !maxima)
        *top = floats ? maximum_of(values, true, count) : maximum_of(values, false, count);
    else
        *top = top_of_blocks(values, floats, count, maxima);
    return !isnan(*top);
}

WRS_INLINE uint64_t bits_above(const void *block, bool floats, size_t count, double floor)
{
    uint64_t bits = 0;
    prefetch_values(block, floats);
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += LANES)
        bits |= (uint64_t)less_bits(every(floor), load_values(block, floats, i, count, -HUGE_VAL))
                << i;
    return bits;
}

static size_t list_above(const void *values, bool floats, size_t count, double floor, size_t offset,
                         uint16_t *list)
{
    uint64_t blocks[WRS_TILE / WRS_BLOCK];
    clear_blocks(blocks);
    for (size_t i = 0; i < count; i += WRS_BLOCK) {
        const void *block = value_at(values, floats, i);
        blocks[i / WRS_BLOCK] = i + WRS_BLOCK > count ? bits_above(block, floats, count - i, floor)
                                : floats              ? bits_above(block, true, WRS_BLOCK, floor)
                                                      : bits_above(block, false, WRS_BLOCK, floor);
    }
    return list_bits(blocks, wrs_divide_up(count, WRS_BLOCK), offset, list);
}

#endif
