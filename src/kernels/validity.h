/* Kernels that check weights, and the means for others to check them in passing. */
#ifndef WRS_KERNELS_VALIDITY_H
#define WRS_KERNELS_VALIDITY_H

#include "base/alloc.h"
#include "kernels/kernels.h"
#include "simd/vector.h"

#define ALL_LANES ((1u << LANES) - 1)

/* For the block that lies WRS_READ_AHEAD bytes further on. */
WRS_INLINE void prefetch_values(const void *block, bool floats)
{
    size_t bytes = WRS_BLOCK * (floats ? sizeof(float) : sizeof(double));
    UNROLLED
    for (size_t at = 0; at < bytes; at += WRS_CACHE_LINE)
        wrs_prefetch_ahead(block, WRS_READ_AHEAD + at);
}

WRS_INLINE unsigned valid_bits(reals w)
{
    return less_bits(w, every(HUGE_VAL)) & ~less_bits(w, every(0));
}

/* A lane's top bit is set if its weight is negative, infinite or NaN; or -0.0, which is valid. */
WRS_INLINE words suspect_bits(reals weights)
{
    return (words)weights | ((words)weights + WRS_HIDDEN_BIT);
}

/* The same for the maximum of some weights' upper 32 bits, in which the suspects are on top. */
WRS_INLINE words suspect_bits_halves(half_words highest)
{
    return suspect_bits((reals)highest) | suspect_bits((reals)((words)highest << 32));
}

static bool check(const void *weights, bool floats, size_t count)
{
    words suspect = {0};
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i += LANES) /* adding 0 makes -0 into 0 */
        suspect |= suspect_bits(load_values(weights, floats, i, count, 0) + 0.0);
    return !any_top_bit(suspect);
}

/* For a kernel that has or-ed the suspect bits of its weights. */
WRS_INLINE bool are_valid(words suspect, const double *weights, size_t count)
{
    return !any_top_bit(suspect) || check(weights, false, count);
}

static size_t count_above(const void *values, bool floats, size_t count, double floor)
{
    words found = {0};
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i += LANES)
        found -= (words)(load_values(values, floats, i, count, -HUGE_VAL) > floor);
    uint64_t total = 0;
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane++)
        total += found[lane];
    return (size_t)total;
}

#endif
