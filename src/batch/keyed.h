/* A keyed sample from each stratum. */
#ifndef WRS_BATCH_KEYED_H
#define WRS_BATCH_KEYED_H

#include "weights/check.h"
#include "weights/request.h"

/* The arguments of wrs_sample_keyed. Those of `all` have been checked; it has no generator. */
struct wrs_keyed_request {
    struct wrs_request all;
    uint64_t seed;
    const uint64_t *ids;
    const size_t *labels, *k;
    size_t strata;
    double *probs;
};

wrs_status wrs_sample_by_ids(const struct wrs_keyed_request *request, struct wrs_fault *fault);

#endif
