/* Running totals for fixed weights, and a binary sum tree for changing ones. */
#include "bench/textbook/common.h"

static void totals_prepare(struct task *task)
{
    make_room(task);
    running_totals(task->weights, N, task->state);
}

static void search(struct task *task)
{
    for (size_t j = 0; j < task->k; j++)
        task->out[j] = draw_from_totals(task->state, N);
}

static void replace(struct task *task)
{
    running_totals(task->weights, N, task->state);
    search(task);
}

/* The leaves lie from n on. */
static void tree_prepare(struct task *task)
{
    make_room(task);
    double *tree = task->state;
    memcpy(tree + N, task->weights, N * sizeof *tree);
    for (size_t node = N; --node > 0;)
        tree[node] = tree[2 * node] + tree[2 * node + 1];
}

static size_t tree_draw(const double *tree, size_t n)
{
    double point = uniform() * tree[1];
    size_t node = 1;
    while (node < n) {
        node *= 2;
        if (point >= tree[node])
            point -= tree[node++];
    }
    return node - n;
}

static void tree_set(double *tree, size_t node, double weight)
{
    for (tree[node] = weight; node /= 2;)
        tree[node] = tree[2 * node] + tree[2 * node + 1];
}

static void tree_steps(struct task *task)
{
    for (size_t step = 0; step < task->k; step++) {
        task->out[step] = tree_draw(task->state, N);
        tree_set(task->state, N + scattered_item(task), next_weight(task));
    }
}

static void tree_replay(struct task *task)
{
    for (size_t j = 0; j < task->k; j++)
        task->out[j] = tree_draw(task->state, N);
    for (size_t j = 0; j < task->k; j++)
        tree_set(task->state, N + (size_t)task->out[j], next_weight(task));
}

const struct method textbook_tables[] = {
    {.name = "search", search, totals_prepare},
    {.name = "replace", replace, make_room},
    {.name = "tree-steps", tree_steps, tree_prepare},
    {.name = "tree-replay", tree_replay, tree_prepare},
    {0},
};
