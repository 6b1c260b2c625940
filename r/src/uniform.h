/* A long uniform sample, in steps that an interrupt can come between. */
#ifndef WRS_R_UNIFORM_H
#define WRS_R_UNIFORM_H

#include "call.h"

/* The library draws a shorter one in under a tenth of a second. */
#define LONG_SAMPLE ((size_t)1 << 21)

void choose_in_steps(struct call *call, wrs_rng *rng, size_t n, size_t k, bool replace,
                     size_t *out);

#endif
