#include "bench/textbook/keys.h"

static void prepare(struct task *task)
{
    task->state = must_alloc(task->k, sizeof(struct keyed));
}

static void jumps(struct task *task)
{
    fill_by_jumps(task->state, task->k, task->weights, N);
    sort_heap(task->state, task->k, task->out);
}

/* Its sample is a set: the order is not random. */
static void algorithm_r(struct task *task)
{
    for (uint64_t id = 0, n = task->n, k = task->k; id < n; id++) {
        uint64_t slot = id < k ? id : below(id + 1);
        if (slot < k)
            task->out[slot] = id;
    }
}

/* Li, "Reservoir-sampling algorithms of time complexity O(n(1 + log(N/n)))" (1994). A set too. */
static void algorithm_l(struct task *task)
{
    uint64_t k = task->k, id = 0;
    for (; id < k; id++)
        task->out[id] = id;
    double per_k = 1 / (double)k, largest_key = 1;
    for (;; id++) {
        largest_key *= exp(log(uniform()) * per_k);
        id += (uint64_t)(int64_t)(log(uniform()) / log(1 - largest_key));
        if (id >= task->n)
            return;
        task->out[below(k)] = id;
    }
}

const struct method textbook_streams[] = {
    {.name = "jumps-stream", jumps, prepare},
    {.name = "algorithm-r", algorithm_r},
    {.name = "algorithm-l", algorithm_l},
    {0},
};
