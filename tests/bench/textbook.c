#include "bench/textbook.h"

#include "support/stats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state[4] = {1, 2, 3, 4};

static double uniform(void)
{
    return (double)(int64_t)(peer_word(state) >> 11) * 0x1p-53 + 0x1p-54;
}

#ifdef __x86_64__
#define WIDEST __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST
#endif

/* Or-ing the bits has no latency to speak of, and the compiler gives it the widest vectors. */
WIDEST static uint64_t read_all(const double *weights, size_t n)
{
    enum {
        WIDTH = 32
    };
    uint64_t seen[WIDTH] = {0}, bits, all = 0;
    for (size_t i = 0; i + WIDTH <= n; i += WIDTH)
#pragma GCC unroll 32
        for (size_t j = 0; j < WIDTH; j++) {
            memcpy(&bits, &weights[i + j], sizeof bits);
            seen[j] |= bits;
        }
    for (size_t j = 0; j < WIDTH; j++)
        all |= seen[j];
    return all;
}

void read_array(struct task *task)
{
    task->out[0] = read_all(task->weights, (size_t)task->n);
}

void read_stream(struct task *task)
{
    for (uint64_t seen = 0; seen < task->n; seen += STREAM_BATCH) {
        task->out[0] |= read_all(task->weights, STREAM_BATCH);
        __asm__ volatile("" : : : "memory"); /* or the compiler may read the batch just once */
    }
}

struct keyed {
    double key;
    uint64_t item;
};

static void sift_down(struct keyed *heap, size_t size, size_t hole, struct keyed entry)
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

/* Fills a heap with the first k positive items, and returns the index after them. */
static size_t start_heap(const struct task *task, struct keyed *heap)
{
    size_t i = 0;
    for (size_t size = 0; size < task->k; i++)
        if (task->weights[i] > 0)
            heap[size++] = (struct keyed){-log(uniform()) / task->weights[i], i};
    for (size_t root = task->k / 2; root-- > 0;)
        sift_down(heap, task->k, root, heap[root]);
    return i;
}

static void finish_heap(const struct task *task, struct keyed *heap)
{
    for (size_t size = task->k; size-- > 0;) {
        task->out[size] = heap[0].item;
        sift_down(heap, size, 0, heap[size]);
    }
    free(heap);
}

void textbook_keys(struct task *task)
{
    struct keyed *heap = must_alloc(task->k, sizeof *heap);
    for (size_t i = start_heap(task, heap); i < task->n; i++) {
        double key = -log(uniform()) / task->weights[i];
        if (key < heap[0].key)
            sift_down(heap, task->k, 0, (struct keyed){key, i});
    }
    finish_heap(task, heap);
}

/* Goes round the array of `length` weights until it has seen n. */
static void jumps(const struct task *task, size_t length)
{
    const double *weights = task->weights;
    struct keyed *heap = must_alloc(task->k, sizeof *heap);
    size_t i = start_heap(task, heap);
    double jump = -log(uniform()) / heap[0].key;
    for (uint64_t first = 0; first < task->n; first += length, i = 0)
        for (; i < length; i++) {
            if ((jump -= weights[i]) >= 0)
                continue;
            double key = -log1p(uniform() * expm1(-weights[i] * heap[0].key)) / weights[i];
            sift_down(heap, task->k, 0, (struct keyed){key, first + i});
            jump = -log(uniform()) / heap[0].key;
        }
    finish_heap(task, heap);
}

void textbook_jumps(struct task *task)
{
    jumps(task, (size_t)task->n);
}

void textbook_stream(struct task *task)
{
    jumps(task, STREAM_BATCH);
}

/* A binary sum tree in an array, its leaves from n on. */
void tree_prepare(struct task *task)
{
    size_t n = (size_t)task->n;
    double *tree = task->state = must_alloc(2 * n, sizeof *tree);
    memcpy(tree + n, task->weights, n * sizeof *tree);
    for (size_t node = n; --node > 0;)
        tree[node] = tree[2 * node] + tree[2 * node + 1];
}

void tree_steps(struct task *task)
{
    static size_t turn;
    double *tree = task->state;
    for (size_t step = 0, n = (size_t)task->n, node; step < task->k; step++) {
        double point = uniform() * tree[1];
        for (node = 1; node < n;) {
            node *= 2;
            if (point >= tree[node])
                point -= tree[node++];
        }
        task->out[step] = node - n;
        double weight = next_update(task, &turn, &node);
        for (tree[node += n] = weight; node /= 2;)
            tree[node] = tree[2 * node] + tree[2 * node + 1];
    }
}

void free_state(struct task *task)
{
    free(task->state);
}
