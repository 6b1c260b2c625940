/* The route with keys on the log scale. */
#ifndef WRS_SAMPLE_GUMBEL_H
#define WRS_SAMPLE_GUMBEL_H

#include "weights/request.h"

wrs_route wrs_by_gumbel;

#endif
