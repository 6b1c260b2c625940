/* make crossovers: measures where one method overtakes another, and prints that beside the place
 * at which the plans of src/sample, src/batch, src/stream and src/designs change between them.
 *
 * Each contest varies k, or the number of draws. The first method is to win below the crossover,
 * and the second above it. "lost" is how much longer the planned method takes than the other, at
 * worst, on either side of the plan's threshold.
 */
#include "batch/batch.h"
#include "batch/chunks.h"
#include "batch/plan.h"
#include "batch/repeats.h"
#include "designs/counts.h"
#include "sample/sample.h"
#include "stream/feed.h"
#include "support/samplers.h"
#include "support/shapes.h"
#include "support/stats.h"

#include <stdio.h>
#include <time.h>

#define MOST_N ((size_t)1 << 22)
#define ROWS 2048
#define STEP 1.25 /* between the values that are timed */
#define TURNS 7
#define TURN_SECONDS 0.001

struct contest;
/* Runs the first or the second method; or says whether the plan has gone on to the second. */
typedef void runner(const struct contest *contest, size_t x, bool second);
typedef bool planner(const struct contest *contest, size_t x);

struct contest {
    const char *methods[2];
    runner *run;
    planner *plans_second;
    enum shape shape;
    unsigned flags;
    size_t n, least, most;
};

static wrs_rng *rng;
static double *weights;
static size_t *out;

static struct wrs_request request_of(const struct contest *c, size_t x)
{
    struct wrs_request request = wrs_request_for(rng, weights, false, c->n, x, out);
    request.flags = c->flags;
    request.weights.logs = c->flags & WRS_LOG_WEIGHTS;
    return request;
}

static void run_route(const struct contest *c, size_t x, bool second)
{
    struct wrs_request r = request_of(c, x);
    wrs_options options = {.size = sizeof options, .flags = c->flags};
    must(wrs_sample_any(rng, weights, false, r.weights.n, r.k, out, &options,
                        route_named(c->methods[second]), NULL));
}

static bool plans_route(const struct contest *c, size_t x)
{
    struct wrs_request request = request_of(c, x);
    struct wrs_history history = {.deep = strcmp(c->methods[0], "depth") == 0};
    return wrs_plan(&request, &history, &(struct wrs_turn){0}) != route_named(c->methods[0]);
}

static enum wrs_group_method group_method(const char *name)
{
    const char *names[] = {"", "alone", "whole", "invert", "take", "rank", "choose"};
    size_t method = 0;
    while (strcmp(names[method], name) != 0)
        method++;
    return (enum wrs_group_method)method;
}

static void run_rows(const struct contest *c, size_t k, bool second)
{
    struct wrs_batch batch = {
        request_of(c, k), NULL, ROWS, c->n, 0, group_method(c->methods[second])};
    must(wrs_sample_batch(&batch));
}

static bool plans_rows(const struct contest *c, size_t k)
{
    struct wrs_batch batch = {request_of(c, k), .count = ROWS};
    return wrs_plan_group(&batch, wrs_batch_group(&batch, 0)) != group_method(c->methods[0]);
}

static void run_repeats(const struct contest *c, size_t k, bool second)
{
    struct wrs_batch batch = {request_of(c, k), .count = ROWS};
    must(second ? wrs_sample_batch(&batch) : wrs_repeat_without_replacement(&batch.all, ROWS));
}

static bool plans_repeats(const struct contest *c, size_t k)
{
    return !wrs_plan_shared_table(&(struct wrs_batch){request_of(c, k), .count = ROWS});
}

static void run_counts(const struct contest *c, size_t draws, bool second)
{
    must(wrs_counts_by(!second, rng, weights, c->n, draws, (void *)out));
}

static bool plans_counts(const struct contest *c, size_t draws)
{
    return !wrs_counts_singly(c->n, draws);
}

/* A reservoir of k that has seen 16 n items, of which about k / 16 n now come in. */
static wrs_reservoir *late_reservoir(size_t n, size_t k)
{
    static wrs_reservoir *late;
    if (!late || late->k != k) {
        wrs_reservoir_free(late);
        must(wrs_reservoir_new(&late, k));
        for (size_t round = 0; round < 16; round++)
            must(wrs_reservoir_add(rng, late, weights, n, 0));
    }
    return late;
}

