/* The route for a few of a few. */
#ifndef WRS_SAMPLE_FEW_H
#define WRS_SAMPLE_FEW_H

#include "weights/request.h"

/* For at most WRS_FEW items. It counts the positive weights itself. */
wrs_route wrs_by_few;

#endif
