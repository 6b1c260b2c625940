/* Exact binomial variates, for as many trials as one can afford a bit or two. */
#ifndef WRS_RANDOM_COINS_H
#define WRS_RANDOM_COINS_H

#include "random/rng.h"

/* How many of `count` independent uniforms in 0..n-1 are below `part`, which is less than n. */
size_t wrs_count_below(wrs_rng *rng, size_t count, uint64_t part, uint64_t n);

#endif
