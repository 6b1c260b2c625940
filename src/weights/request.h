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
    struct wrs_job *job;
};

/* Member by member: GCC clears a whole struct with an instruction that takes long to start. */
static inline struct wrs_request wrs_request_for(wrs_rng *rng, const void *data, bool floats,
                                                 size_t n, size_t k, size_t *out)
{
    return (struct wrs_request){rng, {data, n, floats, false, 0, NULL}, k, out, 0, NULL};
}

#endif
