/* Independent draws from surveyed weights. */
#ifndef WRS_WEIGHTS_INVERSION_H
#define WRS_WEIGHTS_INVERSION_H

#include "random/rng.h"
#include "weights/survey.h"

/* Draws whose cache misses overlap; their blocks fill half of the L1 cache. */
#define WRS_INVERSION_BATCH 32

/* Makes `count` draws with replacement, at most a batch. */
void wrs_invert(wrs_rng *rng, const struct wrs_survey *survey, size_t count, size_t *items);

#endif
