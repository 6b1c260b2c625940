/* Variates with 64-bit counts. They lean on GSL and libm, and need WRS_IEEE_MODE. */
#ifndef WRS_RANDOM_VARIATES_H
#define WRS_RANDOM_VARIATES_H

#include "random/rng.h"

/* Where wrs_binomial changes its method: below this mean it inverts directly (GSL rounds 1 - p
 * there, which loses a tiny p), and above this n GSL's own arithmetic overflows. */
#define WRS_BINOMIAL_SMALL_MEAN 16
#define WRS_BINOMIAL_GSL_MOST (UINT64_C(1) << 24)
/* Up to so many draws, wrs_hypergeometric makes them one by one. */
#define WRS_HYPERGEOMETRIC_FEW 32

/* For a, b >= 1. Good as a probability, too coarse for an index. */
double wrs_beta(wrs_rng *rng, double a, double b);
/* Successes in n trials, for p in [0, 1]. */
uint64_t wrs_binomial(wrs_rng *rng, uint64_t n, double p);
/* How many of k items drawn from `marked` + `others` are marked. */
uint64_t wrs_hypergeometric(wrs_rng *rng, uint64_t marked, uint64_t others, uint64_t k);

#endif
