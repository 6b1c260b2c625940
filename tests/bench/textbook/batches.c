/* Loops over rows, groups and strata. One array is a single row. */
#include "bench/textbook/keys.h"

/* The state is a heap, and then room for a row. */
static void prepare(struct task *task)
{
    task->state = must_alloc(2 * task->k + N, sizeof(double));
}

static double *row_room(const struct task *task)
{
    return (double *)task->state + 2 * task->k;
}

static const double *row_of(const struct task *task, size_t row)
{
    if (!task->floats)
        return task->weights + row * N;
    const float *values = task->floats + row * N;
    double *weights = row_room(task);
    float top = values[0];
    for (size_t i = 0, n = N; i < n && task->are_logs; i++)
        top = values[i] > top ? values[i] : top;
    for (size_t i = 0, n = N; i < n; i++)
        weights[i] = (double)(task->are_logs ? expf(values[i] - top) : values[i]);
    return weights;
}

static void rows_by_keys(struct task *task)
{
    for (size_t row = 0; row < task->rows; row++) {
        fill_by_keys(task->state, task->k, row_of(task, row), N);
        sort_heap(task->state, task->k, task->out + row * task->k);
    }
}

static void rows_by_jumps(struct task *task)
{
    for (size_t row = 0; row < task->rows; row++) {
        fill_by_jumps(task->state, task->k, row_of(task, row), N);
        sort_heap(task->state, task->k, task->out + row * task->k);
    }
}

static size_t scan(const double *weights, size_t n)
{
    double point = uniform() * total_of(weights, n);
    size_t i = 0;
    while (i + 1 < n && (point -= weights[i]) >= 0)
        i++;
    return i;
}

/* The definition: add up, scan, remove, and again. It needs `room` for n if k > 1. */
static void scan_and_remove(const double *weights, size_t n, size_t k, double *room, uint64_t *out)
{
    out[0] = scan(weights, n);
    if (k > 1 && weights != room)
        memcpy(room, weights, n * sizeof *room);
    for (size_t j = 1; j < k; j++) {
        room[out[j - 1]] = 0;
        out[j] = scan(room, n);
    }
}

static void rows_by_scans(struct task *task)
{
    for (size_t row = 0; row < task->rows; row++)
        scan_and_remove(row_of(task, row), N, task->k, row_room(task), task->out + row * task->k);
}

static void repeats(struct task *task)
{
    running_totals(task->weights, N, task->state);
    for (uint64_t *out = task->out; out < task->out + task->outputs; out += task->k)
        for (size_t j = 0; j < task->k; j += !holds(out, j, out[j]))
            out[j] = draw_from_totals(task->state, N);
}

static void floyd(size_t first, size_t n, size_t k, uint64_t *out)
{
    for (size_t j = 0; j < k; j++) {
        uint64_t item = first + below(n - k + j + 1);
        out[j] = holds(out, j, item) ? first + n - k + j : item;
    }
}

enum way {
    UNWEIGHTED,
    KEYS,
    JUMPS,
    SCANS /* in groups that are short enough */
};

/* Each group's sample is a set, so a group of k or fewer needs no draws. */
static inline void groups(struct task *task, enum way way)
{
    struct keyed *heap = task->state;
    for (size_t group = 0, k = task->k; group < task->rows; group++) {
        size_t first = (size_t)task->items[2 * group], n = (size_t)task->items[2 * group + 1];
        const double *weights = task->weights + first;
        uint64_t *out = task->out + group * k;
        if (n <= k) {
            for (size_t j = 0; j < k; j++)
                out[j] = j < n && (way == UNWEIGHTED || weights[j] > 0) ? first + j : UINT64_MAX;
        } else if (way == UNWEIGHTED) {
            floyd(first, n, k, out);
        } else if (way == SCANS && n < 20 * k) {
            scan_and_remove(weights, n, k, row_room(task), out);
            for (size_t j = 0; j < k; j++)
                out[j] += first;
        } else {
            (way == KEYS ? fill_by_keys : fill_by_jumps)(heap, k, weights, n);
            for (size_t j = 0; j < k; j++)
                out[j] = first + heap[j].item;
        }
    }
}

static void uniform_groups(struct task *task)
{
    groups(task, UNWEIGHTED);
}

static void groups_by_keys(struct task *task)
{
    groups(task, KEYS);
}

static void groups_by_jumps(struct task *task)
{
    groups(task, JUMPS);
}

static void groups_by_scans(struct task *task)
{
    groups(task, SCANS);
}

/* One pass, with a heap for each stratum. */
static void strata(struct task *task)
{
    struct keyed *heaps = task->state;
    size_t k = task->k;
    for (size_t j = 0; j < task->outputs; j++)
        heaps[j] = (struct keyed){INFINITY, UINT64_MAX};
    for (size_t i = 0; i < N; i++) {
        struct keyed *heap = heaps + task->items[i] * k;
        double key = -log(uniform()) / task->weights[i];
        if (key < heap[0].key)
            sift_down(heap, k, 0, (struct keyed){key, i});
    }
    for (size_t j = 0; j < task->outputs; j++)
        task->out[j] = heaps[j].item;
}

const struct method textbook_batches[] = {
    {.name = "keys", rows_by_keys, prepare},
    {.name = "jumps", rows_by_jumps, prepare},
    {.name = "scan", rows_by_scans, prepare},
    {.name = "repeats", repeats, make_room},
    {.name = "uniform-groups", uniform_groups},
    {.name = "groups-keys", groups_by_keys, prepare},
    {.name = "groups-jumps", groups_by_jumps, prepare},
    {.name = "groups-scan", groups_by_scans, prepare},
    {.name = "strata", strata, make_room},
    {0},
};
