/* Binomial variates with 64-bit counts. They lean on GSL and libm, and need WRS_IEEE_MODE. */
#ifndef WRS_RANDOM_BINOMIAL_H
#define WRS_RANDOM_BINOMIAL_H

#include "random/rng.h"

/* Where wrs_binomial changes its method: below this mean it inverts directly (GSL rounds 1 - p
 * there, which loses a tiny p), and above this n GSL's own arithmetic overflows. */
#define WRS_BINOMIAL_SMALL_MEAN 16
#define WRS_BINOMIAL_GSL_MOST (UINT64_C(1) << 24)

/* For a, b >= 1. Good as a probability, too coarse for an index. */
double wrs_beta(wrs_rng *rng, double a, double b);
/* Successes in n trials, for p in [0, 1]. */
uint64_t wrs_binomial(wrs_rng *rng, uint64_t n, double p);

#endif
