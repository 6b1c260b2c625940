/* The two ways between GSL's generators and ours. */
#ifndef WRS_RANDOM_GSL_H
#define WRS_RANDOM_GSL_H

#include "random/rng.h"

/* A uniform word from a gsl_rng. */
uint64_t wrs_word_from_gsl(void *state);

/* The type of a gsl_rng whose state is a wrs_rng. */
extern const gsl_rng_type wrs_gsl_view_type;

#endif
