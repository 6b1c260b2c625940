/* Hypergeometric variates with 64-bit counts. They need WRS_IEEE_MODE. */
#ifndef WRS_RANDOM_HYPERGEOMETRIC_H
#define WRS_RANDOM_HYPERGEOMETRIC_H

#include "random/binomial.h"

/* Up to 32 draws, wrs_hypergeometric makes them one by one. */
#define WRS_HYPERGEOMETRIC_FEW 32

/* How many of k items drawn from `marked` + `others` are marked. */
uint64_t wrs_hypergeometric(wrs_rng *rng, uint64_t marked, uint64_t others, uint64_t k);

#endif
