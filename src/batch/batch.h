/* The front doors for batches, as the bindings and the tests use them. */
#ifndef WRS_BATCH_BATCH_H
#define WRS_BATCH_BATCH_H

#include "batch/groups.h"
#include "batch/keyed.h"

/* wrs_sample_rows if batch.groups is NULL, and otherwise wrs_sample_groups. After WRS_EWEIGHT or
 * WRS_ETOOFEW these set *fault, unless that is NULL. Its item counts as those of the sample do. */
wrs_status wrs_sample_any_batch(struct wrs_batch batch, const wrs_options *options,
                                struct wrs_fault *fault);
wrs_status wrs_sample_any_strata(struct wrs_request all, const size_t *labels, const size_t *k,
                                 size_t strata, const wrs_options *options,
                                 struct wrs_fault *fault);
wrs_status wrs_sample_any_keyed(struct wrs_keyed_request request, const wrs_options *options,
                                struct wrs_fault *fault);

#endif
