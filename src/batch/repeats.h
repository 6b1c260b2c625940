/* Many samples from the same weights. */
#ifndef WRS_BATCH_REPEATS_H
#define WRS_BATCH_REPEATS_H

#include "batch/batch.h"

/* For rows with weights and a stride of 0. */
wrs_status wrs_sample_repeats(struct wrs_batch *batch);

#endif
