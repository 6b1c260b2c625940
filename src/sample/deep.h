/* The route for log-weights that lie too far apart for a double to hold their ratio. */
#ifndef WRS_SAMPLE_DEEP_H
#define WRS_SAMPLE_DEEP_H

#include "weights/request.h"

/* For valid log-weights, of which k are finite. */
wrs_route wrs_by_depth;

#endif
