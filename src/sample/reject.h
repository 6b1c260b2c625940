/* The route that rejects repeats in rounds. */
#ifndef WRS_SAMPLE_REJECT_H
#define WRS_SAMPLE_REJECT_H

#include "weights/request.h"

/* Takes plain doubles only. */
wrs_route wrs_by_rejection;

#endif