/* Both methods also pay for a copy of the reservoir. */
static void run_stream(const struct contest *c, size_t k, bool second)
{
    wrs_reservoir *r;
    must(wrs_reservoir_new(&r, k));
    must(wrs_reservoir_merge(r, late_reservoir(c->n, k)));
    must(wrs_feed(rng, r, &(struct wrs_items){weights, .count = c->n},
                  second ? WRS_FEED_BY_KEYS : WRS_FEED_BY_JUMPS));
    wrs_reservoir_free(r);
}

static bool plans_stream(const struct contest *c, size_t k)
{
    return k * WRS_SPARSE_ENTRIES > 16 * c->n;
}

static double seconds_for(const struct contest *c, size_t x, bool second)
{
    size_t calls = 0;
    double spent;
    struct timespec start, now;
    clock_gettime(CLOCK_MONOTONIC, &start);
    do {
        for (size_t more = calls + 1; more > 0; more--, calls++)
            c->run(c, x, second);
        clock_gettime(CLOCK_MONOTONIC, &now);
        spent = (double)(now.tv_sec - start.tv_sec) + 1e-9 * (double)(now.tv_nsec - start.tv_nsec);
    } while (spent < TURN_SECONDS);
    return spent / (double)calls;
}

/* The first method's time over the second's. */
static double ratio_at(const struct contest *c, size_t x)
{
    double best[2] = {HUGE_VAL, HUGE_VAL};
    for (int turn = 0; turn < 2 * TURNS; turn++)
        best[turn % 2] = fmin(best[turn % 2], seconds_for(c, x, turn % 2));
    return best[0] / best[1];
}

static void hold(const struct contest *c)
{
    size_t n = c->run == run_rows ? ROWS * c->n : c->n, planned = c->least, measured = c->least;
    fill_shape(c->shape, false, weights, n);
    bool deep = strcmp(c->methods[0], "depth") == 0;
    for (size_t i = 0; c->flags & WRS_LOG_WEIGHTS && i < n; i++)
        weights[i] = log(weights[i]) * (deep ? 1e5 : 1);
    while (planned < c->most && !c->plans_second(c, planned + 1))
        planned++;
    /* The crossover is where the sum of the log ratios is least, which one noisy value hardly
     * moves. */
    double sum = 0, least = 0;
    for (size_t x = c->least; x <= c->most; x = wrs_max(x + 1, (size_t)((double)x * STEP)))
        if ((sum += log(ratio_at(c, x))) < least) {
            least = sum;
            measured = x;
        }
    double lost = fmax(ratio_at(c, planned), planned < c->most ? 1 / ratio_at(c, planned + 1) : 1);
    printf("%-19s %-19s %-16s %8zu %9zu %9zu %5.0f%%\n", c->methods[0], c->methods[1],
           c->flags & WRS_LOG_WEIGHTS ? "log-weights" : shape_names[c->shape], c->n, planned,
           measured, 100 * (fmax(lost, 1) - 1));
    fflush(stdout);
}

#define ROUTES(first, second) {first, second}, run_route, plans_route
#define LOGS_AGAIN (WRS_LOG_WEIGHTS | WRS_REPLACE)

