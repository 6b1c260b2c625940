/* What must be known about the weights before any output is written, and why they were refused. */
#ifndef WRS_WEIGHTS_CHECK_H
#define WRS_WEIGHTS_CHECK_H

#include "weights/weights.h"

/* Checks every value. For log-weights it also sets weights->top to the largest. */
wrs_status wrs_check_all(struct wrs_job *job, struct wrs_weights *weights);

/* Counts the values above `floor`, as the caller gave them, and stops soon after `enough`. */
wrs_status wrs_count_above(struct wrs_job *job, const struct wrs_weights *weights, double floor,
                           size_t enough, size_t *count);

/* WRS_OK if k of the values lie above `floor`, and otherwise WRS_ETOOFEW. */
static inline wrs_status wrs_require_above(struct wrs_job *job, const struct wrs_weights *weights,
                                           double floor, size_t k)
{
    size_t count;
    wrs_status status = wrs_count_above(job, weights, floor, k, &count);
    return status == WRS_OK && count < k ? WRS_ETOOFEW : status;
}

/* Where a refusal lies. The bindings turn this into their messages. */
struct wrs_fault {
    size_t group;     /* the row, group or stratum; 0 for a single sample */
    size_t item;      /* the first invalid value there, or WRS_NONE */
    size_t available; /* how many of its items can be drawn */
};

struct wrs_fault wrs_find_fault(const struct wrs_weights *weights);

#endif
