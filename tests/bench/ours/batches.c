/* Many samples in one call. */
#include "bench/ours/methods.h"

#define AS_A_SET (WRS_AT_MOST | WRS_ANY_ORDER)

/* clang-format off */
METHOD(rows, EITHER_TYPE(wrs_sample_rows, task->rows, N, N, task->k, INDICES, WITH(0u, 1)))
METHOD(rows_on_two, EITHER_TYPE(wrs_sample_rows, task->rows, N, N, task->k, INDICES, WITH(0u, 2)))
METHOD(rows_replace, EITHER_TYPE(wrs_sample_rows, task->rows, N, N, task->k, INDICES, WITH(WRS_REPLACE, 1)))
METHOD(repeats, EITHER_TYPE(wrs_sample_rows, task->rows, N, 0, task->k, INDICES, NULL))
METHOD(groups, EITHER_TYPE(wrs_sample_groups, N, task->state, task->rows, INDICES, WITH(AS_A_SET, 1)))
METHOD(uniform_groups, must(wrs_sample_groups(rng, NULL, N, task->state, task->rows, INDICES, WITH(AS_A_SET, 1))))
/* clang-format on */

static void list_groups(struct task *task)
{
    wrs_group *list = task->state = must_alloc(task->rows, sizeof *list);
    for (size_t j = 0; j < task->rows; j++)
        list[j] = (wrs_group){(size_t)task->items[2 * j], (size_t)task->items[2 * j + 1], task->k};
}

/* Each stratum's k, and then the labels. */
static void list_strata(struct task *task)
{
    size_t *list = task->state = must_alloc(task->rows + N, sizeof *list);
    for (size_t j = 0; j < task->rows + N; j++)
        list[j] = j < task->rows ? task->k : (size_t)task->items[j - task->rows];
}

static void strata(struct task *task)
{
    const size_t *list = task->state;
    must(wrs_sample_strata(rng, task->weights, list + task->rows, N, list, task->rows, INDICES,
                           WITH(WRS_AT_MOST, 1)));
}

#if SINCE(0, 3)
/* With its chances, which follow the sample. */
static void keyed_strata(struct task *task)
{
    const size_t *list = task->state;
    must(wrs_sample_keyed(wrs_rng_u64(rng), task->weights, NULL, list + task->rows, N, list,
                          task->rows, INDICES, REALS + task->rows * task->k, WITH(WRS_AT_MOST, 1)));
}

static void keyed(struct task *task)
{
    must(wrs_sample_keyed(wrs_rng_u64(rng), task->weights, NULL, NULL, N, &task->k, 1, INDICES,
                          REALS + task->k, NULL));
}
#endif

const struct method our_batches[] = {
    {.name = "rows", rows},
    {.name = "rows-two-threads", rows_on_two},
    {.name = "rows-replace", rows_replace},
    {.name = "repeats", repeats},
    {.name = "groups", groups, list_groups},
    {.name = "uniform-groups", uniform_groups, list_groups},
    {.name = "strata", strata, list_strata},
#if SINCE(0, 3)
    {.name = "keyed-strata", keyed_strata, list_strata},
    {.name = "keyed", keyed},
#endif
    {0},
};
