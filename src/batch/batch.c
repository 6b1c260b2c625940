/* The front doors for a sample from each row, group or stratum. */
#include "batch/chunks.h"
#include "batch/repeats.h"
#include "batch/strata.h"
#include "math/fpmode.h"
#include "sample/options.h"

/* No array holds so long an output. But a k that is merely too large must get its shortage, which
 * stops the batch before anything is written so far on. */
static bool output_is_possible(const struct wrs_request *all, size_t places, bool some_are_short)
{
    if (places > 0 && !all->out)
        return false;
    return wrs_fits_memory(places) ||
           (some_are_short && !(all->flags & (WRS_REPLACE | WRS_AT_MOST)));
}

static wrs_status run(wrs_status (*method)(struct wrs_batch *), struct wrs_batch *batch)
{
    WRS_IEEE_MODE;
    wrs_status status = wrs_job_report(&batch->all.job, 0);
    if (status == WRS_OK)
        status = method(batch);
    return status == WRS_OK ? wrs_job_report(&batch->all.job, 1) : status;
}

static wrs_status sample_rows(struct wrs_request all, size_t rows, size_t stride,
                              const wrs_options *options)
{
    struct wrs_batch batch = {all, NULL, rows, stride};
    size_t n = all.weights.n, places, extent = 0;
    if (!all.rng || !wrs_read_options(options, &batch.all) ||
        __builtin_mul_overflow(rows, all.k, &places) ||
        !output_is_possible(&batch.all, places, all.k > n))
        return WRS_EINVAL;
    if (rows > 0 && (__builtin_mul_overflow(rows - 1, stride, &extent) ||
                     __builtin_add_overflow(extent, n, &extent)))
        return WRS_EINVAL;
    if (all.weights.data && !wrs_fits_memory(all.weights.floats ? extent / 2 : extent))
        return WRS_EINVAL;
    if (places == 0 && (stride == 0 || n == 0 || !all.weights.data))
        batch.count = wrs_min(rows, 1); /* the other rows have nothing more to check */
    return run(stride == 0 && all.weights.data ? wrs_sample_repeats : wrs_sample_batch, &batch);
}

wrs_status wrs_sample_rows(wrs_rng *rng, const double *weights, size_t rows, size_t n,
                           size_t stride, size_t k, size_t *out, const wrs_options *options)
{
    return sample_rows(wrs_request_for(rng, weights, n, k, out), rows, stride, options);
}

wrs_status wrs_sample_rows_float(wrs_rng *rng, const float *weights, size_t rows, size_t n,
                                 size_t stride, size_t k, size_t *out, const wrs_options *options)
{
    struct wrs_request all = wrs_request_for(rng, weights, n, k, out);
    all.weights.floats = true;
    return sample_rows(all, rows, stride, options);
}

static wrs_status sample_groups(struct wrs_request all, const wrs_group *groups, size_t count,
                                const wrs_options *options)
{
    struct wrs_batch batch = {all, groups, count, 0};
    if (!all.rng || (!groups && count) || !wrs_read_options(options, &batch.all))
        return WRS_EINVAL;
    size_t places = 0;
    bool some_are_short = false;
    for (size_t i = 0; i < count; i++) {
        if (__builtin_add_overflow(places, groups[i].k, &places))
            return WRS_EINVAL;
        some_are_short |= groups[i].k > groups[i].n;
    }
    return output_is_possible(&batch.all, places, some_are_short) ? run(wrs_sample_batch, &batch)
                                                                  : WRS_EINVAL;
}

wrs_status wrs_sample_groups(wrs_rng *rng, const double *weights, size_t n, const wrs_group *groups,
                             size_t count, size_t *out, const wrs_options *options)
{
    return sample_groups(wrs_request_for(rng, weights, n, 0, out), groups, count, options);
}

wrs_status wrs_sample_groups_float(wrs_rng *rng, const float *weights, size_t n,
                                   const wrs_group *groups, size_t count, size_t *out,
                                   const wrs_options *options)
{
    struct wrs_request all = wrs_request_for(rng, weights, n, 0, out);
    all.weights.floats = true;
    return sample_groups(all, groups, count, options);
}

wrs_status wrs_sample_strata(wrs_rng *rng, const double *weights, const size_t *labels, size_t n,
                             const size_t *k, size_t strata, size_t *out,
                             const wrs_options *options)
{
    struct wrs_request all = wrs_request_for(rng, weights, n, 0, out);
    if (!rng || (!labels && n) || (!k && strata) || !wrs_read_options(options, &all))
        return WRS_EINVAL;
    for (size_t s = 0; s < strata; s++)
        if (__builtin_add_overflow(all.k, k[s], &all.k))
            return WRS_EINVAL;
    if (!output_is_possible(&all, all.k, all.k > n))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    wrs_status status = wrs_job_report(&all.job, 0);
    if (status == WRS_OK)
        status = wrs_sample_labelled(&all, labels, k, strata);
    return status == WRS_OK ? wrs_job_report(&all.job, 1) : status;
}
