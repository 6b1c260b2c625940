/* Checks and counts weights. For a small sample, counting stops almost at once; the routes check
 * the rest as they read it. */
#include "weights/check.h"

#include "math/fpmode.h"

static wrs_status check_chunk(void *context, size_t start, size_t count)
{
    struct wrs_weights *weights = context;
    const void *values = wrs_weights_address(weights, start);
    if (!weights->logs)
        return wrs_verdict(wrs_kernels()->check(values, weights->floats, count));
    double top;
    bool valid = wrs_kernels()->top_log(values, weights->floats, count, NULL, &top);
    weights->top = top > weights->top ? top : weights->top;
    return wrs_verdict(valid);
}

wrs_status wrs_check_all(struct wrs_job *job, struct wrs_weights *weights)
{
    weights->top = -HUGE_VAL;
    return weights->n ? wrs_run(job, check_chunk, weights, weights->n) : WRS_OK;
}

struct counting {
    const struct wrs_weights *weights;
    double floor;
    size_t enough, found;
};

static wrs_status count_chunk(void *context, size_t start, size_t count)
{
    struct counting *c = context;
    for (size_t step; count > 0 && c->found < c->enough; start += step, count -= step) {
        /* The first look is no longer than it must be, in whole strips. */
        step = wrs_min(count, start ? WRS_TILE : (wrs_min(c->enough, WRS_TILE) + 7) & ~(size_t)7);
        c->found += wrs_kernels()->count_above(wrs_weights_address(c->weights, start),
                                               c->weights->floats, step, c->floor);
    }
    return c->found < c->enough ? WRS_OK : WRS_END_OF_PASS;
}

wrs_status wrs_count_above(struct wrs_job *job, const struct wrs_weights *weights, double floor,
                           size_t enough, size_t *count)
{
    struct counting counting = {weights, floor, enough, 0};
    wrs_status status = wrs_run(job, count_chunk, &counting, weights->n);
    *count = counting.found;
    return status;
}

struct wrs_fault wrs_find_fault(const struct wrs_weights *weights)
{
    WRS_IEEE_MODE;
    struct wrs_fault fault = {0, WRS_NONE, weights->n};
    struct wrs_weights view = *weights;
    if (!view.data)
        return fault;
    if (wrs_check_all(NULL, &view) == WRS_OK) {
        wrs_count_above(NULL, &view, wrs_weights_zero(&view), SIZE_MAX, &fault.available);
        return fault;
    }
    for (size_t i = view.n; i-- > 0;) {
        double value = wrs_weights_raw(&view, i);
        bool valid = value >= wrs_weights_zero(&view) && value < HUGE_VAL;
        fault.available -= !valid || value == wrs_weights_zero(&view);
        fault.item = valid ? fault.item : i;
    }
    return fault;
}

wrs_status wrs_check_weights(const double *weights, size_t n, size_t *positive, size_t *bad)
{
    if (!weights && n)
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    if (!positive && !bad)
        return wrs_verdict(wrs_kernels()->check(weights, false, n));
    struct wrs_fault fault = wrs_find_fault(&(struct wrs_weights){.data = weights, .n = n});
    if (positive)
        *positive = fault.available;
    if (bad)
        *bad = fault.item;
    return wrs_verdict(fault.item == WRS_NONE);
}
