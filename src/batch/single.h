/* One sample of a batch, by the ordinary routes. */
#ifndef WRS_BATCH_SINGLE_H
#define WRS_BATCH_SINGLE_H

#include "batch/groups.h"

/* For a group that lies within the array. */
wrs_status wrs_sample_single(const struct wrs_batch *batch, wrs_group group, wrs_rng *rng,
                             struct wrs_job *job, size_t *out);

#endif
