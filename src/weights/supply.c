/* Checks and counts weights. Counting stops as soon as there are enough, which for a small
 * sample is almost at once; the routes check the rest as they read it. */
#include "weights/supply.h"

#include "math/fpmode.h"

#include <math.h>

struct supply {
    const struct wrs_weights *weights;
    size_t found, wanted;
    double floor;
    atomic_bool enough;
};

static wrs_status count_positive(void *context, size_t start, size_t count)
{
    struct supply *supply = context;
    union wrs_tile tile;
    for (size_t step; count > 0 && supply->found < supply->wanted; start += step, count -= step) {
        size_t missing = wrs_min(supply->wanted - supply->found, WRS_TILE);
        step =
            wrs_min(count, start == 0 ? wrs_divide_up(missing, WRS_BLOCK) * WRS_BLOCK : WRS_TILE);
        if (!wrs_kernels()->check(wrs_weights_read(supply->weights, start, step, &tile), step,
                                  &supply->found))
            return WRS_EWEIGHT;
    }
    atomic_store_explicit(&supply->enough, supply->found >= supply->wanted, memory_order_relaxed);
    return WRS_OK;
}

static wrs_status count_above(void *context, size_t start, size_t count)
{
    struct supply *supply = context;
    const struct wrs_weights *view = supply->weights;
    uint16_t list[WRS_TILE + WRS_STRIP];
    for (size_t step; count > 0 && supply->found < supply->wanted; start += step, count -= step) {
        step = wrs_min(count, start ? WRS_TILE
                                    : wrs_min(supply->wanted, WRS_TILE - WRS_BLOCK) / WRS_BLOCK *
                                              WRS_BLOCK +
                                          WRS_BLOCK);
        supply->found += wrs_kernels()->list_above(wrs_weights_address(view, start), view->floats,
                                                   step, supply->floor, 0, list);
    }
    atomic_store_explicit(&supply->enough, supply->found >= supply->wanted, memory_order_relaxed);
    return WRS_OK;
}

WRS_INLINE wrs_status require(struct wrs_job *job, struct supply supply,
                              wrs_status (*count)(void *, size_t, size_t))
{
    wrs_status status = wrs_job_run(job, (struct wrs_pass){.task = count,
                                                           .context = &supply,
                                                           .n = supply.weights->n,
                                                           .share = 0.02,
                                                           .over = &supply.enough});
    return status == WRS_OK && supply.found < supply.wanted ? WRS_ETOOFEW : status;
}

wrs_status wrs_require_positive(struct wrs_job *job, const struct wrs_weights *weights, size_t k)
{
    return require(job, (struct supply){.weights = weights, .wanted = k}, count_positive);
}

wrs_status wrs_require_above(struct wrs_job *job, const struct wrs_weights *weights, double floor,
                             size_t k)
{
    return require(job, (struct supply){.weights = weights, .wanted = k, .floor = floor},
                   count_above);
}

wrs_status wrs_count_supply(struct wrs_job *job, const struct wrs_weights *weights, size_t *count)
{
    struct supply supply = {weights, .wanted = SIZE_MAX, .floor = weights->logs ? -HUGE_VAL : 0};
    wrs_status status = wrs_job_run(
        job,
        (struct wrs_pass){.task = count_above, .context = &supply, .n = weights->n, .share = 0.1});
    *count = supply.found;
    return status;
}

static wrs_status raise_top(void *context, size_t start, size_t count)
{
    struct wrs_weights *weights = context;
    double top =
        wrs_kernels()->top_log(wrs_weights_address(weights, start), weights->floats, count, NULL);
    if (isnan(top))
        return WRS_EWEIGHT;
    weights->top = top > weights->top ? top : weights->top;
    return WRS_OK;
}

wrs_status wrs_find_top(struct wrs_job *job, struct wrs_weights *weights)
{
    weights->top = -HUGE_VAL;
    return wrs_job_run(
        job,
        (struct wrs_pass){.task = raise_top, .context = weights, .n = weights->n, .share = 0.1});
}

wrs_status wrs_check_weights(const double *weights, size_t n, size_t *positive, size_t *bad)
{
    if (!weights && n)
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    size_t count = 0, first_bad = WRS_NONE;
    if (!wrs_kernels()->check(weights, n, &count)) {
        count = 0;
        for (size_t i = n; i-- > 0;) {
            count += wrs_is_positive(weights[i]);
            first_bad = wrs_is_weight(weights[i]) ? first_bad : i;
        }
    }
    if (positive)
        *positive = count;
    if (bad)
        *bad = first_bad;
    return first_bad == WRS_NONE ? WRS_OK : WRS_EWEIGHT;
}