static const struct contest contests[] = {
    {ROUTES("totals", "alias"), LOG_NORMAL, WRS_REPLACE, 16, 10, 2000},
    {ROUTES("totals", "alias"), LOG_NORMAL, WRS_REPLACE, 256, 10, 2000},
    {ROUTES("inversion", "alias"), LOG_NORMAL, WRS_REPLACE, 1000, 10, 1000},
    {ROUTES("inversion", "alias"), LOG_NORMAL, WRS_REPLACE, 100000, 1000, 100000},
    {ROUTES("inversion", "counts"), LOG_NORMAL, WRS_REPLACE | WRS_ASCENDING, 100000, 1000, 12000},
    {ROUTES("envelope", "inversion"), LOG_NORMAL, LOGS_AGAIN, 2000, 1, 100},
    {ROUTES("envelope", "inversion"), LOG_NORMAL, LOGS_AGAIN, 100000, 10, 3000},
    {ROUTES("distinct-totals", "pairwise-keys"), LOG_NORMAL, 0, 10, 2, 10},
    {ROUTES("distinct-totals", "pairwise-keys"), LOG_NORMAL, 0, 32, 2, 32},
    {ROUTES("distinct-totals", "exprank"), LOG_NORMAL, 0, 100, 2, 100},
    {ROUTES("distinct-totals", "exprank"), LOG_NORMAL, 0, 256, 2, 256},
    {ROUTES("distinct-inversion", "screened-keys"), LOG_NORMAL, 0, 1000, 2, 200},
    {ROUTES("distinct-inversion", "screened-keys"), LOG_NORMAL, 0, 10000, 2, 1000},
    {ROUTES("distinct-inversion", "screened-keys"), LOG_NORMAL, 0, 1000000, 200, 20000},
    {ROUTES("distinct-inversion", "acceptance"), LINEAR_SHUFFLED, 0, 500, 1, 30},
    {ROUTES("acceptance", "screened-cells"), LINEAR_SHUFFLED, 0, 10000, 100, 9000},
    {ROUTES("acceptance", "screened-cells"), LINEAR_SHUFFLED, 0, MOST_N, 2000, 1000000},
    {ROUTES("screened-keys", "exprank"), LOG_NORMAL, 0, 1000, 100, 990},
    {ROUTES("screened-keys", "screened-cells"), LOG_NORMAL, 0, 20000, 300, 9000},
    {ROUTES("screened-keys", "screened-cells"), LOG_NORMAL, 0, 1000000, 2000, 100000},
    {ROUTES("screened-cells", "cells"), LOG_NORMAL, 0, 100000, 20000, 90000},
    {ROUTES("depth", "gumbel"), LOG_NORMAL, WRS_LOG_WEIGHTS, 300, 2, 290},
    {ROUTES("depth", "gumbel"), LOG_NORMAL, WRS_LOG_WEIGHTS, 10000, 500, 9900},
    {{"take", "rank"}, run_rows, plans_rows, LOG_NORMAL, 0, 16, 2, 16},
    {{"take", "rank"}, run_rows, plans_rows, LOG_NORMAL, 0, 100, 2, 100},
    {{"invert", "alone"}, run_rows, plans_rows, LOG_NORMAL, WRS_REPLACE, 64, 2, 32},
    {{"invert", "alone"}, run_rows, plans_rows, LOG_NORMAL, WRS_REPLACE, 200, 2, 32},
    {{"shared table", "rows"}, run_repeats, plans_repeats, LOG_NORMAL, 0, 40, 2, 20},
    {{"shared table", "rows"}, run_repeats, plans_repeats, LOG_NORMAL, 0, 128, 2, 64},
    {{"shared table", "rows"}, run_repeats, plans_repeats, LOG_NORMAL, 0, 1000, 10, 500},
    {{"counts singly", "counts by nodes"},
     run_counts,
     plans_counts,
     LOG_NORMAL,
     0,
     10000,
     10,
     2000},
    {{"counts singly", "counts by nodes"},
     run_counts,
     plans_counts,
     LOG_NORMAL,
     0,
     1000000,
     1000,
     100000},
    {{"reservoir jumps", "reservoir keys"},
     run_stream,
     plans_stream,
     LOG_NORMAL,
     0,
     16384,
     100,
     10000}};

int main(void)
{
    must(wrs_rng_new(&rng, 1));
    weights = must_alloc(MOST_N, sizeof *weights);
    out = must_alloc(MOST_N, sizeof(uint64_t));
    printf("The greatest k (or draws) for the first method, on %s:\n\n", wrs_isa());
    printf("%-19s %-19s %-16s %8s %9s %9s %6s\n", "first", "second", "weights", "n", "in source",
           "measured", "lost");
    for (size_t i = 0; i < COUNT(contests); i++)
        hold(contests + i);
    return 0;
}
