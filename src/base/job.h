/* A job is one call's threads and progress callback. Its long loops run in chunks,
 * so that they can be shared between threads, reported and canceled. */
#ifndef WRS_BASE_JOB_H
#define WRS_BASE_JOB_H

#include "base/bits.h"

#include <stdatomic.h>
#include <wrs.h>

/* Items to a chunk: under a millisecond of work, and far more than seeding a substream costs.
 * Seeded samples depend on it. */
#define WRS_CHUNK ((size_t)1 << 16)

/* All zero: one thread and no callback. */
struct wrs_job {
    unsigned threads;
    int (*progress)(void *user, double done);
    void *user;
    double done;
};

/* A pass over items 0..n-1. Any status but WRS_OK from `task` fails it. */
struct wrs_pass {
    wrs_status (*task)(void *context, size_t start, size_t count);
    void *context;
    size_t n;
    size_t chunk;            /* items to a task; 0 means WRS_CHUNK */
    bool parallel;           /* whether tasks may run at once; if not, they run in order */
    double share;            /* a guess at the pass's part of the work still to do, below 1 */
    const atomic_bool *over; /* if not NULL, a task may set this to end the pass early */
};

wrs_status wrs_job_run_chunks(struct wrs_job *job, const struct wrs_pass *pass);

/* A pass of one chunk is a plain call, which the compiler can see through. */
WRS_INLINE wrs_status wrs_job_run(struct wrs_job *job, struct wrs_pass pass)
{
    if (pass.chunk == 0)
        pass.chunk = WRS_CHUNK;
    if (pass.n <= pass.chunk)
        return pass.task(pass.context, 0, pass.n);
    struct wrs_pass escaping = pass;
    return wrs_job_run_chunks(job, &escaping);
}

wrs_status wrs_job_call_back(const struct wrs_job *job);

static inline wrs_status wrs_job_report(struct wrs_job *job, double done)
{
    job->done = done > job->done ? done : job->done; /* a pass within a pass may have run ahead */
    return job->progress ? wrs_job_call_back(job) : WRS_OK;
}

#endif
