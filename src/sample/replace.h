/* The route for WRS_REPLACE. */
#ifndef WRS_SAMPLE_REPLACE_H
#define WRS_SAMPLE_REPLACE_H

#include "weights/request.h"

/* One positive weight is enough, and it finds that out itself. */
wrs_route wrs_with_replacement;

#endif
