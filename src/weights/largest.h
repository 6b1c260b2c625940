/* The k-th largest of the values, as the caller gave them. */
#ifndef WRS_WEIGHTS_LARGEST_H
#define WRS_WEIGHTS_LARGEST_H

#include "weights/weights.h"

/* Up to this k, a short array needs no sort. */
#define WRS_MOST_INSERTED 8

/* For valid values and k from 1 to n. `maxima` holds each block's largest, or is NULL. */
wrs_status wrs_kth_largest(struct wrs_job *job, const struct wrs_weights *values,
                           const double *maxima, size_t k, double *kth);

#endif
