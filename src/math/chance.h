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
    if (x < 0x1p-60)
        return x;
    /* exp(-x) is 2^-m exp(r), with r within log(2) / 2 of 0. From 40 on, the chance rounds to 1. */
    x = x < 40 ? x : 40;
    int m = (int)(x * 0x1.71547652b82fep+0 + 0.5);
    double r = m * 0x1.62e42fefa39efp-1 - x, r2 = r * r, r4 = r2 * r2;
    /* Taylor's series for (exp(r) - 1 - r) / r^2, in three parts that need not wait for each other.
     */
    double low = 1.0 / 2 + r * (1.0 / 6) + r2 * (1.0 / 24 + r * (1.0 / 120));
    double middle = 1.0 / 720 + r * (1.0 / 5040) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    double high =
        1.0 / 3628800 + r * (1.0 / 39916800) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
    double scale = wrs_power_of_two(-m);
    return (1 - scale) - scale * (r + r2 * (low + r4 * (middle + r4 * high)));
}

#endif
