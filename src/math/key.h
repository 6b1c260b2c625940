/* Keys. The quotient E / w runs from 2^-1077 to 2^1080, beyond any double, so it is held as a
 * word laid out like a double with 12 bits of exponent and 51 of fraction. Words order as the
 * numbers that they stand for. */
#ifndef WRS_MATH_KEY_H
#define WRS_MATH_KEY_H

#include "base/bits.h"

#define WRS_KEY_FRACTION_BITS 51
#define WRS_KEY_BIAS 2047
/* Above every quotient. */
#define WRS_KEY_NEVER ((uint64_t)(WRS_KEY_BIAS + 1100) << WRS_KEY_FRACTION_BITS)
/* Below every quotient, even that of a variate made smaller by another's 53 bits. */
#define WRS_KEY_LEAST ((uint64_t)(WRS_KEY_BIAS - 2000) << WRS_KEY_FRACTION_BITS)

/* The key of variate / weight, for a positive weight and a variate well within the normal range. */
static inline uint64_t wrs_key(double variate, double weight)
{
    int64_t bits = wrs_normal_bits(weight);
    uint64_t fraction = (uint64_t)bits & WRS_FRACTION_MASK;
    int64_t half_exponent = (bits - (int64_t)fraction) / 2;
    uint64_t quotient = wrs_bits(variate / wrs_double(WRS_ONE_BITS | fraction));
    return (quotient >> 1) + ((uint64_t)WRS_KEY_BIAS << WRS_KEY_FRACTION_BITS) -
           (uint64_t)half_exponent;
}

/* A key stands for significand * 2^exponent, the significand in [1, 2). */
static inline int wrs_key_exponent(uint64_t key)
{
    return (int)(key >> WRS_KEY_FRACTION_BITS) - WRS_KEY_BIAS;
}

static inline double wrs_key_significand(uint64_t key)
{
    return wrs_double(WRS_ONE_BITS | (key << 1 & WRS_FRACTION_MASK));
}

#endif
