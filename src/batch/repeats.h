/* Many samples from the same weights, as the rows of the request's output. */
#ifndef WRS_BATCH_REPEATS_H
#define WRS_BATCH_REPEATS_H

#include "weights/request.h"

/* Also for k = 1. */
wrs_status wrs_repeat_with_replacement(const struct wrs_request *all, size_t rows);
/* For k from 1 to n / 2. */
wrs_status wrs_repeat_without_replacement(struct wrs_request *all, size_t rows);

#endif
