/* The route for weights of much the same size. */
#ifndef WRS_SAMPLE_ACCEPTANCE_H
#define WRS_SAMPLE_ACCEPTANCE_H

#include "weights/request.h"

/* Takes no log-weights. */
wrs_route wrs_by_acceptance;

#endif
