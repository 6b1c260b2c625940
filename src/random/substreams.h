/* A pass whose tasks draw random words. Each chunk gets a stream of its own, so the result
 * does not depend on which thread runs it, or when. */
#ifndef WRS_RANDOM_SUBSTREAMS_H
#define WRS_RANDOM_SUBSTREAMS_H

#include "random/rng.h"

struct wrs_random_pass {
    wrs_status (*task)(void *context, wrs_rng *rng, size_t start, size_t count);
    void *context;
    size_t n;
    size_t chunk; /* 0 means WRS_CHUNK */
    bool parallel;
    double share;
};

wrs_status wrs_run_substreams(struct wrs_job *job, wrs_rng *rng,
                              const struct wrs_random_pass *pass);

/* A single chunk uses the caller's generator itself. */
WRS_INLINE wrs_status wrs_run_random(struct wrs_job *job, wrs_rng *rng, struct wrs_random_pass pass)
{
    if (pass.chunk == 0)
        pass.chunk = WRS_CHUNK;
    if (pass.n <= pass.chunk)
        return pass.task(pass.context, rng, 0, pass.n);
    struct wrs_random_pass escaping = pass;
    return wrs_run_substreams(job, rng, &escaping);
}

#endif
