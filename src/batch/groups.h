/* What many samples in one call are to be. Rows are groups that follow a rule. */
#ifndef WRS_BATCH_GROUPS_H
#define WRS_BATCH_GROUPS_H

#include "weights/request.h"

enum wrs_group_method {
    WRS_AS_PLANNED,
    WRS_ALONE, /* by the routes of a single sample */
    WRS_WHOLE, /* with no draws, since all are wanted and in no random order */
    /* The rest go side by side, through the kernels rows-*.h. */
    WRS_INVERT,
    WRS_TAKE,
    WRS_RANK,
    WRS_CHOOSE
};

struct wrs_batch {
    /* Its weights are the whole array, or have no data if they are equal. For rows, its n and k are
     * those of one. */
    struct wrs_request all;
    const wrs_group *groups; /* NULL for rows */
    size_t count, stride;
    size_t failed;                /* after a failure, the group that is to blame */
    enum wrs_group_method forced; /* for the tests; by default the plan decides */
};

static inline wrs_group wrs_batch_group(const struct wrs_batch *batch, size_t i)
{
    return batch->groups ? batch->groups[i]
                         : (wrs_group){i * batch->stride, batch->all.weights.n, batch->all.k};
}

/* A view of one group's weights. */
static inline struct wrs_weights wrs_batch_weights(const struct wrs_batch *batch, wrs_group group)
{
    const struct wrs_weights *all = &batch->all.weights;
    return (struct wrs_weights){all->data ? wrs_weights_address(all, group.first) : NULL,
                                group.n,
                                all->floats,
                                all->logs,
                                0,
                                NULL};
}

/* What is added to the indices within a group. */
static inline size_t wrs_batch_base(const struct wrs_batch *batch, wrs_group group)
{
    return batch->groups ? group.first : 0;
}

#endif
