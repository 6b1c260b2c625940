/* One sample, or one token, from one array. */
#include "bench/ours/methods.h"

/* clang-format off */
LIKE_SAMPLE(sample, wrs_sample)
LIKE_SAMPLE(exprank, wrs_sample_exprank)
LIKE_SAMPLE(gumbel, wrs_sample_gumbel)
LIKE_SAMPLE(expj, wrs_sample_expj)
LIKE_SAMPLE(sumheap, wrs_sample_sumheap)
LIKE_SAMPLE(reject, wrs_sample_reject)
METHOD(with, EITHER_TYPE(wrs_sample_with, N, task->k, INDICES, WITH(0u, 1)))
METHOD(two_threads, EITHER_TYPE(wrs_sample_with, N, task->k, INDICES, WITH(0u, 2)))
METHOD(replace, EITHER_TYPE(wrs_sample_with, N, task->k, INDICES, WITH(WRS_REPLACE, 1)))
METHOD(replace_ascending, EITHER_TYPE(wrs_sample_with, N, task->k, INDICES, WITH(WRS_REPLACE | WRS_ASCENDING, 1)))
METHOD(ascending, EITHER_TYPE(wrs_sample_with, N, task->k, INDICES, WITH(WRS_ASCENDING, 1)))
METHOD(any_order, EITHER_TYPE(wrs_sample_with, N, task->k, INDICES, WITH(WRS_ANY_ORDER, 1)))
/* clang-format on */

static void tokens(struct task *task)
{
    const double *set = task->settings;
    wrs_filter filter = {set[0], (size_t)set[1], set[2], set[3]};
    for (size_t row = 0; row < task->rows; row++)
        must(wrs_sample_token(rng, task->floats + row * N, N, &filter, INDICES + row));
}

const struct method our_arrays[] = {
    {.name = "sample", sample},       {.name = "exprank", exprank},
    {.name = "gumbel", gumbel},       {.name = "expj", expj},
    {.name = "sumheap", sumheap},     {.name = "reject", reject},
    {.name = "with", with},           {.name = "two-threads", two_threads},
    {.name = "replace", replace},     {.name = "replace-ascending", replace_ascending},
    {.name = "ascending", ascending}, {.name = "any-order", any_order},
    {.name = "token", tokens},        {0},
};
