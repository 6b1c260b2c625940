/* The worker for libwrs itself, the textbook versions and GSL. With arguments, it writes a file
 * of weights instead: native SHAPE N PATH. */
#include "bench/textbook.h"
#include "support/dynamic.h"
#include "support/shapes.h"
#include "support/stats.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_version.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static wrs_rng *rng;
static gsl_rng *fastest_of_gsl;

#define N ((size_t)task->n)
#define INDICES ((size_t *)(void *)task->out)
#define METHOD(name, statement)                                                                    \
    static void name(struct task *task)                                                            \
    {                                                                                              \
        statement;                                                                                 \
    }
#define WEIGHTED(name, function)                                                                   \
    METHOD(name, must(function(rng, task->weights, N, task->k, INDICES)))
#define WITH(flag_bits, count)                                                                     \
    (&(wrs_options){.size = sizeof(wrs_options), .flags = (flag_bits), .threads = (count)})

/* clang-format off */
WEIGHTED(sample, wrs_sample)
WEIGHTED(exprank, wrs_sample_exprank)
WEIGHTED(gumbel, wrs_sample_gumbel)
WEIGHTED(expj, wrs_sample_expj)
WEIGHTED(sumheap, wrs_sample_sumheap)
WEIGHTED(reject, wrs_sample_reject)
METHOD(two_threads, must(wrs_sample_with(rng, task->weights, N, task->k, INDICES, WITH(0, 2))))
METHOD(replace, must(wrs_sample_with(rng, task->weights, N, task->k, INDICES, WITH(WRS_REPLACE, 1))))
METHOD(logits, must(wrs_sample_with_float(rng, task->state, N, task->k, INDICES, WITH(WRS_LOG_WEIGHTS, 1))))
METHOD(alias_prepare, wrs_alias *alias; must(wrs_alias_new(&alias, task->weights, N)); task->state = alias)
METHOD(alias_finish, wrs_alias_free(task->state))
METHOD(alias_build, alias_prepare(task); alias_finish(task))
METHOD(alias_fill, must(wrs_alias_fill(rng, task->state, task->k, INDICES)))
METHOD(alias_draws, for (size_t j = 0; j < task->k; j++) task->out[j] = wrs_alias_draw(rng, task->state))
METHOD(gsl_prepare, task->state = gsl_ran_discrete_preproc(N, task->weights))
METHOD(gsl_finish, gsl_ran_discrete_free(task->state))
METHOD(gsl_build, gsl_prepare(task); gsl_finish(task))
METHOD(gsl_draws, for (size_t j = 0; j < task->k; j++) task->out[j] = gsl_ran_discrete(fastest_of_gsl, task->state))
METHOD(choose, must(wrs_choose(rng, task->n, task->k, task->out, 0)))
METHOD(choose_ascending, must(wrs_choose(rng, task->n, task->k, task->out, WRS_ASCENDING)))
METHOD(floyd, must(wrs_floyd(rng, task->n, task->k, task->out)))
METHOD(shuffle, must(wrs_shuffle(rng, task->out, task->k, sizeof *task->out)))
METHOD(population_prepare, task->state = must_alloc(N, sizeof(uint64_t)))
METHOD(gsl_choose, gsl_ran_choose(fastest_of_gsl, task->out, task->k, task->state, N, sizeof(uint64_t)))
/* clang-format on */

static void logits_prepare(struct task *task)
{
    float *values = task->state = must_alloc(N, sizeof *values);
    for (size_t i = 0; i < N; i++)
        values[i] = (float)log(task->weights[i]);
}

static struct dynamic changing;

static void heap_prepare(struct task *task)
{
    changing.is_levels = false;
    must(NEW(changing, task->weights, N));
}

static void levels_prepare(struct task *task)
{
    changing.is_levels = true;
    must(NEW(changing, task->weights, N));
}

static void changing_steps(struct task *task)
{
    static size_t turn;
    for (size_t step = 0, item; step < task->k; step++) {
        task->out[step] = DRAW(rng, changing);
        double weight = next_update(task, &turn, &item);
        if (CALL(set, changing, item, weight) != WRS_OK)
            abort();
    }
}

static void changing_finish(struct task *task)
{
    (void)task;
    ASK(free, changing);
}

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

static void stream(struct task *task)
{
    wrs_reservoir *r;
    must(wrs_reservoir_new(&r, task->k));
    for (uint64_t seen = 0; seen < task->n; seen += STREAM_BATCH)
        must(wrs_reservoir_add(rng, r, task->weights, STREAM_BATCH, seen));
    must(wrs_reservoir_get(r, task->out, NULL));
    wrs_reservoir_free(r);
}

static const struct method methods[] = {
    {.name = "wrs_sample", sample},
    {.name = "exprank", exprank},
    {.name = "gumbel", gumbel},
    {.name = "expj", expj},
    {.name = "sumheap", sumheap},
    {.name = "reject", reject},
    {.name = "read", read_array},
    {.name = "keys", textbook_keys},
    {.name = "jumps", textbook_jumps},
    {.name = "two-threads", two_threads},
    {.name = "replace", replace},
    {.name = "logits", logits, logits_prepare, free_state},
    {.name = "alias-build", alias_build},
    {.name = "alias-fill", alias_fill, alias_prepare, alias_finish},
    {.name = "alias-draw", alias_draws, alias_prepare, alias_finish},
    {.name = "discrete-build", gsl_build},
    {.name = "discrete", gsl_draws, gsl_prepare, gsl_finish},
    {.name = "sumheap-steps", changing_steps, heap_prepare, changing_finish},
    {.name = "levels-steps", changing_steps, levels_prepare, changing_finish},
    {.name = "tree-steps", tree_steps, tree_prepare, free_state},
    {.name = "choose", choose},
    {.name = "choose-ascending", choose_ascending},
    {.name = "floyd", floyd},
    {.name = "sparsefy", sparsefy},
    {.name = "betabinom", betabinom},
    {.name = "shuffle", shuffle},
    {.name = "ran_choose", gsl_choose, population_prepare, free_state},
    {.name = "reservoir", stream},
    {.name = "read-stream", read_stream},
    {.name = "jumps-stream", textbook_stream},
    {0},
};

/* SHAPE is a name from shapes.c, or a number of binary orders to spread the weights over. */
static int write_weights(const char *name, size_t n, const char *path)
{
    double *weights = must_alloc(n, sizeof *weights), orders = strtod(name, NULL);
    for (size_t i = 0; i < n; i++)
        weights[i] = exp2(orders * (wrs_rng_uniform(rng) - 0.5));
    for (int shape = 0; shape < SHAPES; shape++)
        if (strcmp(name, shape_names[shape]) == 0)
            fill_shape((enum shape)shape, false, weights, n);
    FILE *file = fopen(path, "wb");
    bool written = file && fwrite(weights, sizeof *weights, n, file) == n;
    free(weights);
    return file && fclose(file) == 0 && written ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    must(wrs_rng_new(&rng, 1));
    if (argc == 4)
        return write_weights(argv[1], strtoul(argv[2], NULL, 10), argv[3]);
    fastest_of_gsl = gsl_rng_alloc(gsl_rng_taus2);
    char version[200];
    snprintf(version, sizeof version, "libwrs %s on %s, GSL %s, compiler %s", wrs_version(),
             wrs_isa(), gsl_version, __VERSION__);
    return serve(version, methods);
}
