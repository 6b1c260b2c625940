/* Samples a run of groups on one thread, the short ones side by side. */
#ifndef WRS_BATCH_LANES_H
#define WRS_BATCH_LANES_H

#include "batch/groups.h"

struct wrs_outcome {
    wrs_status status;
    size_t failed; /* the first group that fails, or WRS_NONE */
};

/* For `count` groups from `first` on, all within the array. */
struct wrs_outcome wrs_sample_run(const struct wrs_batch *batch, wrs_rng *rng, size_t first,
                                  size_t count, size_t *out);

#endif
