/* A heap with its largest entry on top, for keeping the k smallest of many. */
#ifndef WRS_BASE_HEAP_H
#define WRS_BASE_HEAP_H

#include "base/bits.h"

struct wrs_entry {
    uint64_t key;
    uint64_t minor; /* orders equal keys */
    size_t payload;
};

static inline bool wrs_entry_before(const struct wrs_entry *a, const struct wrs_entry *b)
{
    return WRS_RARELY(a->key == b->key) ? a->minor < b->minor : a->key < b->key;
}

/* These take an entry's members one by one, so that they travel in registers. A heap of n that is
 * pushed to has room for one more. */
void wrs_heap_push(struct wrs_entry *heap, size_t n, uint64_t key, uint64_t minor, size_t payload);
void wrs_heap_replace_top(struct wrs_entry *heap, size_t n, uint64_t key, uint64_t minor,
                          size_t payload);

/* Removes the top, and leaves a heap of n - 1. */
static inline void wrs_heap_pop(struct wrs_entry *heap, size_t n)
{
    wrs_heap_replace_top(heap, n - 1, heap[n - 1].key, heap[n - 1].minor, heap[n - 1].payload);
}

#endif
