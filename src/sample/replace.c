/* The route for WRS_REPLACE: inversion for few draws, an alias table for many. Very few draws from
 * log-weights are made by rejection, which spares most of the exponentials.
 *
 * Cost: O(n + k log n), or O(n + k).
 */
#include "sample/replace.h"

#include "sample/arrange.h"
#include "tables/alias.h"
#include "weights/envelope.h"
#include "weights/inversion.h"

#include <math.h>

struct filling {
    const struct wrs_block_tree *blocks;
    wrs_alias *alias;
    size_t *out;
};

static wrs_status fill_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct filling *filling = context;
    size_t *out = filling->out + start;
    if (filling->alias)
        return wrs_alias_fill(rng, filling->alias, count, out);
    wrs_invert(rng, filling->blocks, count, out);
    return WRS_OK;
}

wrs_status wrs_with_replacement(struct wrs_request *request)
{
    struct wrs_block_tree blocks;
    struct filling filling = {.blocks = &blocks, .out = request->out};
    wrs_status status = wrs_block_tree_open(&request->job, &request->weights, &blocks);
    if (status == WRS_OK && !wrs_fits_memory(request->k))
        status = WRS_ENOMEM;
    if (status == WRS_OK && wrs_alias_pays(request->weights.n, request->k))
        status = wrs_alias_build(&request->job, &blocks, &filling.alias);
    if (status == WRS_OK)
        status = wrs_run_random(&request->job, request->rng,
                                (struct wrs_random_pass){.task = fill_chunk,
                                                         .context = &filling,
                                                         .n = request->k,
                                                         .parallel = true,
                                                         .share = 0.6});
    wrs_alias_free(filling.alias);
    wrs_block_tree_close(&blocks);
    return status == WRS_OK ? wrs_arrange(request) : status;
}

struct rejecting {
    const struct wrs_envelope *envelope;
    const struct wrs_request *request;
};

static wrs_status draw_under_envelope(void *context, size_t start, size_t count)
{
    const struct rejecting *rejecting = context;
    wrs_envelope_draw(rejecting->request->rng, rejecting->envelope, count,
                      rejecting->request->out + start);
    return WRS_OK;
}

/* Not inlined, so that its arrays are off the stack when the sample is sorted. */
static WRS_NOINLINE wrs_status reject_under_envelope(struct wrs_request *request)
{
    struct wrs_envelope envelope;
    wrs_status status = wrs_envelope_open(&request->job, &request->weights, &envelope);
    if (status == WRS_OK) {
        wrs_envelope_weigh(&envelope, 1, -HUGE_VAL);
        status = wrs_job_run(&request->job,
                             (struct wrs_pass){.task = draw_under_envelope,
                                               .context = &(struct rejecting){&envelope, request},
                                               .n = request->k,
                                               .chunk = WRS_TILE,
                                               .share = 0.6});
    }
    wrs_envelope_close(&envelope);
    return status;
}

wrs_status wrs_by_envelope(struct wrs_request *request)
{
    wrs_status status = reject_under_envelope(request);
    return status == WRS_OK ? wrs_arrange(request) : status;
}
