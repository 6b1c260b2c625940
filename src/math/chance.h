/* The chance that an item's key lies below a threshold t: 1 - exp(-w t). libm's exponential differs
 * between platforms, and this gives the same bits on all. The relative error is below 1e-15. */
#ifndef WRS_MATH_CHANCE_H
#define WRS_MATH_CHANCE_H

#include "math/key.h"
#include "math/scale.h"

/* For a valid weight, and t as a key. */
static inline double wrs_chance_below(double weight, uint64_t threshold)
{
    if (!wrs_is_positive(weight))
        return 0;
    int exponent = wrs_exponent_of(weight);
    double x = wrs_shifted(wrs_shifted(weight, -exponent) * wrs_key_significand(threshold),
                           exponent + wrs_key_exponent(threshold));
    if (x < 0x1p-60 || x > 40)
        return x > 40 ? 1 : x;
    /* Taylor's series at x / 2^halvings, at most 1/16. Doubling x turns a chance p into p (2 - p).
     */
    int halvings = x > 0x1p-4 ? wrs_exponent_of(x) + 5 : 0;
    x *= wrs_power_of_two(-halvings);
    double p = 1;
    WRS_UNROLL(9)
    for (int j = 10; j >= 2; j--)
        p = 1 - p * (x * (1.0 / j));
    for (p *= x; halvings > 0; halvings--)
        p *= 2 - p;
    return p;
}

#endif
