/* Bottom-up sifting (Floyd 1964; Wegener 1993): a new entry nearly always belongs near the
 * bottom, so the hole goes all the way down without a branch and the entry climbs back. */
#include "base/heap.h"

static void sift(struct wrs_entry *heap, size_t n, size_t root, struct wrs_entry entry)
{
    size_t hole = root;
    for (size_t child; (child = 2 * hole + 1) < n; hole = child) {
        if (child + 1 < n)
            child += wrs_entry_before(&heap[child], &heap[child + 1]);
        heap[hole] = heap[child];
    }
    for (; hole > root && wrs_entry_before(&heap[(hole - 1) / 2], &entry); hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = entry;
}

void wrs_heap_build(struct wrs_entry *heap, size_t n)
{
    for (size_t root = n / 2; root-- > 0;)
        sift(heap, n, root, heap[root]);
}

void wrs_heap_replace_top(struct wrs_entry *heap, size_t n, struct wrs_entry entry)
{
    sift(heap, n, 0, entry);
}

struct wrs_entry wrs_heap_pop(struct wrs_entry *heap, size_t n)
{
    struct wrs_entry top = heap[0];
    sift(heap, n - 1, 0, heap[n - 1]);
    return top;
}
