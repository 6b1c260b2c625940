/* The one way in which weights are scaled: by a power of two, added to their exponents as integers.
 * A product with a subnormal in it or out of it takes a hundred cycles on many CPUs, and sums of
 * subnormals do not. So sums are made of the weights as they are, and only then scaled. */
#ifndef WRS_MATH_SCALE_H
#define WRS_MATH_SCALE_H

#include "base/bits.h"

#include <math.h>

/* A scaled value is 0 or lies between these powers of two, so that it can be multiplied freely. */
#define WRS_LEAST_SCALED (-900)
#define WRS_MOST_SCALED 1000

/* Times 2^-64, any sum of fewer than 2^64 weights is finite. */
#define WRS_SHRINK 64

/* The whole part of log2(x), for x > 0. */
static inline int wrs_exponent_of(double x)
{
    return (int)(wrs_normal_bits(x) >> WRS_FRACTION_BITS) - WRS_EXPONENT_BIAS;
}

/* A weight times 2^shift, rounded down, over the whole range of doubles. */
static inline double wrs_shifted(double x, int shift)
{
    int field = wrs_exponent_of(x) + shift + WRS_EXPONENT_BIAS;
    uint64_t fraction = (uint64_t)wrs_normal_bits(x) & WRS_FRACTION_MASK;
    if (field <= -WRS_FRACTION_BITS || !wrs_is_positive(x))
        return 0;
    if (field <= 0)
        return wrs_double((fraction | WRS_HIDDEN_BIT) >> (1 - field));
    return field > 2 * WRS_EXPONENT_BIAS
               ? HUGE_VAL
               : wrs_double((uint64_t)field << WRS_FRACTION_BITS | fraction);
}

/* The same, but kept within the range of scaled values. */
static inline double wrs_scaled(double x, int shift)
{
    double shifted = wrs_shifted(x, shift), most = wrs_power_of_two(WRS_MOST_SCALED);
    return shifted < wrs_power_of_two(WRS_LEAST_SCALED) ? 0 : shifted < most ? shifted : most;
}

/* A point that far along a positive total, and short of its end. Among the subnormals it is rounded
 * down, and so compares with any sum of weights as the exact point would. */
static inline double wrs_point_of(double fraction, double total)
{
    if (WRS_RARELY(total < wrs_power_of_two(WRS_LEAST_SCALED)))
        return wrs_shifted(fraction * wrs_shifted(total, -WRS_LEAST_SCALED), WRS_LEAST_SCALED);
    return fraction * total;
}

#endif
