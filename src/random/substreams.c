/* Gives each chunk its generator. A wrapped source must supply every bit itself, on the calling
 * thread, so its chunks share it and run in order. */
#include "random/substreams.h"

struct substreams {
    const struct wrs_random_pass *pass;
    wrs_rng *wrapped;
    uint64_t seed, first_stream;
};

static wrs_status run_chunk(void *context, size_t start, size_t count)
{
    const struct substreams *streams = context;
    wrs_rng own, *rng = streams->wrapped;
    if (!rng) {
        wrs_rng_seed(&own, streams->seed, streams->first_stream + start / streams->pass->chunk);
        rng = &own;
    }
    return streams->pass->task(streams->pass->context, rng, start, count);
}

wrs_status wrs_run_substreams(struct wrs_job *job, wrs_rng *rng, struct wrs_random_pass pass)
{
    struct substreams streams = {.pass = &pass, .wrapped = rng->next ? rng : NULL};
    if (!streams.wrapped) {
        streams.seed = wrs_word(rng);
        streams.first_stream = wrs_word(rng);
    }
    return wrs_run_pass(job, (struct wrs_pass){run_chunk, &streams, pass.n, pass.chunk,
                                               pass.parallel && !streams.wrapped});
}
