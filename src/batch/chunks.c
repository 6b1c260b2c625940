/* Cuts a batch into chunks of about equal work. Each has a stream of its own, so threads cannot
 * change the result. The chunks are planned a round at a time, which keeps the plan on the stack. A
 * group that is too large to wait for runs alone between two rounds, with the threads and the
 * callback to itself.
 */
#include "batch/chunks.h"

#include "batch/lanes.h"
#include "batch/single.h"

#define ROUND_CHUNKS 256
/* Work is counted in weights read and items drawn, and a group costs so many more. */
#define WORK_PER_GROUP 4
#define GIANT (32 * WRS_CHUNK)
#define STATUS_BITS 3

struct place {
    size_t group, out;
};

struct round {
    const struct wrs_batch *batch;
    size_t chunks;
    struct place starts[ROUND_CHUNKS + 1];
    atomic_size_t failure; /* the first chunk known to fail, above its status */
};

/* SIZE_MAX for a group that reaches past the array. */
WRS_INLINE size_t work_of(const struct wrs_batch *batch, wrs_group group)
{
    size_t n = batch->all.weights.n;
    if (WRS_RARELY(batch->groups && (group.first > n || group.n > n - group.first)))
        return SIZE_MAX;
    return WORK_PER_GROUP + wrs_min(group.k, GIANT) +
           (batch->all.weights.data ? wrs_min(group.n, GIANT) : 0);
}

/* Where the chunk that starts here ends: at once, if a giant or the end is next. */
static struct place end_of_chunk(const struct wrs_batch *batch, struct place at)
{
    if (!batch->groups) {
        size_t work = work_of(batch, wrs_batch_group(batch, 0)), rows = WRS_CHUNK / work + 1;
        rows = work > GIANT ? 0
                            : wrs_min(rows > WRS_STRIP ? rows - rows % WRS_STRIP : rows,
                                      batch->count - at.group);
        return (struct place){at.group + rows, at.out + rows * batch->all.k};
    }
    for (size_t planned = 0; at.group < batch->count && planned < WRS_CHUNK; at.group++) {
        size_t work = work_of(batch, batch->groups[at.group]);
        if (work > GIANT)
            break;
        planned += work;
        at.out += batch->groups[at.group].k;
    }
    return at;
}

static size_t *out_at(const struct wrs_batch *batch, struct place at)
{
    return at.out > 0 ? batch->all.out + at.out : batch->all.out;
}

/* A failure does not end the pass, since an earlier chunk may not have run yet. */
static wrs_status run_chunk(void *context, wrs_rng *rng, size_t chunk, size_t one)
{
    struct round *round = context;
    size_t known = atomic_load(&round->failure);
    if (chunk > known >> STATUS_BITS)
        return WRS_OK;
    struct place start = round->starts[chunk];
    wrs_status status =
        wrs_sample_run(round->batch, rng, start.group,
                       round->starts[chunk + one].group - start.group, out_at(round->batch, start));
    size_t failure = chunk << STATUS_BITS | status;
    while (status != WRS_OK && failure < known &&
           !atomic_compare_exchange_weak(&round->failure, &known, failure))
        continue;
    return WRS_OK;
}

static wrs_status run_round(struct wrs_batch *batch, struct round *round, double share)
{
    atomic_init(&round->failure, SIZE_MAX);
    wrs_status status = wrs_run_random(&batch->all.job, batch->all.rng,
                                       (struct wrs_random_pass){.task = run_chunk,
                                                                .context = round,
                                                                .n = round->chunks,
                                                                .chunk = 1,
                                                                .parallel = true,
                                                                .share = share});
    size_t failure = atomic_load(&round->failure);
    return status != WRS_OK || failure == SIZE_MAX ? status
                                                   : (wrs_status)(failure % (1 << STATUS_BITS));
}

/* Reports a giant's progress as its part of the whole. */
struct relay {
    struct wrs_job *whole;
    double from, span;
};

static int relay_progress(void *context, double done)
{
    const struct relay *relay = context;
    return wrs_job_report(relay->whole, relay->from + relay->span * done) != WRS_OK;
}

static wrs_status run_giant(struct wrs_batch *batch, struct place at, double share)
{
    wrs_group group = wrs_batch_group(batch, at.group);
    if (work_of(batch, group) == SIZE_MAX)
        return WRS_EINVAL;
    struct wrs_job *whole = &batch->all.job;
    struct relay relay = {whole, whole->done, (1 - whole->done) * share};
    struct wrs_job job = {.threads = whole->threads,
                          .progress = whole->progress ? relay_progress : NULL,
                          .user = &relay};
    wrs_status status = wrs_sample_single(batch, group, batch->all.rng, job, out_at(batch, at));
    return status == WRS_OK ? wrs_job_report(whole, relay.from + relay.span) : status;
}

wrs_status wrs_sample_batch(struct wrs_batch *batch)
{
    struct round round;
    round.batch = batch;
    wrs_status status = WRS_OK;
    for (struct place at = {0, 0}; status == WRS_OK && at.group < batch->count;) {
        round.starts[0] = at;
        for (round.chunks = 0; round.chunks < ROUND_CHUNKS; round.chunks++) {
            round.starts[round.chunks + 1] = end_of_chunk(batch, round.starts[round.chunks]);
            if (round.starts[round.chunks + 1].group == round.starts[round.chunks].group)
                break;
        }
        struct place end =
            round.chunks > 0
                ? round.starts[round.chunks]
                : (struct place){at.group + 1, at.out + wrs_batch_group(batch, at.group).k};
        double share = (double)(end.group - at.group) / ((double)(batch->count - at.group) + 0.01);
        status = round.chunks > 0 ? run_round(batch, &round, share * 0.999)
                                  : run_giant(batch, at, share);
        at = end;
    }
    return status;
}
