/* Every choice between the methods of a batch. `make crossovers` measures the thresholds. */
#ifndef WRS_BATCH_PLAN_H
#define WRS_BATCH_PLAN_H

#include "batch/groups.h"

/* Inline, since a short group takes only a few nanoseconds. */
WRS_INLINE enum wrs_group_method wrs_plan_group(const struct wrs_batch *batch, wrs_group group)
{
    size_t n = group.n, k = group.k;
    unsigned flags = batch->all.flags;
    if (WRS_RARELY(batch->forced))
        return batch->forced;
    if (n == 0 || k == 0 || WRS_RARELY(k > n && !(flags & (WRS_REPLACE | WRS_AT_MOST))))
        return WRS_ALONE;
    if (n <= k && k <= WRS_SHORT_ROW && !(flags & WRS_REPLACE) &&
        flags & (WRS_ANY_ORDER | WRS_ASCENDING))
        return WRS_WHOLE;
    if (!batch->all.weights.data)
        return k <= WRS_SHORT_SAMPLE && n <= WRS_MOST_EQUAL ? WRS_CHOOSE : WRS_ALONE;
    /* Inversion in lanes compares every running total with every point. */
    if (k == 1 || flags & WRS_REPLACE)
        return n <= WRS_MOST_INVERTED_ROW && k <= WRS_SHORT_SAMPLE && k * n <= 1400 ? WRS_INVERT
                                                                                    : WRS_ALONE;
    return n > WRS_SHORT_ROW ? WRS_ALONE : k <= n / 2 ? WRS_TAKE : WRS_RANK;
}

/* For rows that share their weights: whether all their draws are independent, and so one sample. */
static inline bool wrs_plan_one_sample(const struct wrs_batch *batch)
{
    return batch->count > 1 &&
           (batch->all.k == 1 || (batch->all.k > 1 && batch->all.flags & WRS_REPLACE));
}

/* Or whether they repay the few readings that a shared table takes. Rows that go side by side are
 * faster than that table, unless k is small. */
static inline bool wrs_plan_shared_table(const struct wrs_batch *batch)
{
    size_t n = batch->all.weights.n, k = batch->all.k;
    return batch->count >= 8 && k > 0 && n > 32 && k <= n / (n <= WRS_SHORT_ROW ? 16 : 6);
}

#endif
