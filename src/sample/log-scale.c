/* The routes whose keys stay on the log scale (gumbel.c).
 *
 * A sample may reach far below the top log-weight, as among masks of -1e9. What matters then is
 * the k-th largest, and a level L that is nearly as far above it as doubles reach. Fewer than k lie
 * well above L, and only those need exact keys. The ones whose keys are beyond the reach of every
 * other item start the sample. An exponential has no memory, so the rest start afresh, and seen
 * from L they are ordinary weights.
 *
 * Cost: O(n), mostly at the speed of reading, and O(k).
 */
#include "keys/gumbel.h"
#include "sample/routes.h"
#include "weights/largest.h"

/* No variate's logarithm lies outside -37..4. So the key of an item at most WELL_ABOVE above L is
 * over -REACH - L, and that of one REACH + 4 above L is under it. */
#define WELL_ABOVE 8
#define REACH 45

wrs_status wrs_by_gumbel(struct wrs_request *request, struct wrs_turn *turn)
{
    size_t n = request->weights.n,
           most = request->weights.logs ? n : wrs_min(n, 2 * (request->k + WRS_TILE));
    return wrs_draw_by_gumbel(request, -HUGE_VAL, most, (struct wrs_sum){HUGE_VAL, 0},
                              &turn->drawn);
}

wrs_status wrs_by_depth(struct wrs_request *request, struct wrs_turn *turn)
{
    double kth;
    wrs_status status = wrs_kth_largest(request->job, &request->weights, NULL, request->k, &kth);
    if (status != WRS_OK)
        return status;
    /* Where doubles are sparse, these sums may round up too far, and must not. */
    double level = kth + WRS_HEADROOM;
    level = level - kth < WRS_LOG_NEAR ? level : kth;
    double floor = level + WELL_ABOVE;
    floor = floor - level > WELL_ABOVE ? wrs_just_below(floor) : floor;
    struct wrs_sum limit = {-level, 0};
    wrs_sum_add(&limit, -REACH);
    request->weights.top = level;
    return wrs_draw_by_gumbel(request, floor, request->k, limit, &turn->drawn);
}
