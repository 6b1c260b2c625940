/* Bottom-up sifting (Floyd 1964; Wegener 1993): a new entry nearly always belongs near the
 * bottom, so the hole goes all the way down without a branch and the entry climbs back. Each step
 * waits for the one before, and four children to a node make half as many steps as two. */
#include "base/heap.h"

#include "base/alloc.h"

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

WRS_INLINE void climb(struct wrs_entry *heap, size_t root, size_t hole, struct wrs_entry entry)
{
    for (; hole > root && wrs_entry_before(&heap[(hole - 1) / FAN], &entry);
         hole = (hole - 1) / FAN)
        heap[hole] = heap[(hole - 1) / FAN];
    heap[hole] = entry;
}

WRS_INLINE void sift(struct wrs_entry *heap, size_t n, size_t root, struct wrs_entry entry)
{
    size_t hole = root;
    for (size_t first, child; (first = FAN * hole + 1) < n; hole = child) {
        WRS_UNROLL(8)
        for (size_t bytes = 0; bytes < sizeof *heap * FAN * FAN; bytes += WRS_CACHE_LINE)
            wrs_prefetch_ahead(heap, (FAN * first + 1) * sizeof *heap + bytes);
        child = largest_child(heap, n, first);
        heap[hole] = heap[child];
    }
    climb(heap, root, hole, entry);
}

void wrs_heap_build(struct wrs_entry *heap, size_t n)
{
    for (size_t root = wrs_divide_up(n, FAN); root-- > 0;)
        sift(heap, n, root, heap[root]);
}

void wrs_heap_sift(struct wrs_entry *heap, size_t n, uint64_t key, uint64_t minor, size_t payload)
{
    sift(heap, n, 0, (struct wrs_entry){key, minor, payload});
}

void wrs_heap_push(struct wrs_entry *heap, size_t n, uint64_t key, uint64_t minor, size_t payload)
{
    climb(heap, 0, n, (struct wrs_entry){key, minor, payload});
}

struct wrs_entry wrs_heap_pop(struct wrs_entry *heap, size_t n)
{
    struct wrs_entry top = heap[0];
    wrs_heap_replace_top(heap, n - 1, heap[n - 1]);
    return top;
}
