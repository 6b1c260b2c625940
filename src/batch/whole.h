/* A group that is wanted whole, and in no random order, needs no draws. */
#ifndef WRS_BATCH_WHOLE_H
#define WRS_BATCH_WHOLE_H

#include "batch/groups.h"

/* For n up to k. Returns false if the group has an invalid weight, or is short of items that it
 * must have. */
WRS_INLINE bool wrs_take_whole(const struct wrs_batch *batch, wrs_group group, size_t *out)
{
    const struct wrs_weights *all = &batch->all.weights;
    size_t base = wrs_batch_base(batch, group), taken = all->data ? 0 : group.n;
    bool valid = true;
    for (size_t j = 0; j < group.k; j++)
        out[j] = j < taken ? base + j : WRS_NONE;
    for (size_t i = 0; all->data && i < group.n; i++) {
        double value = wrs_weights_raw(all, group.first + i);
        bool counts = value > wrs_weights_zero(all);
        valid &= (value < HUGE_VAL) & (all->logs | (value >= 0));
        out[taken] = counts ? base + i : WRS_NONE;
        taken += counts;
    }
    return valid && (taken == group.k || batch->all.flags & WRS_AT_MOST);
}

#endif
