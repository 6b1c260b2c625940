/* The front doors for a sample from each row, group or stratum. */
#include "batch/batch.h"

#include "batch/chunks.h"
#include "batch/plan.h"
#include "batch/repeats.h"
#include "batch/strata.h"
#include "math/fpmode.h"
#include "sample/options.h"

/* An output too long for any array is invalid. But a k above n must get WRS_ETOOFEW, which stops
 * the batch before anything is written beyond that group. */
static bool output_is_possible(const struct wrs_request *all, size_t places, bool some_are_short)
{
    if (places > 0 && !all->out)
        return false;
    return wrs_fits_memory(places) ||
           (some_are_short && !(all->flags & (WRS_REPLACE | WRS_AT_MOST)));
}

/* These two check the layout, and count the weights to be read and the places to be filled. */
static bool rows_are_valid(struct wrs_batch *batch, double *reads, size_t *places)
{
    const struct wrs_request *all = &batch->all;
    size_t n = all->weights.n, rows = batch->count, extent = 0;
    if (__builtin_mul_overflow(rows, all->k, places) ||
        !output_is_possible(all, *places, all->k > n))
        return false;
    if (rows > 0 && (__builtin_mul_overflow(rows - 1, batch->stride, &extent) ||
                     __builtin_add_overflow(extent, n, &extent)))
        return false;
    if (*places == 0 && (batch->stride == 0 || n == 0 || !all->weights.data))
        batch->count = wrs_min(rows, 1); /* the other rows have nothing more to check */
    *reads = (double)n * (double)(batch->stride ? rows : 1);
    return !all->weights.data || wrs_fits_memory(all->weights.floats ? extent / 2 : extent);
}

static bool groups_are_valid(const struct wrs_batch *batch, double *reads, size_t *places)
{
    size_t items = 0, total = 0;
    bool some_are_short = false;
    for (const wrs_group *group = batch->groups; group < batch->groups + batch->count; group++) {
        if (__builtin_add_overflow(total, group->k, &total))
            return false;
        items += group->n;
        some_are_short |= group->k > group->n;
    }
    *reads = (double)items;
    return output_is_possible(&batch->all, *places = total, some_are_short);
}

/* Sets all->k to the number of places. */
static bool strata_are_valid(struct wrs_request *all, const size_t *k, size_t strata)
{
    for (size_t s = 0; s < strata; s++)
        if (!k || __builtin_add_overflow(all->k, k[s], &all->k))
            return false;
    return output_is_possible(all, all->k, all->k > all->weights.n);
}

static wrs_status run_batch(struct wrs_batch *batch)
{
    bool shared = !batch->groups && batch->stride == 0 && batch->all.weights.data;
    if (shared && wrs_plan_one_sample(batch))
        return wrs_repeat_with_replacement(&batch->all, batch->count);
    if (shared && wrs_plan_shared_table(batch))
        return wrs_repeat_without_replacement(&batch->all, batch->count);
    return wrs_sample_batch(batch);
}

wrs_status wrs_sample_any_batch(struct wrs_batch batch, const wrs_options *options,
                                struct wrs_fault *fault)
{
    WRS_IEEE_MODE;
    struct wrs_job job;
    double reads;
    size_t places;
    if (!batch.all.rng || !wrs_read_options(options, &batch.all, &job) ||
        !(batch.groups ? groups_are_valid(&batch, &reads, &places)
                       : rows_are_valid(&batch, &reads, &places)))
        return WRS_EINVAL;
    /* A chunk of a batch counts a draw once. */
    wrs_status status = wrs_job_start(
        batch.all.job, (batch.all.weights.data ? reads : 0) + (double)places, (double)batch.count);
    if (status == WRS_OK)
        status = run_batch(&batch);
    if (fault && (status == WRS_EWEIGHT || status == WRS_ETOOFEW))
        *fault = wrs_fault_of(&batch);
    return wrs_job_finish(batch.all.job, status);
}

