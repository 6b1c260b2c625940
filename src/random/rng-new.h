/* Generators on the heap. */
#ifndef WRS_RANDOM_RNG_NEW_H
#define WRS_RANDOM_RNG_NEW_H

#include "random/rng.h"

/* Hands the caller a copy of `model` on the heap. */
wrs_status wrs_rng_copy(wrs_rng **rng, const wrs_rng *model);

#endif
