/* Samples without weights. */
#include "bench/ours/methods.h"

/* clang-format off */
METHOD(choose, must(wrs_choose(rng, task->n, task->k, task->out, 0)))
METHOD(choose_ascending, must(wrs_choose(rng, task->n, task->k, task->out, WRS_ASCENDING)))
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
    {.name = "floyd", floyd},
    {.name = "sparsefy", sparsefy},
    {.name = "betabinom", betabinom},
    {.name = "shuffle", shuffle, count_up},
    {.name = "words", words},
#if SINCE(0, 3)
    {.name = "permute", permute},
    {.name = "ranged-words", ranged_words},
#endif
    {0},
};
