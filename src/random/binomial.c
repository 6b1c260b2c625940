/* Binomial variates for any 64-bit n (Knuth, TAOCP 3.4.1; Devroye 1986).
 *
 * A binomial counts how many of n uniforms fall below p. The i-th smallest of them is
 * Beta(i, n + 1 - i); draw it for i = np, and only the side that holds p is still open. The mean
 * shrinks to about its square root each time, until GSL or direct inversion can finish.
 *
 * Cost: O(log log n) beta variates.
 */
#include "random/binomial.h"

#include <gsl/gsl_randist.h>
#include <math.h>

/* With a mean below 16, the chance of more successes than this is below 1e-70. */
#define INVERSION_LIMIT 128

double wrs_beta(wrs_rng *rng, double a, double b)
{
    return gsl_ran_beta(&rng->view, a, b);
}

static uint64_t by_inversion(wrs_rng *rng, uint64_t n, double p)
{
    double trials = (double)n, odds = p / (1 - p);
    for (;;) {
        double u = wrs_uniform(rng);
        if (u < 1 - trials * p) /* no more than the chance of 0, and free of libm */
            return 0;
        double chance = exp(trials * log1p(-p));
        for (uint64_t x = 0; x <= n && x < INVERSION_LIMIT; x++) {
            if (u < chance)
                return x;
            u -= chance;
            chance *= odds * (double)(n - x) / (double)(x + 1);
        }
        /* Rounding left u beyond the last term: draw again. */
    }
}

uint64_t wrs_binomial(wrs_rng *rng, uint64_t n, double p)
{
    if (n == 0 || !(p > 0))
        return 0;
    if (p > 0.5)
        return n - wrs_binomial(rng, n, 1 - p);
    double mean = (double)n * p;
    if (mean < WRS_BINOMIAL_SMALL_MEAN)
        return by_inversion(rng, n, p);
    if (n <= WRS_BINOMIAL_GSL_MOST)
        return gsl_ran_binomial(&rng->view, p, (unsigned)n);

    uint64_t i = (uint64_t)mean;
    double ith = wrs_beta(rng, (double)i, (double)(n - i + 1));
    if (ith <= p)
        return i + wrs_binomial(rng, n - i, (p - ith) / (1 - ith));
    /* Of the i - 1 below it, count those above p: that chance is small, and keeps its precision. */
    return i - 1 - wrs_binomial(rng, i - 1, (ith - p) / ith);
}
