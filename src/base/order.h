/* The order of pairs of words. */
#ifndef WRS_BASE_ORDER_H
#define WRS_BASE_ORDER_H

#include "base/sort.h"

/* Pair i is (keys[i], minors[i]). The minor orders equal keys. */
struct wrs_pairs {
    uint64_t *keys, *minors;
    size_t size;
};

WRS_INLINE bool wrs_before_pair(uint64_t key, uint64_t minor, const struct wrs_pairs *pairs,
                                size_t i)
{
    return WRS_RARELY(key == pairs->keys[i]) ? minor < pairs->minors[i] : key < pairs->keys[i];
}

/* Sorts n rising indices by their pairs; equal pairs keep their order. `spare` and failure are as
 * in wrs_sort. */
wrs_status wrs_order(struct wrs_job *job, const struct wrs_sorter *sorter,
                     const struct wrs_pairs *pairs, uint64_t *indices, uint64_t *spare, size_t n);

/* Lists all the pairs in order. `indices` has room for twice as many. */
wrs_status wrs_order_all(struct wrs_job *job, const struct wrs_sorter *sorter,
                         const struct wrs_pairs *pairs, uint64_t *indices);

#endif
