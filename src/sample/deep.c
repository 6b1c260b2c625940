/* A sample that reaches far below the top log-weight, as among masks of -1e9. What matters then is
 * the k-th largest, L. Fewer than k lie well above it, and those get exact keys on the log scale.
 * The ones whose keys are beyond the reach of every other item start the sample. An exponential has
 * no memory, so the rest start afresh, and seen from L they are ordinary weights.
 *
 * Cost: O(n), mostly at the speed of reading, and O(k).
 */
#include "sample/deep.h"

#include "sample/gumbel.h"
#include "sample/threshold.h"
#include "weights/largest.h"

#include <math.h>

/* No variate's logarithm lies outside -37..4. So the key of an item at most WELL_ABOVE above L is
 * over -REACH - L, and that of one REACH + 4 above L is under it. */
#define WELL_ABOVE 8
#define REACH 45
/* Finding L costs as much as so many keys. */
#define KEYS_PER_SEARCH 64

wrs_status wrs_by_depth(struct wrs_request *request)
{
    size_t k = request->k, drawn = 0;
    if (request->weights.n <= 2 * k + KEYS_PER_SEARCH)
        return wrs_by_gumbel(request);
    double kth;
    wrs_status status = wrs_kth_largest(&request->job, &request->weights, NULL, k, &kth);
    if (status != WRS_OK)
        return status;
    /* Where doubles are sparse, this may round up past WELL_ABOVE, and must not. */
    double floor = kth + WELL_ABOVE;
    floor = floor - kth > WELL_ABOVE ? wrs_just_below(floor) : floor;
    struct wrs_sum limit = {-kth, 0};
    wrs_sum_add(&limit, -REACH);
    status = wrs_draw_by_gumbel(request, floor, k, limit, &drawn);
    request->weights.top = kth;
    return status == WRS_OK ? wrs_finish_by_threshold(request, drawn) : status;
}
