/* A job is one call's threads and progress callback. Its long loops run as passes, cut into
 * chunks, so that they can be shared between threads, reported and canceled. A NULL job has one
 * thread and no callback. */
#ifndef WRS_BASE_JOB_H
#define WRS_BASE_JOB_H

#include "base/bits.h"

#include <stdatomic.h>
#include <wrs.h>

/* Items to a chunk: under a millisecond of work, and far more than seeding a substream costs.
 * Seeded samples depend on it. */
#define WRS_CHUNK ((size_t)1 << 16)

struct wrs_job {
    unsigned threads;
    int (*progress)(void *user, double done);
    void *user;
    double chunks_done, chunks_expected; /* over all passes */
};

/* Does items start to start + count - 1. Any status but WRS_OK ends the pass, and any but
 * WRS_END_OF_PASS fails it. */
typedef wrs_status wrs_task(void *context, size_t start, size_t count);
#define WRS_END_OF_PASS ((wrs_status)(WRS_ESYSTEM + 1))

struct wrs_pass {
    wrs_task *task;
    void *context;
    size_t n, chunk;
    bool parallel; /* whether tasks may run at once; if not, they run in order */
};

wrs_status wrs_job_run_chunks(struct wrs_job *job, const struct wrs_pass *pass);

/* A pass of one chunk is a plain call, which the compiler can see through. */
WRS_INLINE wrs_status wrs_run_pass(struct wrs_job *job, struct wrs_pass pass)
{
    wrs_status status =
        pass.n <= pass.chunk
            ? pass.task(pass.context, 0, pass.n)
            : wrs_job_run_chunks(job, &(struct wrs_pass){pass.task, pass.context, pass.n,
                                                         pass.chunk, pass.parallel});
    return status == WRS_END_OF_PASS ? WRS_OK : status;
}

WRS_INLINE wrs_status wrs_run(struct wrs_job *job, wrs_task *task, void *context, size_t n)
{
    return wrs_run_pass(job, (struct wrs_pass){task, context, n, WRS_CHUNK, false});
}

WRS_INLINE wrs_status wrs_run_parallel(struct wrs_job *job, wrs_task *task, void *context, size_t n)
{
    return wrs_run_pass(job, (struct wrs_pass){task, context, n, WRS_CHUNK, true});
}

wrs_status wrs_job_report(const struct wrs_job *job, double done);

/* These two frame a call that reads n items and draws k. A draw is handled in about 3 passes. */
static inline wrs_status wrs_job_start(struct wrs_job *job, double n, double k)
{
    if (!job || !job->progress)
        return WRS_OK;
    job->chunks_expected = 1 + (n + 3 * k) / WRS_CHUNK;
    return wrs_job_report(job, 0);
}

static inline wrs_status wrs_job_finish(const struct wrs_job *job, wrs_status status)
{
    return status == WRS_OK && job && job->progress ? wrs_job_report(job, 1) : status;
}

/* How the threads of a pass pool their maxima. */
static inline void wrs_atomic_max(_Atomic uint64_t *maximum, uint64_t value)
{
    uint64_t known = atomic_load(maximum);
    while (known < value && !atomic_compare_exchange_weak(maximum, &known, value))
        continue;
}

#endif
