#include "support/samplers.h"

#include "sample/sample.h"
#include "support/stats.h"

#include <math.h>

const struct wrs_route *route_named(const char *name)
{
    for (const struct wrs_route *route = wrs_routes; route < wrs_routes + WRS_ROUTES; route++)
        if (strcmp(route->name, name) == 0)
            return route;
    return NULL;
}

const struct wrs_route *forced_route;

wrs_status by_forced_route(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_any(rng, weights, false, n, k, out, NULL, forced_route, NULL);
}

#define BY_ROUTE(function, name)                                                                   \
    wrs_status function(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)      \
    {                                                                                              \
        return wrs_sample_any(rng, weights, false, n, k, out, NULL, route_named(name), NULL);      \
    }
/* clang-format off */
static BY_ROUTE(by_inversion, "distinct-inversion")
static BY_ROUTE(by_acceptance, "acceptance")
static BY_ROUTE(by_screened_cells, "screened-cells")
BY_ROUTE(by_threshold, "screened-keys")
    /* clang-format on */

    static wrs_status converted(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                size_t *out, bool floats, unsigned flags)
{
    wrs_options options = WRS_OPTIONS_INIT;
    options.flags = flags;
    double *wide = must_alloc(n, sizeof *wide);
    float *narrow = must_alloc(floats ? n : 0, sizeof *narrow);
    for (size_t i = 0; i < n; i++) {
        wide[i] = flags & WRS_LOG_WEIGHTS ? log(weights[i]) : weights[i];
        if (floats)
            narrow[i] = (float)wide[i];
    }
    wrs_status status = floats ? wrs_sample_with_float(rng, narrow, n, k, out, &options)
                               : wrs_sample_with(rng, wide, n, k, out, &options);
    free(wide);
    free(narrow);
    return status;
}

static wrs_status as_logs(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return converted(rng, weights, n, k, out, false, WRS_LOG_WEIGHTS);
}

static wrs_status as_floats(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return converted(rng, weights, n, k, out, true, 0);
}

/* Rounding the logs moves a weight by at most 4e-6 of itself, which no test here can see. */
static wrs_status as_float_logs(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                size_t *out)
{
    return converted(rng, weights, n, k, out, true, WRS_LOG_WEIGHTS);
}

static wrs_status from_sumheap(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    wrs_sumheap *heap;
    wrs_status status = wrs_sumheap_new(&heap, weights, n);
    if (status == WRS_OK)
        status = wrs_sumheap_sample(rng, heap, k, out);
    wrs_sumheap_free(heap);
    return status;
}

static wrs_status from_levels(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out,
                              bool take)
{
    wrs_levels *levels;
    wrs_status status = wrs_levels_new(&levels, weights, n);
    if (status == WRS_OK)
        status = (take ? wrs_levels_take : wrs_levels_sample)(rng, levels, k, out);
    wrs_levels_free(levels);
    return status;
}

static wrs_status levels_sample(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                size_t *out)
{
    return from_levels(rng, weights, n, k, out, false);
}

static wrs_status levels_take(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return from_levels(rng, weights, n, k, out, true);
}

static wrs_status read_out(wrs_reservoir *r, wrs_status status, size_t k, size_t *out)
{
    if (status == WRS_OK && wrs_reservoir_size(r) < k)
        status = WRS_ETOOFEW;
    if (status == WRS_OK) {
        uint64_t *ids = must_alloc(k, sizeof *ids);
        status = wrs_reservoir_get(r, ids, NULL);
        for (size_t j = 0; j < k; j++)
            out[j] = (size_t)ids[j];
        free(ids);
    }
    wrs_reservoir_free(r);
    return status;
}

static wrs_status by_offers(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    wrs_reservoir *r;
    wrs_status status = wrs_reservoir_new(&r, k);
    for (size_t i = 0; status == WRS_OK && i < n; i++)
        status = wrs_reservoir_offer(rng, r, weights[i], i, NULL);
    return read_out(r, status, k, out);
}

/* Cuts the stream at random into batches, of which some go through a second reservoir. Every batch
 * is fed from the same seed. */
static wrs_status by_shards(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    wrs_reservoir *r;
    uint64_t seed = wrs_rng_u64(rng);
    wrs_status status = wrs_reservoir_new(&r, k);
    for (size_t i = 0, count; status == WRS_OK && i < n; i += count) {
        count = wrs_min((size_t)wrs_rng_below(rng, n / 2 + 2), n - i);
        wrs_reservoir *shard = NULL;
        wrs_rng *workers;
        status = wrs_rng_new(&workers, seed);
        if (status == WRS_OK && wrs_rng_below(rng, 2))
            status = wrs_reservoir_new(&shard, k);
        if (status == WRS_OK)
            status = wrs_reservoir_add(workers, shard ? shard : r, weights + i, count, i);
        if (status == WRS_OK && shard)
            status = wrs_reservoir_merge(r, shard);
        wrs_reservoir_free(shard);
        wrs_rng_free(workers);
    }
    return read_out(r, status, k, out);
}

static wrs_status by_keyed(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    wrs_reservoir *r;
    wrs_status status = wrs_reservoir_new_keyed(&r, k, wrs_rng_u64(rng));
    if (status == WRS_OK)
        status = wrs_reservoir_add(NULL, r, weights, n, 0);
    return read_out(r, status, k, out);
}

const struct named_sampler samplers[SAMPLERS] = {
    {"wrs_sample", wrs_sample, false},
    {"exprank", wrs_sample_exprank, false},
    {"gumbel", wrs_sample_gumbel, false},
    {"expj", wrs_sample_expj, false},
    {"sumheap", wrs_sample_sumheap, false},
    {"reject", wrs_sample_reject, false},
    {"distinct-inversion", by_inversion, false},
    {"screened-keys", by_threshold, false},
    {"screened-cells", by_screened_cells, false},
    {"acceptance", by_acceptance, false},
    {"log-weights", as_logs, false},
    {"sumheap-sample", from_sumheap, false},
    {"levels-sample", levels_sample, false},
    {"levels-take", levels_take, false},
    {"reservoir-offers", by_offers, false},
    {"reservoir-shards", by_shards, false},
    {"reservoir-keyed", by_keyed, false},
    {"floats", as_floats, true},
    {"float-logs", as_float_logs, true},
};

wrs_status draw_and_remove(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    long double *left = must_alloc(n, sizeof *left);
    for (size_t i = 0; i < n; i++)
        left[i] = weights[i];
    for (size_t j = 0; j < k; j++) {
        long double total = 0, through = 0;
        for (size_t i = 0; i < n; i++)
            total += left[i];
        long double point = total * wrs_rng_uniform(rng);
        for (out[j] = 0; (through += left[out[j]]) <= point && out[j] + 1 < n;)
            out[j]++;
        left[out[j]] = 0;
    }
    free(left);
    return WRS_OK;
}

double sampler_skew;

wrs_status skewed_sample(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    double *wrong = must_alloc(n, sizeof *wrong);
    for (size_t i = 0; i < n; i++)
        wrong[i] = weights[i] * (1 + sampler_skew * (double)i / (double)(n - 1));
    wrs_status status = wrs_sample(rng, wrong, n, k, out);
    free(wrong);
    return status;
}
