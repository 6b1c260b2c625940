/* A sum of weights that may be beyond the largest double. */
#ifndef WRS_MATH_BIG_SUM_H
#define WRS_MATH_BIG_SUM_H

#include "math/scale.h"

/* The sum itself if it is finite, and otherwise -sum * 2^-WRS_SHRINK. Only this file and the two
 * that make such sums, block-sums.h and tree.c, know that. */
struct wrs_big_sum {
    double stored;
};

static inline bool wrs_overflowed(struct wrs_big_sum sum)
{
    return wrs_bits(sum.stored) > WRS_SIGN_BIT; /* negative, whatever the floating-point mode */
}

/* The sum, or infinity. */
static inline double wrs_big_value(struct wrs_big_sum sum)
{
    return WRS_RARELY(wrs_overflowed(sum)) ? HUGE_VAL : sum.stored;
}

/* The sum, times 2^-WRS_SHRINK if it has overflowed. */
static inline double wrs_big_finite(struct wrs_big_sum sum)
{
    return fabs(sum.stored);
}

/* As wrs_exponent_of and wrs_scaled. */
static inline int wrs_big_exponent(struct wrs_big_sum sum)
{
    return wrs_exponent_of(wrs_big_finite(sum)) + (wrs_overflowed(sum) ? WRS_SHRINK : 0);
}

static inline double wrs_big_scaled(struct wrs_big_sum sum, int shift)
{
    return wrs_scaled(wrs_big_finite(sum), shift + (wrs_overflowed(sum) ? WRS_SHRINK : 0));
}

#endif
