/* Ascending order for a finished sample. */
#ifndef WRS_SAMPLE_ARRANGE_H
#define WRS_SAMPLE_ARRANGE_H

#include "weights/request.h"

/* Sorts the sample, if the flags ask for that. */
wrs_status wrs_arrange(struct wrs_request *request);

/* Sorts at most WRS_SHORT_ROW indices, which may end in WRS_NONE. */
void wrs_sort_few(size_t *indices, size_t count);

#endif
