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
    const struct wrs_survey *survey;
    wrs_alias *alias;
    size_t *out;
};

static wrs_status fill_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct filling *filling = context;
    size_t *out = filling->out + start;
    if (filling->alias)
        return wrs_alias_fill(rng, filling->alias, count, out);
    wrs_invert(rng, filling->survey, count, out);
    return WRS_OK;
}

wrs_status wrs_with_replacement(struct wrs_request *request)
{
    struct wrs_survey survey;
    struct filling filling = {.survey = &survey, .out = request->out};
    wrs_status status = wrs_survey_open(&request->job, &request->weights, &survey);
    if (status == WRS_OK && !wrs_fits_memory(request->k))
        status = WRS_ENOMEM;
    if (status == WRS_OK && wrs_alias_pays(request->weights.n, request->k))
        status = wrs_alias_build(&request->job, &survey, &filling.alias);
    if (status == WRS_OK)
        status = wrs_run_random(&request->job, request->rng,
                                (struct wrs_random_pass){.task = fill_chunk,
                                                         .context = &filling,
                                                         .n = request->k,
                                                         .parallel = true,
                                                         .share = 0.6});
    wrs_alias_free(filling.alias);
    wrs_survey_close(&survey);
    return status == WRS_OK ? wrs_arrange(request) : status;
}

struct rejecting {
    const struct wrs_peaks *peaks;
    const struct wrs_request *request;
};

static wrs_status draw_under_peaks(void *context, size_t start, size_t count)
{
    const struct rejecting *rejecting = context;
    wrs_peaks_draw(rejecting->request->rng, rejecting->peaks, count,
                   rejecting->request->out + start);
    return WRS_OK;
}

/* Not inlined, so that its arrays are off the stack when the sample is sorted. */
static WRS_NOINLINE wrs_status reject_under_peaks(struct wrs_request *request)
{
    struct wrs_peaks peaks;
    wrs_status status = wrs_peaks_open(&request->job, &request->weights, &peaks);
    if (status == WRS_OK) {
        wrs_peaks_weigh(&peaks, 1, -HUGE_VAL);
        status = wrs_job_run(&request->job,
                             (struct wrs_pass){.task = draw_under_peaks,
                                               .context = &(struct rejecting){&peaks, request},
                                               .n = request->k,
                                               .chunk = WRS_TILE,
                                               .share = 0.6});
    }
    wrs_peaks_close(&peaks);
    return status;
}

wrs_status wrs_by_peaks(struct wrs_request *request)
{
    wrs_status status = reject_under_peaks(request);
    return status == WRS_OK ? wrs_arrange(request) : status;
}
