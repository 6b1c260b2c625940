/* What many samples in one call are to be. Rows are groups that follow a rule. */
#ifndef WRS_BATCH_BATCH_H
#define WRS_BATCH_BATCH_H

#include "weights/request.h"

struct wrs_batch {
    /* Its weights are the whole array, or have no data if they are equal. For rows, its n and k are
     * those of one. */
    struct wrs_request all;
    const wrs_group *groups; /* NULL for rows */
    size_t count, stride;
};

static inline wrs_group wrs_batch_group(const struct wrs_batch *batch, size_t i)
{
    return batch->groups ? batch->groups[i]
                         : (wrs_group){i * batch->stride, batch->all.weights.n, batch->all.k};
}

/* What is added to the indices within a group. */
static inline size_t wrs_batch_base(const struct wrs_batch *batch, wrs_group group)
{
    return batch->groups ? group.first : 0;
}

#endif
