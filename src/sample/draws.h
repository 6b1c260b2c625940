/* The route for small k. */
#ifndef WRS_SAMPLE_DRAWS_H
#define WRS_SAMPLE_DRAWS_H

#include "weights/request.h"

/* How many draws take as long as the threshold route on n weights, as measured. */
static inline size_t wrs_draws_per_screen(size_t n)
{
    enum {
        DRAWS_PER_PILOT = 16,
        SCREENED_PER_DRAW = 400
    };
    return DRAWS_PER_PILOT + n / SCREENED_PER_DRAW;
}

wrs_route wrs_by_draws;

/* This route or the threshold route, whichever is faster for k of n. */
wrs_route *wrs_route_for_uneven(size_t n, size_t k);

#endif
