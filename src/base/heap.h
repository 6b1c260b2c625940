/* A heap with its largest entry on top, for keeping the k smallest of many. */
#ifndef WRS_BASE_HEAP_H
#define WRS_BASE_HEAP_H

#include "base/entries.h"

/* Makes a heap of n entries in any order. */
void wrs_heap_build(struct wrs_entry *heap, size_t n);

/* The entry's members travel in registers, which a struct of three words would not. */
void wrs_heap_sift(struct wrs_entry *heap, size_t n, uint64_t key, uint64_t minor, size_t payload);

static inline void wrs_heap_replace_top(struct wrs_entry *heap, size_t n, struct wrs_entry entry)
{
    wrs_heap_sift(heap, n, entry.key, entry.minor, entry.payload);
}

/* Adds to a heap of n, which has room for one more. */
void wrs_heap_push(struct wrs_entry *heap, size_t n, uint64_t key, uint64_t minor, size_t payload);

/* Removes the top, and leaves a heap of n - 1. */
struct wrs_entry wrs_heap_pop(struct wrs_entry *heap, size_t n);

#endif
