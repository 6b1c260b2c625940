/* The route for middle k, which also completes what other routes leave. */
#ifndef WRS_SAMPLE_THRESHOLD_H
#define WRS_SAMPLE_THRESHOLD_H

#include "weights/request.h"

wrs_route wrs_by_threshold;

/* Completes a sample of which out[0..drawn-1] is known. */
wrs_status wrs_finish_by_threshold(struct wrs_request *request, size_t drawn);

#endif
