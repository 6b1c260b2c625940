/* Allendorf, "Maintaining discrete probability distributions in practice" (2023). An item has an
 * entry in the proposal array for each whole unit of its weight, and one more, at its own index,
 * that is accepted with the chance of the fraction. The unit is the mean weight, and the array is
 * built again when the mean has doubled or halved. It is right up to rounding. */
#include "bench/textbook/common.h"

#include <stdlib.h>

#define NONE UINT32_MAX

static struct proposals {
    size_t n, used;
    double total, built_total, per_unit;
    struct item {
        double weight;
        uint32_t wholes, newest;
    } * items;
    struct entry {
        uint32_t owner, chance; /* out of 2^32 */
    } * fractions, *wholes;     /* one array, so that a draw need not ask which it has hit */
    struct link {
        uint32_t older, newer;
    } * links; /* an item's entries are a list */
} array;

static inline void push_entry(uint32_t i)
{
    uint32_t entry = (uint32_t)array.used++, older = array.items[i].newest;
    array.wholes[entry] = (struct entry){i, UINT32_MAX};
    array.links[entry] = (struct link){older, NONE};
    if (older != NONE)
        array.links[older].newer = entry;
    array.items[i].newest = entry;
}

/* The array's last entry fills the hole. */
static inline void pop_entry(uint32_t i)
{
    uint32_t hole = array.items[i].newest, last = (uint32_t)--array.used;
    uint32_t older = array.items[i].newest = array.links[hole].older;
    if (older != NONE)
        array.links[older].newer = NONE;
    if (hole == last)
        return;
    uint32_t owner = array.wholes[hole].owner = array.wholes[last].owner;
    struct link link = array.links[hole] = array.links[last];
    if (link.older != NONE)
        array.links[link.older].newer = hole;
    *(link.newer == NONE ? &array.items[owner].newest : &array.links[link.newer].older) = hole;
}

static inline void fit_entries(uint32_t i)
{
    struct item *item = array.items + i;
    int64_t fixed = (int64_t)(item->weight * array.per_unit * 0x1p32);
    uint32_t wholes = (uint32_t)(fixed >> 32), had = item->wholes;
    array.fractions[i] = (struct entry){i, (uint32_t)fixed};
    item->wholes = wholes;
    for (; had < wholes; had++)
        push_entry(i);
    for (; had > wholes; had--)
        pop_entry(i);
}

static void build(void)
{
    double total = 0;
    for (size_t i = 0; i < array.n; i++)
        total += array.items[i].weight;
    array.total = array.built_total = total;
    array.per_unit = (double)array.n / total;
    array.used = 0;
    for (uint32_t i = 0; i < array.n; i++) {
        array.items[i] = (struct item){array.items[i].weight, 0, NONE};
        fit_entries(i);
    }
}

/* One word gives the entry and the chance. */
static inline size_t draw(void)
{
    for (;;) {
        uint64_t bits = word();
        struct entry entry = array.fractions[(bits >> 32) * (array.n + array.used) >> 32];
        if ((uint32_t)bits < entry.chance)
            return entry.owner;
    }
}

static inline void update(size_t i, double weight)
{
    array.total += weight - array.items[i].weight;
    array.items[i].weight = weight;
    if (array.total > 2 * array.built_total || 2 * array.total < array.built_total)
        build();
    else
        fit_entries((uint32_t)i);
}

static void prepare(struct task *task)
{
    array = (struct proposals){.n = N,
                               .items = must_alloc(N, sizeof *array.items),
                               .fractions = must_alloc(3 * N + 1, sizeof *array.fractions),
                               .links = must_alloc(2 * N + 1, sizeof *array.links)};
    array.wholes = array.fractions + N;
    for (size_t i = 0; i < N; i++)
        array.items[i].weight = task->weights[i];
    build();
}

static void finish(struct task *task)
{
    (void)task;
    free(array.items);
    free(array.fractions);
    free(array.links);
}

static void draws(struct task *task)
{
    for (size_t j = 0; j < task->k; j++)
        task->out[j] = draw();
}

static void steps(struct task *task)
{
    for (size_t step = 0; step < task->k; step++) {
        task->out[step] = draw();
        update(scattered_item(task), next_weight(task));
    }
}

static void replay(struct task *task)
{
    draws(task);
    for (size_t j = 0; j < task->k; j++)
        update((size_t)task->out[j], next_weight(task));
}

const struct method textbook_proposals[] = {
    {"proposal-draws", draws, prepare, finish},
    {"proposal-steps", steps, prepare, finish},
    {"proposal-replay", replay, prepare, finish},
    {0},
};
