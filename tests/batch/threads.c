/* Threads, progress and the instruction set do not change a batch. */
#include "batch/batches.h"
#include "kernels/kernels.h"

#include <pthread.h>

enum kind {
    ROWS,
    GROUPS,
    STRATA
};

/* Each has enough chunks for four threads. A group or a stratum has up to n items. */
static const struct call {
    enum kind kind;
    enum form form;
    unsigned flags;
    size_t count, n, stride, k;
} calls[] = {
    {ROWS, DOUBLES, 0, 150000, 4, 3, 1},
    {ROWS, FLOAT_LOGS, WRS_ASCENDING, 50000, 13, 5, 5},
    {ROWS, FLOATS, WRS_REPLACE, 200000, 100, 1, 1}, /* two rounds */
    {ROWS, LOGS, 0, 1200, 1000, 100, 20},
    {ROWS, NO_WEIGHTS, WRS_ASCENDING, 100000, 50, 0, 7},
    {ROWS, DOUBLES, 0, 2, 2200000, 1, 100}, /* giants */
    {ROWS, FLOATS, 0, 120000, 5000, 0, 10},
    {ROWS, LOGS, WRS_REPLACE | WRS_ASCENDING, 120000, 5000, 0, 10},
    {GROUPS, DOUBLES, WRS_AT_MOST, 30000, 300, 7, 10},
    {GROUPS, NO_WEIGHTS, WRS_AT_MOST | WRS_ANY_ORDER, 80000, 300, 7, 10},
    {STRATA, LOGS, WRS_AT_MOST, 60000, 20, 10, 5},
};

struct batch {
    struct call call;
    struct input input;
    wrs_group *groups;
    size_t *labels, *k, places;
};

static struct batch batch_for(struct call call)
{
    size_t n = call.count * call.stride + call.n;
    double *values = ARRAY(double, n);
    for (size_t i = 0; i < n; i++)
        values[i] = is_logs(call.form) ? 8 * wrs_rng_uniform(rng)
                    : i % 1000 == 0    ? 3000
                                       : wrs_rng_uniform(rng);
    struct batch batch = {call,
                          input_as_is(call.form, values, n),
                          ARRAY(wrs_group, call.count),
                          ARRAY(size_t, n),
                          ARRAY(size_t, call.count),
                          call.count * call.k};
    for (size_t i = 0; call.kind != ROWS && i < call.count; i++)
        batch.groups[i] =
            (wrs_group){(size_t)wrs_rng_below(rng, n - call.n),
                        (size_t)wrs_rng_below(rng, call.n) >> i % 6, batch.k[i] = call.k};
    for (size_t i = 0; call.kind == STRATA && i < n; i++)
        batch.labels[i] = (size_t)wrs_rng_below(rng, call.count);
    return batch;
}

struct watcher {
    pthread_t caller;
    size_t calls, cancel_at;
    double done;
};

static int watch(void *user, double done)
{
    struct watcher *watcher = user;
    REQUIRE(pthread_equal(pthread_self(), watcher->caller));
    REQUIRE(watcher->calls ? done >= watcher->done && done <= 1 : done == 0);
    REQUIRE(watcher->cancel_at == 0 || watcher->calls < watcher->cancel_at);
    watcher->done = done;
    return ++watcher->calls == watcher->cancel_at;
}

static wrs_status run(wrs_rng *source, const struct batch *batch, size_t *out, unsigned threads,
                      struct watcher *watcher)
{
    struct call call = batch->call;
    wrs_options options = {sizeof options, call.flags, threads, watcher ? watch : NULL, watcher};
    gsl_rng_set(wrs_rng_gsl(rng), 2);
    memset(out, (int)threads, batch->places * sizeof *out);
    if (call.kind == ROWS)
        return rows_of(source, batch->input, call.count, call.n, call.stride, call.k, out, options);
    if (call.kind == GROUPS)
        return groups_of(source, batch->input, batch->groups, call.count, out, options);
    return strata_of(source, batch->input, batch->labels, batch->k, call.count, out, options);
}

START_TEST(one_seed_gives_one_batch)
{
    struct batch batch = batch_for(calls[_i]);
    size_t *alone = ARRAY(size_t, batch.places), *shared = ARRAY(size_t, batch.places);
    const struct wrs_kernels *isa = wrs_kernels();
    wrs_kernels_in_use = &wrs_kernels_generic;
    OK(run(rng, &batch, alone, 0, NULL));
    uint64_t next_word = wrs_rng_u64(rng);
    wrs_kernels_in_use = isa;

    for (unsigned threads = 1; threads <= 4; threads *= 2) {
        struct watcher watcher = {.caller = pthread_self()};
        OK(run(rng, &batch, shared, threads, &watcher));
        REQUIRE(memcmp(alone, shared, batch.places * sizeof *alone) == 0);
        REQUIRE(wrs_rng_u64(rng) == next_word);
        REQUIRE(watcher.done == 1 && (threads > 1 || watcher.calls > 10));
    }
}
END_TEST

START_TEST(canceling_stops_the_call)
{
    struct batch batch = batch_for(calls[_i]);
    size_t *out = ARRAY(size_t, batch.places);
    struct watcher whole = {.caller = pthread_self()};
    OK(run(rng, &batch, out, 1, &whole));
    const size_t moments[] = {1, 2, 3, whole.calls / 2, whole.calls - 1, whole.calls};
    for (size_t i = 0; i < COUNT(moments); i++) {
        struct watcher watcher = {.caller = pthread_self(), .cancel_at = moments[i]};
        unsigned threads = i == 1 ? 2 : 1;
        wrs_status status = run(rng, &batch, out, threads, &watcher);
        REQUIRE(status == WRS_ECANCELED && watcher.calls == moments[i]);
    }
}
END_TEST

/* Gives the test's own words, but inverts them after a few. */
struct source {
    pthread_t caller;
    uint64_t used, change;
};

static uint64_t next_on_caller(void *state)
{
    struct source *source = state;
    REQUIRE(pthread_equal(pthread_self(), source->caller));
    return wrs_rng_u64(rng) ^ (source->used++ < 16 ? 0 : source->change);
}

/* Were the first words only a seed, the later ones would change nothing. */
START_TEST(a_wrapped_source_supplies_every_bit)
{
    struct batch batch = batch_for(calls[_i]);
    size_t *outs[2] = {ARRAY(size_t, batch.places), ARRAY(size_t, batch.places)};
    for (size_t i = 0; i < 2; i++) {
        struct source source = {pthread_self(), 0, i ? UINT64_MAX : 0};
        wrs_rng *wrapper;
        OK(wrs_rng_wrap_fn(&wrapper, next_on_caller, &source));
        OK(run(wrapper, &batch, outs[i], 4, NULL));
        wrs_rng_free(wrapper);
        REQUIRE(source.used > batch.places / 64);
    }
    size_t part = batch.places / 10;
    for (size_t start = part; start + part <= batch.places; start += part)
        REQUIRE(memcmp(outs[0] + start, outs[1] + start, part * sizeof **outs) != 0);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(one_seed_gives_one_batch, calls);
    ADD_EACH(canceling_stops_the_call, calls);
    ADD_EACH(a_wrapped_source_supplies_every_bit, calls);
}
