/* A pass whose tasks draw random words. Each chunk gets a stream of its own, so the result
 * does not depend on which thread runs it, or when. */
#ifndef WRS_RANDOM_SUBSTREAMS_H
#define WRS_RANDOM_SUBSTREAMS_H

#include "random/rng.h"

struct wrs_random_pass {
    wrs_status (*task)(void *context, wrs_rng *rng, size_t start, size_t count);
    void *context;
    size_t n, chunk;
    bool parallel;
};

wrs_status wrs_run_substreams(struct wrs_job *job, wrs_rng *rng, struct wrs_random_pass pass);

/* A single chunk uses the caller's generator itself. */
WRS_INLINE wrs_status wrs_run_random(struct wrs_job *job, wrs_rng *rng, struct wrs_random_pass pass)
{
    return pass.n <= pass.chunk ? pass.task(pass.context, rng, 0, pass.n)
                                : wrs_run_substreams(job, rng, pass);
}

#endif
