/* The route that gives every item a key. */
#ifndef WRS_SAMPLE_EXPRANK_H
#define WRS_SAMPLE_EXPRANK_H

#include "weights/request.h"

/* It counts the positive weights itself. */
wrs_route wrs_by_exprank;

#endif
