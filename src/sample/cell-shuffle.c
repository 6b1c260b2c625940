/* Exponential keys, put in order without a sort. A key is made only as exactly as is needed to name
 * its cell, which is 1/32 of a power of two, and within a cell a shuffle gives the right order: see
 * math/cell.h. The arrivals are those of a sample with replacement, in which repeats are passed
 * over.
 *
 * With screening, only the cells below a threshold are filled, as in threshold.c, and the route
 * hands back if fewer than k items arrive there.
 *
 * Cost: O(n), with 8 random bytes and 8 bytes of memory for each item that is not screened out.
 */
#include "keys/dealing.h"
#include "sample/routes.h"
#include "weights/check.h"

static wrs_status by_cells(struct wrs_request *request, struct wrs_turn *turn,
                           const struct wrs_threshold *threshold)
{
    struct wrs_arrivals arrivals;
    wrs_status status = wrs_arrivals_open(&arrivals, request, threshold);
    if (status == WRS_OK && arrivals.items < request->k)
        status = wrs_require_above(request->job, &request->weights,
                                   wrs_weights_zero(&request->weights), request->k);
    if (status == WRS_OK)
        status = wrs_deal_and_shuffle(&arrivals, &turn->drawn);
    wrs_arrivals_close(&arrivals);
    return status;
}

wrs_status wrs_by_cells(struct wrs_request *request, struct wrs_turn *turn)
{
    return by_cells(request, turn, NULL);
}

wrs_status wrs_by_screened_cells(struct wrs_request *request, struct wrs_turn *turn)
{
    struct wrs_threshold threshold = wrs_pilot(request->rng, &request->weights, request->k);
    return by_cells(request, turn, &threshold);
}
