/* The route for a few of a few. */
#ifndef WRS_SAMPLE_FEW_H
#define WRS_SAMPLE_FEW_H

#include "weights/request.h"

/* For at most WRS_FEW items, with or without replacement. It counts the positive weights itself. */
wrs_route wrs_by_few;

/* The same for k = 1. */
wrs_status wrs_draw_one_of_few(wrs_rng *rng, const struct wrs_weights *view, size_t *out);

#endif
