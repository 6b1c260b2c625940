/* The route for a few of a few. */
#ifndef WRS_SAMPLE_FEW_H
#define WRS_SAMPLE_FEW_H

#include "weights/request.h"

/* For at most WRS_FEW items, with or without replacement. It counts the positive weights itself. */
wrs_route wrs_by_few;

/* The same for k = 1 and n > 0. It checks log-weights too. */
wrs_route wrs_draw_one_of_few;

#endif
