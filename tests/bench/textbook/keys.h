/* Efraimidis and Spirakis's samplers: the k smallest keys in a binary heap, with a key for every
 * item or by exponential jumps. */
#ifndef BENCH_TEXTBOOK_KEYS_H
#define BENCH_TEXTBOOK_KEYS_H

#include "bench/textbook/common.h"

struct keyed {
    double key;
    uint64_t item;
};

static inline void sift_down(struct keyed *heap, size_t size, size_t hole, struct keyed entry)
{
    for (size_t child; (child = 2 * hole + 1) < size; hole = child) {
        if (child + 1 < size && heap[child + 1].key > heap[child].key)
            child++;
        if (heap[child].key <= entry.key)
            break;
        heap[hole] = heap[child];
    }
    heap[hole] = entry;
}

static inline void make_heap(struct keyed *heap, size_t k)
{
    for (size_t root = k / 2; root-- > 0;)
        sift_down(heap, k, root, heap[root]);
}

/* Fills a heap with the first k positive items, and returns the index after them. */
static inline size_t start_heap(struct keyed *heap, size_t k, const double *weights)
{
    size_t i = 0;
    for (size_t size = 0; size < k; i++)
        if (weights[i] > 0)
            heap[size++] = (struct keyed){-log(uniform()) / weights[i], i};
    make_heap(heap, k);
    return i;
}

static inline void sort_heap(struct keyed *heap, size_t k, uint64_t *out)
{
    for (size_t size = k; size-- > 0;) {
        out[size] = heap[0].item;
        sift_down(heap, size, 0, heap[size]);
    }
}

static inline void fill_by_keys(struct keyed *heap, size_t k, const double *weights, size_t n)
{
    for (size_t i = start_heap(heap, k, weights); i < n; i++) {
        double key = -log(uniform()) / weights[i];
        if (key < heap[0].key)
            sift_down(heap, k, 0, (struct keyed){key, i});
    }
}

static inline void fill_by_jumps(struct keyed *heap, size_t k, const double *weights, size_t n)
{
    size_t i = start_heap(heap, k, weights);
    if (i == n)
        return;
    for (double jump = -log(uniform()) / heap[0].key; i < n; i++) {
        if ((jump -= weights[i]) >= 0)
            continue;
        double key = -log1p(uniform() * expm1(-weights[i] * heap[0].key)) / weights[i];
        sift_down(heap, k, 0, (struct keyed){key, i});
        jump = -log(uniform()) / heap[0].key;
    }
}

#endif