wrs_status wrs_sample_rows(wrs_rng *rng, const double *weights, size_t rows, size_t n,
                           size_t stride, size_t k, size_t *out, const wrs_options *options)
{
    struct wrs_batch batch = {wrs_request_for(rng, weights, false, n, k, out), .count = rows,
                              .stride = stride};
    return wrs_sample_any_batch(batch, options, NULL);
}

wrs_status wrs_sample_rows_float(wrs_rng *rng, const float *weights, size_t rows, size_t n,
                                 size_t stride, size_t k, size_t *out, const wrs_options *options)
{
    struct wrs_batch batch = {wrs_request_for(rng, weights, true, n, k, out), .count = rows,
                              .stride = stride};
    return wrs_sample_any_batch(batch, options, NULL);
}

wrs_status wrs_sample_groups(wrs_rng *rng, const double *weights, size_t n, const wrs_group *groups,
                             size_t count, size_t *out, const wrs_options *options)
{
    struct wrs_batch batch = {wrs_request_for(rng, weights, false, n, 0, out), groups,
                              .count = count};
    return groups || !count ? wrs_sample_any_batch(batch, options, NULL) : WRS_EINVAL;
}

wrs_status wrs_sample_groups_float(wrs_rng *rng, const float *weights, size_t n,
                                   const wrs_group *groups, size_t count, size_t *out,
                                   const wrs_options *options)
{
    struct wrs_batch batch = {wrs_request_for(rng, weights, true, n, 0, out), groups,
                              .count = count};
    return groups || !count ? wrs_sample_any_batch(batch, options, NULL) : WRS_EINVAL;
}

wrs_status wrs_sample_any_strata(struct wrs_request all, const size_t *labels, const size_t *k,
                                 size_t strata, const wrs_options *options, struct wrs_fault *fault)
{
    struct wrs_job job;
    size_t n = all.weights.n;
    if (!all.rng || (!labels && n) || !wrs_read_options(options, &all, &job) ||
        !strata_are_valid(&all, k, strata))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    wrs_status status =
        wrs_job_start(all.job, 4 * (double)n, (double)all.k); /* 4 passes over the items */
    if (status == WRS_OK)
        status = wrs_sample_labelled(&all, labels, k, strata, fault);
    return wrs_job_finish(all.job, status);
}

wrs_status wrs_sample_strata(wrs_rng *rng, const double *weights, const size_t *labels, size_t n,
                             const size_t *k, size_t strata, size_t *out,
                             const wrs_options *options)
{
    return wrs_sample_any_strata(wrs_request_for(rng, weights, false, n, 0, out), labels, k, strata,
                                 options, NULL);
}

wrs_status wrs_sample_any_keyed(struct wrs_keyed_request request, const wrs_options *options,
                                struct wrs_fault *fault)
{
    struct wrs_job job;
    struct wrs_request *all = &request.all;
    if (!wrs_read_options(options, all, &job) || all->flags & (WRS_REPLACE | WRS_LOG_WEIGHTS) ||
        !strata_are_valid(all, request.k, request.strata) ||
        (!request.labels && all->weights.n && !request.strata))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    wrs_status status = wrs_job_start(all->job, (double)all->weights.n, 4 * (double)all->k);
    if (status == WRS_OK)
        status = wrs_sample_by_ids(&request, fault);
    return wrs_job_finish(all->job, status);
}

wrs_status wrs_sample_keyed(uint64_t seed, const double *weights, const uint64_t *ids,
                            const size_t *labels, size_t n, const size_t *k, size_t strata,
                            size_t *out, double *probs, const wrs_options *options)
{
    struct wrs_keyed_request request = {
        wrs_request_for(NULL, weights, false, n, 0, out), seed, ids, labels, k, strata, probs};
    return wrs_sample_any_keyed(request, options, NULL);
}
