/* The front door, for the named methods, batches and the tests. */
#ifndef WRS_SAMPLE_SAMPLE_H
#define WRS_SAMPLE_SAMPLE_H

#include "weights/request.h"

/* Checks the arguments and the supply of positive weights, and runs the route if k > 0. */
wrs_status wrs_sample_by(wrs_route *route, wrs_rng *rng, const double *weights, size_t n, size_t k,
                         size_t *out);

/* What wrs_sample_with does once the arguments are checked and the floating-point mode is set. */
wrs_route wrs_fulfil;

/* The route that wrs_sample takes for k of n weights. */
wrs_route *wrs_route_for(size_t n, size_t k);

#endif
