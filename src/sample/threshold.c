/* The route for middle k: exponential keys, but only those below a threshold t, chosen so that
 * a little over k are (pilot.c). Most of the others are never made (screening.c).
 *
 * If fewer than k keys turn out to be below t, those are still the first draws. The other keys
 * are known only to be above t, and an exponential has no memory: they start a new round.
 *
 * Cost: O(n) with a byte of randomness for an item, and O(k); n / 8 + 32k bytes.
 */
#include "sample/threshold.h"

#include "keys/pilot.h"
#include "keys/ranking.h"
#include "keys/screening.h"
#include "math/key.h"

/* After so many rounds have fallen short, the next has no threshold and cannot. */
#define PILOTED_ROUNDS 3
/* Screening pays while fewer than one item in so many is wanted. */
#define SPARSE 4
/* A pilot takes as long as so many keys, and must save those and one key in SPARSE. */
#define KEYS_PER_PILOT 128

static uint64_t key_of(struct wrs_threshold threshold)
{
    if (threshold.scale == 0)
        return WRS_KEY_NEVER;
    uint64_t key =
        wrs_key(1, threshold.scale) + ((uint64_t)threshold.shift << WRS_KEY_FRACTION_BITS);
    return key < WRS_KEY_NEVER ? key : WRS_KEY_NEVER;
}

static wrs_status collect(struct wrs_pool *pool, struct wrs_request *request, size_t wanted,
                          bool piloted)
{
    size_t n = request->weights.n;
    struct wrs_threshold threshold = {0, 0};
    piloted &= wanted + KEYS_PER_PILOT < n - n / SPARSE;
    if (piloted)
        threshold = wrs_pilot(request->rng, &request->weights, wanted);
    wrs_status status = wrs_pool_open(pool, request, wanted, key_of(threshold));
    if (status != WRS_OK)
        return status;
    return piloted && wanted <= n / SPARSE ? wrs_pool_enter_screened(pool, threshold)
                                           : wrs_pool_enter_all(pool);
}

/* The sample so far: the first `listed` items of the output, or the set, or both. */
struct sample {
    struct wrs_request *request;
    size_t drawn, listed;
    uint64_t *set;
};

static wrs_status run_round(struct sample *sample, bool piloted)
{
    struct wrs_request *request = sample->request;
    size_t wanted = request->k - sample->drawn;
    struct wrs_pool pool;
    wrs_status status = collect(&pool, request, wanted, piloted);
    size_t found = wrs_min(wanted, atomic_load(&pool.count));
    if (status == WRS_OK && found > 0)
        status = wrs_wants_set(request) ? wrs_pool_mark(&pool, found, sample->set)
                                        : wrs_pool_list(&pool, found, request->out + sample->drawn);
    sample->drawn += found;
    wrs_pool_close(&pool);
    return status;
}

static wrs_status mark_listed(void *context, size_t start, size_t count)
{
    const struct sample *sample = context;
    for (size_t i = start; i < start + count; i++)
        wrs_bit_add(sample->set, sample->request->out[i]);
    return WRS_OK;
}

static wrs_status list_marked(void *context, size_t start, size_t count)
{
    struct sample *sample = context;
    size_t *next = sample->request->out + sample->listed;
    for (size_t i = start; i < start + count; i += 64)
        for (uint64_t bits = sample->set[i / 64]; bits; bits &= bits - 1)
            *next++ = i + (size_t)__builtin_ctzll(bits);
    sample->listed = (size_t)(next - sample->request->out);
    return WRS_OK;
}

/* Makes the items drawn so far read as zero. */
static wrs_status set_aside(struct sample *sample, struct wrs_scratch *scratch)
{
    struct wrs_request *request = sample->request;
    if (!sample->set)
        sample->set = wrs_scratch_open_zeros(scratch, wrs_divide_up(request->weights.n, 64));
    if (!sample->set)
        return WRS_ENOMEM;
    if (!wrs_wants_set(request))
        sample->listed = sample->drawn;
    request->weights.taken = sample->drawn ? sample->set : NULL;
    return wrs_job_run(&request->job, (struct wrs_pass){.task = mark_listed,
                                                        .context = sample,
                                                        .n = sample->listed,
                                                        .share = 0.1});
}

wrs_status wrs_finish_by_threshold(struct wrs_request *request, size_t drawn)
{
    struct sample sample = {.request = request, .drawn = drawn, .listed = drawn};
    struct wrs_scratch scratch;
    scratch.heap = NULL;
    wrs_status status = WRS_OK;
    for (int round = 0; status == WRS_OK && sample.drawn < request->k; round++) {
        if (sample.drawn > 0 || wrs_wants_set(request))
            status = set_aside(&sample, &scratch);
        if (status == WRS_OK)
            status = run_round(&sample, round < PILOTED_ROUNDS);
    }
    sample.listed = 0;
    if (status == WRS_OK && sample.set && wrs_wants_set(request))
        status = wrs_job_run(&request->job, (struct wrs_pass){.task = list_marked,
                                                              .context = &sample,
                                                              .n = request->weights.n,
                                                              .share = 0.9});
    request->weights.taken = NULL;
    wrs_scratch_close(&scratch);
    return status;
}

wrs_status wrs_by_threshold(struct wrs_request *request)
{
    return wrs_finish_by_threshold(request, 0);
}
