/* Ascending order for a finished sample. */
#ifndef WRS_SAMPLE_ASCENDING_H
#define WRS_SAMPLE_ASCENDING_H

#include "base/job.h"

wrs_status wrs_sort_indices(struct wrs_job *job, size_t *indices, size_t k);

/* The same for distinct indices below n, in O(n / 64 + k) time and n / 8 bytes. */
wrs_status wrs_sort_distinct(struct wrs_job *job, size_t *indices, size_t k, size_t n);

/* Sets the bit of each index. */
wrs_status wrs_mark(struct wrs_job *job, size_t *indices, size_t k, uint64_t *set);

#endif
