/* Entries with keys of 128 bits, and their order. */
#ifndef WRS_BASE_ENTRIES_H
#define WRS_BASE_ENTRIES_H

#include "base/sort.h"

struct wrs_entry {
    uint64_t key;
    uint64_t minor; /* orders equal keys */
    size_t payload;
};

static inline bool wrs_entry_before(const struct wrs_entry *a, const struct wrs_entry *b)
{
    return WRS_RARELY(a->key == b->key) ? a->minor < b->minor : a->key < b->key;
}

/* Sets places[j] to the place of the j-th smallest of n entries, for j below `wanted`. Equal
 * entries keep their order. `places` has room for 2n words. */
wrs_status wrs_order_entries(struct wrs_job *job, const struct wrs_sorter *sorter,
                             const struct wrs_entry *entries, size_t n, size_t wanted,
                             uint64_t *places);

#endif
