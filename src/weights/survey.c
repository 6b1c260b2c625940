/* The survey runs at the speed of reading. It is repeated, scaled by a power of two, only if
 * the total overflows or comes so near the subnormals that a fraction of it would lose bits. */
#include "weights/survey.h"

#include "base/eight.h"
#include "base/sum.h"

/* Up or down, this makes any total of fewer than 2^64 weights moderate. */
#define RESCALE 200

static wrs_status sum_blocks(void *context, size_t start, size_t count)
{
    const struct wrs_survey *survey = context;
    union wrs_tile tile;
    for (size_t step; count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        const double *weights = wrs_weights_read(&survey->weights, start, step, &tile);
        if (!wrs_kernels()->block_sums(weights, step, survey->sums + start / WRS_BLOCK))
            return WRS_EWEIGHT;
    }
    return WRS_OK;
}

WRS_INLINE wrs_status add_up(struct wrs_job *job, struct wrs_survey *survey)
{
    wrs_status status = wrs_job_run(job, (struct wrs_pass){.task = sum_blocks,
                                                           .context = survey,
                                                           .n = survey->weights.n,
                                                           .parallel = true,
                                                           .share = 0.3});
    if (status != WRS_OK)
        return status;
    struct wrs_sum sum = {0};
    for (size_t span = 0; span < survey->spans; span++) {
        wrs_sum_add(&sum, wrs_sum_eight(survey->sums + span * WRS_STRIP));
        survey->ends[span] = wrs_sum_value(sum);
    }
    survey->total = wrs_sum_value(sum);
    return WRS_OK;
}

wrs_status wrs_survey_open(struct wrs_job *job, const struct wrs_weights *weights,
                           struct wrs_survey *survey)
{
    survey->weights = *weights;
    survey->spans = weights->n / WRS_BLOCK / WRS_STRIP + 1;
    survey->sums = wrs_scratch_open(&survey->scratch, survey->spans * (WRS_STRIP + 1));
    if (!survey->sums)
        return WRS_ENOMEM;
    survey->ends = survey->sums + survey->spans * WRS_STRIP;
    memset(survey->ends - WRS_STRIP, 0, WRS_STRIP * sizeof(double));

    wrs_status status = add_up(job, survey);
    if (status != WRS_OK || wrs_is_moderate(survey->total))
        return status;
    if (survey->total == 0)
        return WRS_ETOOFEW;
    survey->weights.scale = survey->total < 1 ? RESCALE : -RESCALE;
    return add_up(job, survey);
}

wrs_status wrs_scaled_total(const double *weights, size_t n, double *scale, double *total)
{
    struct wrs_survey survey;
    wrs_status status = wrs_survey_open(&(struct wrs_job){0},
                                        &(struct wrs_weights){.data = weights, .n = n}, &survey);
    if (status == WRS_OK) {
        *scale = wrs_power_of_two(survey.weights.scale);
        *total = survey.total;
    }
    wrs_survey_close(&survey);
    return status;
}
