/* Samplers that are built once. */
#include "bench/ours/methods.h"
#include "support/dynamic.h"

#include <stdlib.h>

static wrs_alias *alias;
static struct dynamic table;

/* clang-format off */
METHOD(alias_prepare, must(wrs_alias_new(&alias, task->weights, N)))
METHOD(alias_finish, (void)task; wrs_alias_free(alias))
METHOD(alias_build, alias_prepare(task); alias_finish(task))
METHOD(alias_fill, must(wrs_alias_fill(rng, alias, task->k, INDICES)))
METHOD(alias_draws, for (size_t j = 0; j < task->k; j++) task->out[j] = wrs_alias_draw(rng, alias))
METHOD(table_prepare, must(NEW(table, task->weights, N)); task->state = must_alloc(task->k, sizeof(double)))
METHOD(heap_prepare, table.is_levels = false; table_prepare(task))
METHOD(levels_prepare, table.is_levels = true; table_prepare(task))
METHOD(table_finish, ASK(free, table); free(task->state))
METHOD(fill, must(DRAW_MANY(fill, rng, table, task->k, INDICES)))
METHOD(draws, for (size_t j = 0; j < task->k; j++) task->out[j] = DRAW(rng, table))
/* clang-format on */

static void steps(struct task *task)
{
    for (size_t step = 0; step < task->k; step++) {
        task->out[step] = DRAW(rng, table);
        if (CALL(set, table, scattered_item(task), next_weight(task)) != WRS_OK)
            abort();
    }
}

static void replay(struct task *task)
{
    double *priorities = task->state;
    fill(task);
    for (size_t j = 0; j < task->k; j++)
        priorities[j] = next_weight(task);
    must(CALL(set_many, table, INDICES, priorities, task->k));
}

const struct method our_tables[] = {
    {.name = "alias-build", alias_build},
    {"alias-fill", alias_fill, alias_prepare, alias_finish},
    {"alias-draw", alias_draws, alias_prepare, alias_finish},
    {"sumheap-fill", fill, heap_prepare, table_finish},
    {"sumheap-steps", steps, heap_prepare, table_finish},
    {"sumheap-replay", replay, heap_prepare, table_finish},
    {"levels-fill", fill, levels_prepare, table_finish},
    {"levels-draw", draws, levels_prepare, table_finish},
    {"levels-steps", steps, levels_prepare, table_finish},
    {"levels-replay", replay, levels_prepare, table_finish},
    {0},
};
