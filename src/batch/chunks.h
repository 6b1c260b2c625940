/* Shares a batch out among threads. */
#ifndef WRS_BATCH_CHUNKS_H
#define WRS_BATCH_CHUNKS_H

#include "batch/groups.h"
#include "weights/check.h"

/* Makes all the samples. The status is that of the first group that fails. */
wrs_status wrs_sample_batch(struct wrs_batch *batch);

/* After that has given WRS_EWEIGHT or WRS_ETOOFEW. */
struct wrs_fault wrs_fault_of(const struct wrs_batch *batch);

#endif
