/* The front door for one sample, as the bindings and the tests use it. */
#ifndef WRS_SAMPLE_SAMPLE_H
#define WRS_SAMPLE_SAMPLE_H

#include "sample/plan.h"
#include "weights/check.h"

/* wrs_sample_with, for floats or doubles. `forced` is as in wrs_drive. After WRS_EWEIGHT or
 * WRS_ETOOFEW it sets *fault, unless that is NULL. */
wrs_status wrs_sample_any(wrs_rng *rng, const void *weights, bool floats, size_t n, size_t k,
                          size_t *out, const wrs_options *options, const struct wrs_route *forced,
                          struct wrs_fault *fault);

#endif
