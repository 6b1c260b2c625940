/* The route for WRS_REPLACE. */
#ifndef WRS_SAMPLE_REPLACE_H
#define WRS_SAMPLE_REPLACE_H

#include "weights/request.h"

/* One positive weight is enough, and it finds that out itself. */
wrs_route wrs_with_replacement;

/* Draws with replacement from log-weights, which it checks itself. It beats the other route for up
 * to one draw in WRS_LOGS_PER_DRAW. */
#define WRS_LOGS_PER_DRAW 1024
wrs_route wrs_by_envelope;

#endif
