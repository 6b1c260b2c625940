/* Makes one sample, by whichever routes the plan names. */
#ifndef WRS_SAMPLE_DRIVER_H
#define WRS_SAMPLE_DRIVER_H

#include "sample/plan.h"

/* For valid arguments, under WRS_IEEE_MODE. `forced` is the first route, or NULL; one that does not
 * accept the request gives WRS_EINVAL. Overwrites the request. */
wrs_status wrs_drive_routes(struct wrs_request *request, const struct wrs_route *forced);

/* The same. One draw from running totals needs nothing of the driver, whose calls would add a third
 * to its time. */
static inline wrs_status wrs_drive(struct wrs_request *request, const struct wrs_route *forced)
{
    if (request->k == 1 && request->weights.n - 1 < WRS_MOST_TOTALS && !forced &&
        !(request->flags & WRS_AT_MOST))
        return wrs_by_totals(request, &(struct wrs_turn){.drawn = 1});
    return wrs_drive_routes(request, forced);
}

#endif
