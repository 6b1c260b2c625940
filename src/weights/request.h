/* What one sample from one array is to be, and where it goes. */
#ifndef WRS_WEIGHTS_REQUEST_H
#define WRS_WEIGHTS_REQUEST_H

#include "random/substreams.h"
#include "weights/weights.h"

struct wrs_request {
    wrs_rng *rng;
    struct wrs_weights weights;
    size_t k;
    size_t *out;
    unsigned flags;
    struct wrs_job job;
};

/* Member by member: GCC clears a whole struct with an instruction that takes long to start. */
static inline struct wrs_request wrs_request_for(wrs_rng *rng, const void *data, size_t n, size_t k,
                                                 size_t *out)
{
    struct wrs_request request;
    request.rng = rng;
    request.weights = (struct wrs_weights){.data = data, .n = n};
    request.k = k;
    request.out = out;
    request.flags = 0;
    request.job = (struct wrs_job){0};
    return request;
}

/* A route makes the sample. It checks any weights that it reads before it writes `out`. Unless its
 * header says otherwise, the caller must know that k of the weights are positive. */
typedef wrs_status wrs_route(struct wrs_request *request);

static inline bool wrs_wants_set(const struct wrs_request *request)
{
    return request->flags & (WRS_ASCENDING | WRS_ANY_ORDER);
}

#endif
