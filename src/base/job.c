/* Runs a pass. The caller and its helper threads claim chunks from one counter, so the work
 * gets done however many of the helpers start. */
#include "base/job.h"

#include "base/system.h"

#define MOST_HELPERS 63
/* Starting a thread costs about as much as the cheapest two chunks of the usual size. */
#define CHUNKS_PER_THREAD 4

struct crew {
    const struct wrs_pass *pass;
    size_t chunks;
    atomic_size_t next;
    _Atomic wrs_status status;
};

/* The first failure stands, but a cancel always does: the callback has been told so. */
static void note(struct crew *crew, wrs_status status)
{
    wrs_status expected = WRS_OK;
    if (status == WRS_ECANCELED)
        atomic_store(&crew->status, status);
    else if (status != WRS_OK)
        atomic_compare_exchange_strong(&crew->status, &expected, status);
}

/* Runs a chunk, and returns how many were claimed up to it; 0 when the pass is over. */
static size_t run_next(struct crew *crew)
{
    const struct wrs_pass *pass = crew->pass;
    size_t turn = atomic_fetch_add(&crew->next, 1);
    if (turn >= crew->chunks || atomic_load(&crew->status) != WRS_OK)
        return 0;
    size_t start = turn * pass->chunk;
    note(crew, pass->task(pass->context, start, wrs_min(pass->chunk, pass->n - start)));
    return turn + 1;
}

static void *help(void *crew)
{
    while (run_next(crew))
        continue;
    return NULL;
}

/* The share of the expected chunks that is done. Beyond 0.9 it bends, and never reaches 1. */
static double progress_of(const struct wrs_job *job)
{
    double share = job->chunks_done / job->chunks_expected;
    return share <= 0.9 ? share : 1 - 0.01 / (share - 0.8);
}

wrs_status wrs_job_run_chunks(struct wrs_job *job, const struct wrs_pass *pass)
{
    struct crew crew = {.pass = pass, .chunks = wrs_divide_up(pass->n, pass->chunk)};
    size_t worth = wrs_max(crew.chunks, pass->n / WRS_CHUNK) / CHUNKS_PER_THREAD;
    size_t threads = job && pass->parallel ? wrs_min(job->threads, worth) : 1;
    pthread_t helpers[MOST_HELPERS];
    size_t started = 0;
    int cancel_state;
    if (threads > 1) {
        /* The helpers use this stack, so the caller must live until they are joined. */
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
        started =
            wrs_system_start_threads(helpers, wrs_min(threads - 1, MOST_HELPERS), help, &crew);
    }

    for (size_t counted = 0, claimed; (claimed = run_next(&crew)) != 0; counted = claimed)
        if (job && job->progress && atomic_load(&crew.status) == WRS_OK) {
            job->chunks_done += (double)(claimed - counted);
            note(&crew, wrs_job_report(job, progress_of(job)));
        }

    for (size_t i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);
    if (threads > 1)
        pthread_setcancelstate(cancel_state, &cancel_state);
    return atomic_load(&crew.status);
}

wrs_status wrs_job_report(const struct wrs_job *job, double done)
{
    return wrs_system_call_back(job->progress, job->user, done) ? WRS_ECANCELED : WRS_OK;
}
