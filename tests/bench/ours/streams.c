/* Reservoirs. The time includes making one, and but for the "unread" ones, reading out its sample
 * in draw order. */
#include "bench/ours/methods.h"

static wrs_reservoir *ordinary(const struct task *task)
{
    wrs_reservoir *r;
    must(wrs_reservoir_new(&r, task->k));
    return r;
}

static wrs_reservoir *keyed(const struct task *task)
{
    wrs_reservoir *r;
    must(wrs_reservoir_new_keyed(&r, task->k, wrs_rng_u64(rng)));
    return r;
}

static wrs_reservoir *feed(const struct task *task, wrs_reservoir *r, bool weighted)
{
    size_t length;
    for (uint64_t seen = 0; seen < task->n; seen += length) {
        const double *batch = next_batch(task, seen, &length);
        must(wrs_reservoir_add(rng, r, weighted ? batch : NULL, length, seen));
    }
    return r;
}

static void read_out(struct task *task, wrs_reservoir *r)
{
    must(wrs_reservoir_get(r, task->out, NULL));
    wrs_reservoir_free(r);
}

static void offers(struct task *task)
{
    wrs_reservoir *r = ordinary(task);
    size_t slot;
    for (uint64_t id = 0, n = task->n; id < n; id++) {
        wrs_status status = wrs_reservoir_offer(rng, r, 1, id, &slot);
        if (status != WRS_OK)
            must(status);
    }
    read_out(task, r);
}

/* clang-format off */
METHOD(weighted_stream, read_out(task, feed(task, ordinary(task), true)))
METHOD(uniform_stream, read_out(task, feed(task, ordinary(task), false)))
METHOD(keyed_stream, read_out(task, feed(task, keyed(task), true)))
METHOD(ordinary_fed, wrs_reservoir_free(feed(task, ordinary(task), true)))
METHOD(uniform_fed, wrs_reservoir_free(feed(task, ordinary(task), false)))
METHOD(keyed_fed, wrs_reservoir_free(feed(task, keyed(task), true)))
/* clang-format on */

#if SINCE(0, 3)
/* These two time nothing else. */
static void reservoir_probs(struct task *task)
{
    must(wrs_reservoir_probs(task->state, task->weights, REALS, &(size_t){0}));
}

/* Of k names, each n bytes long. */
static void ids(struct task *task)
{
    for (size_t j = 0; j < task->k; j++)
        task->out[j] = wrs_id((const char *)task->state + j, N);
}

static void fill(struct task *task)
{
    task->state = feed(task, ordinary(task), true);
}

static void release(struct task *task)
{
    wrs_reservoir_free(task->state);
}

static void write_letters(struct task *task)
{
    char *text = task->state = must_alloc(task->k + N, 1);
    for (size_t i = 0; i < task->k + N; i++)
        text[i] = (char)('a' + wrs_rng_below(rng, 26));
}
#endif

const struct method our_streams[] = {
    {.name = "reservoir", weighted_stream},
    {.name = "uniform-reservoir", uniform_stream},
    {.name = "keyed-reservoir", keyed_stream},
    {.name = "offers", offers},
    {.name = "reservoir-unread", ordinary_fed},
    {.name = "uniform-reservoir-unread", uniform_fed},
    {.name = "keyed-reservoir-unread", keyed_fed},
#if SINCE(0, 3)
    {.name = "reservoir-probs", reservoir_probs, fill, release},
    {.name = "ids", ids, write_letters},
#endif
    {0},
};
