/* What must be known about the weights before any output is written. */
#ifndef WRS_WEIGHTS_SUPPLY_H
#define WRS_WEIGHTS_SUPPLY_H

#include "weights/weights.h"

/* Checks plain weights from the start until k positive ones have been seen. Only WRS_ETOOFEW
 * says that all are valid, so k = SIZE_MAX checks them all. */
wrs_status wrs_require_positive(struct wrs_job *job, const struct wrs_weights *weights, size_t k);

/* Checks all log-weights, and sets weights->top. */
wrs_status wrs_find_top(struct wrs_job *job, struct wrs_weights *weights);

/* WRS_OK if at least k of the values, as the caller gave them, lie above `floor`, else WRS_ETOOFEW.
 */
wrs_status wrs_require_above(struct wrs_job *job, const struct wrs_weights *weights, double floor,
                             size_t k);

/* Counts the valid weights that are positive, or the log-weights that are finite. */
wrs_status wrs_count_supply(struct wrs_job *job, const struct wrs_weights *weights, size_t *count);

#endif
