/* Many binomial variates at once, on the vector path. They need WRS_IEEE_MODE. */
#ifndef WRS_RANDOM_BINOMIAL_BATCH_H
#define WRS_RANDOM_BINOMIAL_BATCH_H

#include "random/rng.h"

/* With more trials than this, doubles are too coarse for the kernels, and wrs_binomial serves. */
#define WRS_MOST_VECTOR_TRIALS (UINT64_C(1) << 44)

/* For at most WRS_BINOMIAL_BATCH variates, with odds p / (1 - p) from 0 to 1. */
void wrs_binomials(wrs_rng *rng, const uint64_t *trials, const double *odds, size_t count,
                   uint64_t *successes);

#endif
