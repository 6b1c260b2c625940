/* Cuts a batch into chunks of about equal work. Each has a stream of its own, so threads cannot
 * change the result. The chunks are planned a round at a time, which keeps the plan on the stack. A
 * group that is too large to wait for runs alone between two rounds, with the threads and the
 * callback to itself.
 */
#include "batch/chunks.h"

#include "batch/lanes.h"
#include "batch/single.h"

#define ROUND_CHUNKS 256
/* Work is counted in weights read and items drawn, and 4 more for each group. */
#define WORK_PER_GROUP 4
#define GIANT (32 * WRS_CHUNK)

struct place {
    size_t group, out;
};

struct round {
    const struct wrs_batch *batch;
    size_t chunks;
    struct place starts[ROUND_CHUNKS + 1];
    struct wrs_outcome outcomes[ROUND_CHUNKS];
    _Atomic uint64_t unneeded; /* how many chunks at the end come after one that has failed */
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
    if (round->chunks - chunk <= atomic_load(&round->unneeded))
        return WRS_OK;
    struct place start = round->starts[chunk];
    round->outcomes[chunk] =
        wrs_sample_run(round->batch, rng, start.group,
                       round->starts[chunk + one].group - start.group, out_at(round->batch, start));
    if (round->outcomes[chunk].status != WRS_OK)
        wrs_atomic_max(&round->unneeded, round->chunks - chunk - 1);
    return WRS_OK;
}

/* Runs as many chunks as come before the next giant, and moves *at past them. */
static wrs_status run_round(struct wrs_batch *batch, struct place *at)
{
    struct round round;
    round.batch = batch;
    round.starts[0] = *at;
    atomic_init(&round.unneeded, 0);
    for (round.chunks = 0; round.chunks < ROUND_CHUNKS; round.chunks++) {
        *at = round.starts[round.chunks + 1] = end_of_chunk(batch, *at);
        if (at->group == round.starts[round.chunks].group)
            break;
    }
    wrs_status status =
        wrs_run_random(batch->all.job, batch->all.rng,
                       (struct wrs_random_pass){run_chunk, &round, round.chunks, 1, true});
    for (size_t chunk = 0; status == WRS_OK && chunk < round.chunks; chunk++) {
        status = round.outcomes[chunk].status;
        batch->failed = round.outcomes[chunk].failed;
    }
    return status;
}

wrs_status wrs_sample_batch(struct wrs_batch *batch)
{
    wrs_status status = WRS_OK;
    for (struct place at = {0, 0}; status == WRS_OK && at.group < batch->count;) {
        wrs_group group = wrs_batch_group(batch, at.group);
        size_t work = work_of(batch, group);
        if (work <= GIANT) {
            status = run_round(batch, &at);
            continue;
        }
        status = work == SIZE_MAX ? WRS_EINVAL
                                  : wrs_sample_single(batch, group, batch->all.rng, batch->all.job,
                                                      out_at(batch, at));
        batch->failed = at.group++;
        at.out += group.k;
    }
    return status;
}

struct wrs_fault wrs_fault_of(const struct wrs_batch *batch)
{
    wrs_group group = wrs_batch_group(batch, batch->failed);
    struct wrs_weights weights = wrs_batch_weights(batch, group);
    struct wrs_fault fault = wrs_find_fault(&weights);
    fault.group = batch->failed;
    fault.item += fault.item == WRS_NONE ? 0 : wrs_batch_base(batch, group);
    return fault;
}
