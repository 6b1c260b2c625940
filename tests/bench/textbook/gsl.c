/* GSL's samplers, on its fastest generator. */
#include <gsl/gsl_randist.h> /* first, since it has parameters named N */

#include "bench/textbook/common.h"

static gsl_ran_discrete_t *table;

static gsl_rng *generator(void)
{
    static gsl_rng *rng;
    return rng ? rng : (rng = gsl_rng_alloc(gsl_rng_taus2));
}

static void prepare(struct task *task)
{
    table = gsl_ran_discrete_preproc(N, task->weights);
}

static void finish(struct task *task)
{
    (void)task;
    gsl_ran_discrete_free(table);
}

static void build(struct task *task)
{
    prepare(task);
    finish(task);
}

static void draws(struct task *task)
{
    gsl_rng *rng = generator();
    for (size_t j = 0; j < task->k; j++)
        task->out[j] = gsl_ran_discrete(rng, table);
}

static void replace(struct task *task)
{
    prepare(task);
    draws(task);
    finish(task);
}

static void repeats(struct task *task)
{
    gsl_rng *rng = generator();
    prepare(task);
    for (uint64_t *out = task->out; out < task->out + task->outputs; out += task->k)
        for (size_t j = 0; j < task->k; j += !holds(out, j, out[j]))
            out[j] = gsl_ran_discrete(rng, table);
    finish(task);
}

static void list_population(struct task *task)
{
    uint64_t *all = task->state = must_alloc(N, sizeof *all);
    for (size_t i = 0; i < N; i++)
        all[i] = i;
}

static void choose(struct task *task)
{
    gsl_ran_choose(generator(), task->out, task->k, task->state, N, sizeof *task->out);
}

const struct method textbook_gsl[] = {
    {.name = "discrete-build", build},
    {.name = "discrete", draws, prepare, finish},
    {.name = "discrete-replace", replace},
    {.name = "discrete-repeats", repeats},
    {.name = "ran_choose", choose, list_population},
    {0},
};
