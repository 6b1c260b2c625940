/* A sample from each stratum of labelled items. */
#ifndef WRS_BATCH_STRATA_H
#define WRS_BATCH_STRATA_H

#include "weights/check.h"
#include "weights/request.h"

/* The request's weights are doubles, and its k is the sum of those of the strata. */
wrs_status wrs_sample_labelled(struct wrs_request *all, const size_t *labels, const size_t *k,
                               size_t strata, struct wrs_fault *fault);

#endif
