/* The driver: checks what the first route does not, runs routes until the sample is whole, and puts
 * it in order. What a route has drawn stands, since starting again would bias the sample. Those
 * items are set aside, and the next route sees a smaller request. */
#include "sample/driver.h"

#include "sample/ascending.h"
#include "weights/check.h"

/* Where doubles are sparse the difference rounds, and only the top is sure to be near. */
static double near_to(double top)
{
    double near = top - WRS_LOG_NEAR;
    return near < top ? near : wrs_just_below(top);
}

static wrs_status check_logs(struct wrs_request *request, size_t needed, bool counted, bool *deep)
{
    struct wrs_weights *logs = &request->weights;
    wrs_status status = wrs_check_all(request->job, logs);
    if (status != WRS_OK || isinf(logs->top) || needed == 1)
        return status == WRS_OK && isinf(logs->top) ? WRS_ETOOFEW : status;
    status = wrs_require_above(request->job, logs, near_to(logs->top), needed);
    *deep = status == WRS_ETOOFEW;
    if (!*deep)
        return status;
    return counted ? WRS_OK : wrs_require_above(request->job, logs, -HUGE_VAL, needed);
}

static wrs_status check_weights(struct wrs_request *request, size_t needed)
{
    wrs_status status = wrs_require_above(request->job, &request->weights, 0, needed);
    wrs_status all =
        status == WRS_ETOOFEW ? wrs_check_all(request->job, &request->weights) : WRS_OK;
    return all == WRS_OK ? status : all; /* an invalid weight is the worse fault */
}

/* Not inlined, so that its scratch is off the stack of a first route. */
static WRS_NOINLINE wrs_status take_over(struct wrs_request *request, struct wrs_history *history,
                                         struct wrs_turn turn)
{
    wrs_scratch scratch;
    uint64_t *taken = wrs_scratch_open_zeros(&scratch, wrs_divide_up(request->weights.n, 64));
    wrs_status status = taken ? WRS_OK : WRS_ENOMEM;
    while (status == WRS_OK && turn.drawn < request->k) {
        status = wrs_mark(request->job, request->out, turn.drawn, taken);
        request->weights.taken = turn.drawn > 0 ? taken : request->weights.taken;
        request->out += turn.drawn;
        request->k -= turn.drawn;
        history->turns++;
        history->last_drawn = turn.drawn;
        if (status == WRS_OK)
            status = wrs_plan(request, history, &turn)->draw(request, &turn);
    }
    request->weights.taken = NULL;
    wrs_scratch_close(&scratch);
    return status;
}

/* `counted` says that enough weights are known to be positive. */
WRS_INLINE wrs_status draw_all(struct wrs_request *request, const struct wrs_route *forced,
                               bool counted)
{
    size_t n = request->weights.n, k = request->k, *out = request->out;
    size_t needed = request->flags & WRS_REPLACE ? 1 : k;
    if (WRS_RARELY(k == 0 || needed > n || !wrs_fits_memory(k))) {
        wrs_status status = wrs_check_all(request->job, &request->weights);
        if (status == WRS_OK && k > 0)
            status = wrs_require_above(request->job, &request->weights,
                                       wrs_weights_zero(&request->weights), needed);
        return status == WRS_OK && k > 0 ? WRS_ENOMEM : status;
    }
    struct wrs_history history = {forced, false, 0, 0};
    struct wrs_turn turn;
    const struct wrs_route *route = wrs_plan(request, &history, &turn);
    wrs_status status = WRS_OK;
    if (request->weights.logs && !(route->traits & WRS_FINDS_TOP))
        status = check_logs(request, needed, counted, &history.deep);
    else if (!request->weights.logs && !counted && !(route->traits & WRS_COUNTS))
        status = check_weights(request, needed);
    if (WRS_RARELY(history.deep))
        route = wrs_plan(request, &history, &turn);
    if (WRS_RARELY(forced) && status == WRS_OK && !wrs_route_accepts(forced, request, history.deep))
        return WRS_EINVAL;
    if (status == WRS_OK)
        status = route->draw(request, &turn);
    if (status == WRS_OK && turn.drawn < k)
        status = take_over(request, &history, turn);
    if (status == WRS_OK && request->flags & WRS_ASCENDING && !(route->traits & WRS_SORTED))
        status = request->flags & WRS_REPLACE ? wrs_sort_indices(request->job, out, k)
                                              : wrs_sort_distinct(request->job, out, k, n);
    return status;
}

/* Lowers k to the number of positive weights. If one is enough, it is cheaper to try: a shortage
 * writes nothing, and shows that the weights are valid. */
static WRS_NOINLINE wrs_status draw_at_most(struct wrs_request *request,
                                            const struct wrs_route *forced)
{
    size_t places = request->k, *out = request->out;
    if (!wrs_fits_memory(places))
        return WRS_ENOMEM;
    size_t k = request->k =
        request->flags & WRS_REPLACE ? places : wrs_min(places, request->weights.n);
    request->flags &= ~WRS_AT_MOST;
    wrs_status status;
    if (k > 1 && !(request->flags & WRS_REPLACE)) {
        size_t positive;
        status = wrs_count_above(request->job, &request->weights,
                                 wrs_weights_zero(&request->weights), k, &positive);
        k = request->k = wrs_min(k, positive);
        if (status == WRS_OK)
            status = draw_all(request, forced, true);
    } else if ((status = wrs_drive(request, forced)) == WRS_ETOOFEW) {
        k = 0;
        status = WRS_OK;
    }
    for (size_t j = k; status == WRS_OK && j < places; j++)
        out[j] = WRS_NONE;
    return status;
}

wrs_status wrs_drive_routes(struct wrs_request *request, const struct wrs_route *forced)
{
    return request->flags & WRS_AT_MOST ? draw_at_most(request, forced)
                                        : draw_all(request, forced, false);
}
