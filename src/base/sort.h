/* Sorting of 64-bit words. */
#ifndef WRS_BASE_SORT_H
#define WRS_BASE_SORT_H

#include "base/job.h"

/* The most words that the vector kernel sorts; they and their counters fit in the L2 cache. */
#define WRS_CACHED_WORDS 16384

struct wrs_range {
    uint64_t low, high;
};

static inline struct wrs_range wrs_range_join(struct wrs_range a, struct wrs_range b)
{
    return (struct wrs_range){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

/* The inner loops, which kernels/ supplies for the CPU. */
struct wrs_sorter {
    struct wrs_range (*range)(const uint64_t *words, size_t n);
    /* Overwrites both arrays; `result` is one of them. */
    void (*sort_in_cache)(uint64_t *words, uint64_t *spare, size_t n, uint64_t *result);
};

/* For qsort. */
int wrs_compare_words(const void *a, const void *b);

/* A packed word is a key's leading bits above an index. Returns the end of the run of sorted
 * packed words, from `start` on, that differ only in their index. */
static inline size_t wrs_end_of_tie(const uint64_t *words, size_t start, size_t n,
                                    uint64_t index_mask)
{
    size_t end = start + 1;
    while (end < n && WRS_RARELY((words[end] ^ words[start]) <= index_mask))
        end++;
    return end;
}

/* Sorts words[0..n-1]. `spare` has room for n more. If it is NULL, or memory runs out, qsort does
 * the work, so only a cancel makes this fail. */
wrs_status wrs_sort(struct wrs_job *job, const struct wrs_sorter *sorter, uint64_t *words,
                    uint64_t *spare, size_t n);

#endif
