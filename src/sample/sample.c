/* The front door for one sample from an array: checks the arguments and picks a route.
 * The choice depends on n, k and the weights, never on the CPU or the clock. */
#include "sample/sample.h"

#include "math/fpmode.h"
#include "sample/acceptance.h"
#include "sample/deep.h"
#include "sample/draws.h"
#include "sample/exprank.h"
#include "sample/few.h"
#include "sample/lump.h"
#include "sample/options.h"
#include "sample/replace.h"
#include "sample/threshold.h"
#include "weights/supply.h"

#include <math.h>

/* Darts must save more than their first look costs. They save most of each draw, and one draw's
 * worth for so many weights read. */
#define DRAWS_PER_LOOK 2
#define READ_PER_DRAW 1024

/* An alias table of a few items saves its cost in so many draws, and one for each item. */
#define SEARCHES_PER_TABLE 64

wrs_route *wrs_route_for(size_t n, size_t k)
{
    if (n <= WRS_FEW)
        return wrs_is_few_of(k, n) ? wrs_by_few : wrs_by_exprank;
    if (k >= n)
        return wrs_by_exprank;
    return k + n / READ_PER_DRAW > DRAWS_PER_LOOK ? wrs_by_acceptance : wrs_by_draws;
}

static wrs_route *route_with_replacement(size_t n, size_t k)
{
    return n <= WRS_FEW && k <= SEARCHES_PER_TABLE + n ? wrs_by_few : wrs_with_replacement;
}

static bool has_arguments(const struct wrs_request *request)
{
    return request->rng && (request->weights.data || request->weights.n == 0) &&
           (request->out || request->k == 0);
}

static wrs_status check_only(struct wrs_request *request)
{
    wrs_status status = wrs_require_positive(&request->job, &request->weights, SIZE_MAX);
    return status == WRS_ETOOFEW ? WRS_OK : status;
}

static wrs_status from_weights(wrs_route *route, struct wrs_request *request)
{
    if (request->k == 0)
        return check_only(request);
    if (request->weights.n == 0)
        return WRS_ETOOFEW;
    bool counts_for_itself = route == wrs_by_few || route == wrs_by_exprank;
    if (counts_for_itself && (request->k <= request->weights.n || request->flags & WRS_REPLACE))
        return route(request);
    wrs_status status = wrs_require_positive(&request->job, &request->weights,
                                             request->flags & WRS_REPLACE ? 1 : request->k);
    return status == WRS_OK ? route(request) : status;
}

/* Where doubles are sparse the difference rounds, and then only the top itself is sure to be near.
 */
static double near_to(double top)
{
    double near = top - WRS_LOG_NEAR;
    return near < top ? near : wrs_just_below(top);
}

/* For a handful, passes would cost more than the sample. Sets the top. */
static bool enough_are_near(struct wrs_weights *logs, size_t k)
{
    logs->top = wrs_kernels()->top_log(logs->data, logs->floats, logs->n, NULL);
    double near = near_to(logs->top);
    size_t count = 0;
    for (size_t i = 0; isfinite(logs->top) && i < logs->n; i++)
        count += wrs_weights_raw(logs, i) > near;
    return count >= k;
}

static wrs_status from_logs(wrs_route *route, struct wrs_request *request)
{
    struct wrs_weights *logs = &request->weights;
    if (logs->n <= WRS_PAIRWISE_KEYS && request->k > 0 && enough_are_near(logs, request->k))
        return route(request);
    bool independent = request->k == 1 || (request->k > 1 && request->flags & WRS_REPLACE);
    if (independent && logs->n > WRS_FEW && request->k <= 1 + logs->n / WRS_LOGS_PER_DRAW)
        return wrs_by_envelope(request);
    wrs_status status = logs->n ? wrs_find_top(&request->job, logs) : WRS_OK;
    if (status != WRS_OK || request->k == 0)
        return status;
    if (logs->n == 0 || isinf(logs->top))
        return WRS_ETOOFEW;
    /* Screening needs no exact exponentials, so it beats a survey of them at any k. */
    if (route == wrs_by_draws || route == wrs_by_acceptance)
        route = wrs_by_threshold;
    if (independent)
        return route(request);

    status = wrs_require_above(&request->job, logs, near_to(logs->top), request->k);
    if (status == WRS_ETOOFEW) {
        route = wrs_by_depth;
        status = wrs_require_above(&request->job, logs, -HUGE_VAL, request->k);
    }
    return status == WRS_OK ? route(request) : status;
}

wrs_status wrs_sample_by(wrs_route *route, wrs_rng *rng, const double *weights, size_t n, size_t k,
                         size_t *out)
{
    struct wrs_request request = wrs_request_for(rng, weights, n, k, out);
    if (!has_arguments(&request))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    return from_weights(route, &request);
}

wrs_status wrs_sample(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_by(wrs_route_for(n, k), rng, weights, n, k, out);
}

WRS_INLINE wrs_status draw_all(struct wrs_request *request)
{
    size_t n = request->weights.n, k = request->k;
    if (k == 1 && n - 1 < WRS_FEW)
        return wrs_draw_one_of_few(request);
    wrs_route *route =
        request->flags & WRS_REPLACE ? route_with_replacement(n, k) : wrs_route_for(n, k);
    return request->weights.logs ? from_logs(route, request) : from_weights(route, request);
}

/* A shortage writes nothing and shows that the weights are valid, so only then need they be
 * counted. */
static wrs_status draw_at_most(struct wrs_request *request)
{
    size_t k = request->k;
    if (!wrs_fits_memory(k))
        return WRS_ENOMEM;
    request->k = request->flags & WRS_REPLACE ? k : wrs_min(k, request->weights.n);
    wrs_status status = draw_all(request);
    if (status == WRS_ETOOFEW) {
        status = wrs_count_supply(&request->job, &request->weights, &request->k);
        if (status == WRS_OK && request->k > 0)
            status = draw_all(request);
    }
    for (size_t j = request->k; status == WRS_OK && j < k; j++)
        request->out[j] = WRS_NONE;
    request->k = k;
    return status;
}

wrs_status wrs_fulfil(struct wrs_request *request)
{
    return request->flags & WRS_AT_MOST ? draw_at_most(request) : draw_all(request);
}

WRS_INLINE wrs_status sample_with(struct wrs_request *request, const wrs_options *options)
{
    if (!has_arguments(request) || !wrs_read_options(options, request))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    wrs_status status = wrs_job_report(&request->job, 0);
    if (status == WRS_OK)
        status = request->flags & WRS_AT_MOST ? draw_at_most(request) : draw_all(request);
    return status == WRS_OK ? wrs_job_report(&request->job, 1) : status;
}

wrs_status wrs_sample_with(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out,
                           const wrs_options *options)
{
    struct wrs_request request = wrs_request_for(rng, weights, n, k, out);
    return sample_with(&request, options);
}

wrs_status wrs_sample_with_float(wrs_rng *rng, const float *weights, size_t n, size_t k,
                                 size_t *out, const wrs_options *options)
{
    struct wrs_request request = wrs_request_for(rng, weights, n, k, out);
    request.weights.floats = true;
    return sample_with(&request, options);
}
