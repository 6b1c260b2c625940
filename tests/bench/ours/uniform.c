/* Samples without weights. */
#include "bench/ours/methods.h"

#define SMALL_K 10000

/* As many items as one call would draw, in small samples: the yardstick for a large one. */
static void choose_in_small(struct task *task, unsigned flags)
{
    for (size_t done = 0; done < task->k; done += SMALL_K)
        must(wrs_choose(rng, task->n, SMALL_K, task->out, flags));
}

/* From 1 to 1,999 items in each of n parts, as in with_numpy.py. */
static void size_parts(struct task *task)
{
    uint64_t *sizes = task->state = must_alloc(N, sizeof *sizes);
    for (size_t i = 0; i < N; i++)
        sizes[i] = 1 + i * 7919 % 1999;
}

/* clang-format off */
METHOD(choose, must(wrs_choose(rng, task->n, task->k, task->out, 0)))
METHOD(choose_ascending, must(wrs_choose(rng, task->n, task->k, task->out, WRS_ASCENDING)))
METHOD(choose_any_order, must(wrs_choose(rng, task->n, task->k, task->out, WRS_ANY_ORDER)))
METHOD(small_ascending, choose_in_small(task, WRS_ASCENDING))
METHOD(small_any_order, choose_in_small(task, WRS_ANY_ORDER))
METHOD(split, must(wrs_split(rng, task->state, N, task->k, task->out)))
METHOD(floyd, must(wrs_floyd(rng, task->n, task->k, task->out)))
METHOD(count_up, for (size_t j = 0; j < task->k; j++) task->out[j] = j)
METHOD(shuffle, must(wrs_shuffle(rng, task->out, task->k, sizeof *task->out)))
METHOD(words, for (size_t j = 0; j < task->k; j++) task->out[j] = wrs_rng_u64(rng))
/* clang-format on */

static void sparsefy(struct task *task)
{
    wrs_sparsefy *it;
    must(wrs_sparsefy_new(&it, task->n));
    for (size_t j = 0; j < task->k; j++)
        must(wrs_sparsefy_next(rng, it, &task->out[j]));
    wrs_sparsefy_free(it);
}

static void betabinom(struct task *task)
{
    wrs_betabinom *it;
    must(wrs_betabinom_new(&it, task->n, task->k));
    for (size_t j = 0; j < task->k; j++)
        must(wrs_betabinom_next(rng, it, &task->out[j]));
    wrs_betabinom_free(it);
}

#if SINCE(0, 3)
static void permute(struct task *task)
{
    must(wrs_permute(wrs_rng_u64(rng), task->n, 0, task->k, task->out));
}

static uint64_t next_half(void *source)
{
    return wrs_rng_u64(source) >> 32;
}

static void ranged_words(struct task *task)
{
    wrs_rng *wrapper;
    must(wrs_rng_wrap_range(&wrapper, next_half, rng, 0, UINT32_MAX));
    for (size_t j = 0; j < task->k; j++)
        task->out[j] = wrs_rng_u64(wrapper);
    wrs_rng_free(wrapper);
}
#endif

const struct method our_uniform[] = {
    {.name = "choose", choose},
    {.name = "choose-ascending", choose_ascending},
    {.name = "choose-any-order", choose_any_order},
    {.name = "choose-ascending-by-1e4", small_ascending},
    {.name = "choose-any-order-by-1e4", small_any_order},
    {.name = "split", split, size_parts},
    {.name = "floyd", floyd},
    {.name = "sparsefy", sparsefy},
    {.name = "betabinom", betabinom},
    {.name = "shuffle", shuffle, count_up},
    {.name = "raw-words", words},
#if SINCE(0, 3)
    {.name = "permute", permute},
    {.name = "ranged-words", ranged_words},
#endif
    {0},
};
