/* Bottom-up sifting (Floyd 1964; Wegener 1993): a new entry nearly always belongs near the
 * bottom, so the hole goes all the way down without a branch and the entry climbs back. Each step
 * waits for the one before, and four children to a node make half as many steps as two. */
#include "base/heap.h"

#define FAN 4

WRS_INLINE size_t larger(const struct wrs_entry *heap, size_t a, size_t b)
{
    return (size_t)wrs_either(wrs_entry_before(heap + a, heap + b), b, a);
}

WRS_INLINE size_t largest_child(const struct wrs_entry *heap, size_t n, size_t first)
{
    const struct wrs_entry *child = heap + first;
    if (first + FAN > n)
        return larger(heap, larger(heap, first, wrs_min(first + 1, n - 1)), n - 1);
    return larger(heap, first + wrs_entry_before(child, child + 1),
                  first + 2 + wrs_entry_before(child + 2, child + 3));
}

void wrs_heap_push(struct wrs_entry *heap, size_t n, uint64_t key, uint64_t minor, size_t payload)
{
    const struct wrs_entry entry = {key, minor, payload};
    for (; n > 0 && wrs_entry_before(&heap[(n - 1) / FAN], &entry); n = (n - 1) / FAN)
        heap[n] = heap[(n - 1) / FAN];
    heap[n] = entry;
}

void wrs_heap_replace_top(struct wrs_entry *heap, size_t n, uint64_t key, uint64_t minor,
                          size_t payload)
{
    size_t hole = 0;
    for (size_t child; FAN * hole + 1 < n; hole = child) {
        child = largest_child(heap, n, FAN * hole + 1);
        heap[hole] = heap[child];
    }
    wrs_heap_push(heap, hole, key, minor, payload);
}
