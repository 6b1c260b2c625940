/* Samples a run of groups on one thread, the short ones side by side. */
#ifndef WRS_BATCH_LANES_H
#define WRS_BATCH_LANES_H

#include "batch/batch.h"

/* For `count` groups from `first` on, all within the array. The status is that of the first that
 * fails. */
wrs_status wrs_sample_run(const struct wrs_batch *batch, wrs_rng *rng, size_t first, size_t count,
                          size_t *out);

#endif
