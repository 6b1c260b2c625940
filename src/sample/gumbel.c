/* Gumbel top-k (Vieira's notes on sampling without replacement): exponential keys on the log
 * scale, log E - log w[i]. It uses the generator as exprank does, so it gives the same sample,
 * near-ties aside.
 *
 * A log-weight such as -1e30 would swallow log E, and equal ones would tie. So each key is kept
 * exactly, as a rounded difference and its error. That makes this the route for log-weights
 * which are too far apart for any double to hold their ratio.
 *
 * Cost: n variates, O(n + k log k log(n / k)) expected time on shuffled weights, O(k) memory.
 */
#include "sample/gumbel.h"

#include "base/heap.h"
#include "base/sum.h"
#include "sample/arrange.h"

#include <math.h>

/* Heap steps between reports of progress: in a large heap each misses the cache many times. */
#define STEPS_AT_ONCE ((size_t)8 * WRS_TILE)

struct best {
    struct wrs_request *request;
    struct wrs_entry *heap; /* the k smallest keys so far */
};

/* A word that orders as x does. */
static uint64_t ordered(double x)
{
    uint64_t bits = wrs_bits(x + 0.0);
    return bits & WRS_SIGN_BIT ? ~bits : bits | WRS_SIGN_BIT;
}

static wrs_status read_logs(const struct wrs_weights *view, size_t start, size_t count,
                            union wrs_tile *logs)
{
    struct wrs_weights as_given = *view;
    as_given.logs = false;
    size_t positive = 0;
    wrs_weights_convert(&as_given, start, count, logs);
    if (view->logs)
        return WRS_OK;
    if (!wrs_kernels()->check(logs->reals, count, &positive))
        return WRS_EWEIGHT;
    wrs_kernels()->logs(logs->reals, count, logs->reals);
    return WRS_OK;
}

static void offer(const struct best *best, size_t item, double log_weight, double log_variate)
{
    struct wrs_sum key = {-log_weight, 0};
    wrs_sum_add(&key, log_variate);
    struct wrs_entry entry = {ordered(key.rounded), ordered(key.error), item};
    if (wrs_entry_before(&entry, best->heap) && !isinf(log_weight))
        wrs_heap_replace_top(best->heap, best->request->k, entry);
}

static wrs_status offer_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct best *best = context;
    union wrs_tile logs, noise;
    for (size_t step; count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        if (read_logs(&best->request->weights, start, step, &logs) != WRS_OK)
            return WRS_EWEIGHT;
        wrs_words(rng, noise.words, step);
        wrs_kernels()->exponentials(noise.words, step, noise.reals);
        wrs_kernels()->logs(noise.reals, step, noise.reals);
        for (size_t i = 0; i < step; i++)
            offer(best, start + i, logs.reals[i], noise.reals[i]);
        if ((start + step) % STEPS_AT_ONCE == 0 && wrs_job_report(&best->request->job, 0) != WRS_OK)
            return WRS_ECANCELED;
    }
    return WRS_OK;
}

static wrs_status fill_with_worst(void *context, size_t start, size_t count)
{
    const struct best *best = context;
    memset(best->heap + start, 0xff, count * sizeof *best->heap);
    return WRS_OK;
}

static wrs_status pop_chunk(void *context, size_t start, size_t count)
{
    const struct best *best = context;
    for (size_t left = best->request->k - start; count > 0; count--, left--)
        best->request->out[left - 1] = wrs_heap_pop(best->heap, left).payload;
    return WRS_OK;
}

wrs_status wrs_by_gumbel(struct wrs_request *request)
{
    struct wrs_job *job = &request->job;
    struct best best = {request, wrs_alloc(request->k, sizeof *best.heap)};
    if (!best.heap)
        return WRS_ENOMEM;
    wrs_status status = wrs_job_run(
        job, (struct wrs_pass){
                 .task = fill_with_worst, .context = &best, .n = request->k, .share = 0.02});
    if (status == WRS_OK)
        status = wrs_run_random(
            job, request->rng,
            (struct wrs_random_pass){
                .task = offer_chunk, .context = &best, .n = request->weights.n, .share = 0.6});
    if (status == WRS_OK)
        status = wrs_job_run(job, (struct wrs_pass){.task = pop_chunk,
                                                    .context = &best,
                                                    .n = request->k,
                                                    .chunk = STEPS_AT_ONCE,
                                                    .share = 0.9});
    free(best.heap);
    return status == WRS_OK ? wrs_arrange(request) : status;
}
