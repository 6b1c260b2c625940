/* The library's own logarithm. libm's differs between platforms and has no vector form; this
 * one uses only the operations that IEEE 754 fixes, in a fixed order.
 *
 * With x = 2^e m and m between 1/sqrt(2) and sqrt(2), s = (m - 1) / (m + 1) gives
 * log x = e log 2 + 2 atanh s. The relative error is below 3e-14.
 *
 * Keyed reservoirs depend on every bit of it, and doc/format.md describes it: it must not change.
 */
#ifndef WRS_MATH_LOGARITHM_H
#define WRS_MATH_LOGARITHM_H

#include "base/bits.h"

#define WRS_LOG_TWO 0x1.62e42fefa39efp-1
#define WRS_ROOT_HALF_BITS UINT64_C(0x3fe6a09e667f3bcd)

/* 2 atanh(s) / s, as a Chebyshev fit in z = s^2, with zz = z^2. For doubles or vectors. */
#define WRS_ATANH_RATIO(z, zz)                                                                     \
    ((0x1.fffffffffff12p+0 + 0x1.555555567148cp-1 * (z)) +                                         \
     (zz) * ((0x1.9999962c06032p-2 + 0x1.2494381ee5869p-2 * (z)) +                                 \
             (zz) * (0x1.c620ee6e2b4a3p-3 + 0x1.9192e478c4308p-3 * (z))))

/* For positive normal x. */
static inline double wrs_log(double x)
{
    uint64_t bits = wrs_bits(x) + (WRS_ONE_BITS - WRS_ROOT_HALF_BITS);
    double e = (int)(bits >> WRS_FRACTION_BITS) - WRS_EXPONENT_BIAS;
    double m = wrs_double((bits & WRS_FRACTION_MASK) + WRS_ROOT_HALF_BITS);
    double s = (m - 1) / (m + 1), z = s * s, zz = z * z;
    return e * WRS_LOG_TWO + s * WRS_ATANH_RATIO(z, zz);
}

/* The standard exponential variate of a word: -log(1 - u), where u is the word as a fraction,
 * moved to the middle of its cell of 2^-52. It is never below u, and never 0 or infinite. */
static inline double wrs_exponential_of(uint64_t word)
{
    return -wrs_log((2 - wrs_double(WRS_ONE_BITS | word >> 12)) - 0x1p-53);
}

#endif
