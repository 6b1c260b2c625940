/* The front doors for one sample from an array. */
#include "sample/sample.h"

#include "math/fpmode.h"
#include "sample/driver.h"
#include "sample/options.h"

WRS_INLINE wrs_status sample(struct wrs_request request, const wrs_options *options,
                             const struct wrs_route *forced, struct wrs_fault *fault)
{
    struct wrs_job job;
    if (!request.rng || (!request.weights.data && request.weights.n) ||
        (!request.out && request.k) || !wrs_read_options(options, &request, &job))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    wrs_status status = wrs_job_start(request.job, (double)request.weights.n, (double)request.k);
    if (status == WRS_OK)
        status = wrs_drive(&request, forced);
    if (fault && (status == WRS_EWEIGHT || status == WRS_ETOOFEW))
        *fault = wrs_find_fault(&request.weights);
    return options ? wrs_job_finish(request.job, status) : status;
}

wrs_status wrs_sample_any(wrs_rng *rng, const void *weights, bool floats, size_t n, size_t k,
                          size_t *out, const wrs_options *options, const struct wrs_route *forced,
                          struct wrs_fault *fault)
{
    return sample(wrs_request_for(rng, weights, floats, n, k, out), options, forced, fault);
}

wrs_status wrs_sample(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return sample(wrs_request_for(rng, weights, false, n, k, out), NULL, NULL, NULL);
}

wrs_status wrs_sample_with(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out,
                           const wrs_options *options)
{
    return sample(wrs_request_for(rng, weights, false, n, k, out), options, NULL, NULL);
}

wrs_status wrs_sample_with_float(wrs_rng *rng, const float *weights, size_t n, size_t k,
                                 size_t *out, const wrs_options *options)
{
    return sample(wrs_request_for(rng, weights, true, n, k, out), options, NULL, NULL);
}

wrs_status wrs_sample_exprank(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_any(rng, weights, false, n, k, out, NULL, wrs_routes + WRS_BY_EXPRANK, NULL);
}

wrs_status wrs_sample_gumbel(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_any(rng, weights, false, n, k, out, NULL, wrs_routes + WRS_BY_GUMBEL, NULL);
}

wrs_status wrs_sample_expj(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_any(rng, weights, false, n, k, out, NULL, wrs_routes + WRS_BY_JUMPS, NULL);
}

wrs_status wrs_sample_sumheap(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_any(rng, weights, false, n, k, out, NULL, wrs_routes + WRS_BY_SUMHEAP, NULL);
}

wrs_status wrs_sample_reject(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_any(rng, weights, false, n, k, out, NULL, wrs_routes + WRS_BY_REJECTION,
                          NULL);
}
