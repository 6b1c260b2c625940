/* A trial for every route in the table of sample/plan.c, through the front door. */
#include "validate/full/trial.h"

#include "math/fpmode.h"
#include "sample/plan.h"
#include "sample/sample.h"
#include "weights/check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define REPLAYED_DRAWS 100000
#define BURIED_LOG (-1e4)

static const struct size {
    enum wrs_route_number route;
    unsigned flags;
    size_t n, k;
    /* Log-weights far below the n, which make the sample deep: one more draw reaches them. */
    size_t buried;
    const char *name; /* if not the route's */
    bool planted;
} sizes[] = {
    {WRS_BY_TOTALS, WRS_REPLACE, .n = 256, 256},
    {WRS_BY_ENVELOPE, WRS_REPLACE | WRS_LOG_WEIGHTS, .n = 2048, 32},
    {WRS_BY_INVERSION, WRS_REPLACE, .n = 10000, 1200},
    {WRS_BY_ALIAS, WRS_REPLACE, .n = 20000, 200000},
    {WRS_BY_COUNTS, WRS_REPLACE | WRS_ASCENDING, .n = 20000, 200000},
    {WRS_BY_DISTINCT_TOTALS, .n = 256, 32},
    {WRS_BY_DISTINCT_INVERSION, .n = 10000, 500},
    {WRS_BY_ACCEPTANCE, .n = 20000, 1000},
    {WRS_BY_SCREENED_KEYS, WRS_LOG_WEIGHTS, .n = 6000, 1800},
    {WRS_BY_SCREENED_CELLS, .n = 40000, 12000},
    {WRS_BY_CELLS, .n = 10000, 10000},
    {WRS_BY_CELLS, .n = 1000000, 1000000, .name = "cells, large"},
    {WRS_BY_EXPRANK, .n = 2000, 2000},
    {WRS_BY_EXPRANK, .n = 1000000, 1000000, .name = "exprank, large"},
    {WRS_BY_PAIRWISE_KEYS, .n = 32, 32},
    {WRS_BY_GUMBEL, WRS_LOG_WEIGHTS, .n = 4096, 4096, 8},
    {WRS_BY_DEPTH, WRS_LOG_WEIGHTS, .n = 4096, 4096, 1024},
    {WRS_BY_JUMPS, .n = 2048, 1024},
    {WRS_BY_SUMHEAP, .n = 512, 256},
    {WRS_BY_REJECTION, .n = 512, 256},
    {WRS_BY_ALIAS, WRS_REPLACE, .n = 20000, 200000, .name = "alias, skewed", true},
    {WRS_BY_CELLS, .n = 10000, 10000, .name = "cells, skewed", true},
};

static void draw(const struct trial *trial, wrs_rng *rng, size_t *out)
{
    const struct size *size = &sizes[trial->variant];
    const wrs_options options = {.size = sizeof options, .flags = size->flags};
    must(wrs_sample_any(rng, trial->state, false, size->n + size->buried,
                        size->k + (size->buried > 0), out, &options,
                        trial->forced ? wrs_routes + size->route : NULL, NULL));
}

/* Runs the route alone, as the driver would start it. Returns how many it drew. */
static size_t draw_alone(struct trial *trial, wrs_rng *rng, size_t *out)
{
    const struct size *size = &sizes[trial->variant];
    const struct wrs_route *route = wrs_routes + size->route;
    WRS_IEEE_MODE;
    struct wrs_request request = wrs_request_for(rng, trial->state, false, size->n + size->buried,
                                                 size->k + (size->buried > 0), out);
    request.flags = size->flags;
    request.weights.logs = size->flags & WRS_LOG_WEIGHTS;
    must(wrs_check_all(NULL, &request.weights));
    struct wrs_history history = {.deep = size->buried > 0};
    struct wrs_turn turn;
    trial->forced = wrs_plan(&request, &history, &turn) != route;
    history.forced = trial->forced ? route : NULL;
    if (wrs_plan(&request, &history, &turn) != route)
        give_up(trial->name, "the route cannot be forced at this size");
    must(route->draw(&request, &turn));
    return wrs_min(turn.drawn, size->k);
}

/* A draw is the route's if the route alone, from the same seed, makes it too. */
static double prepare(struct trial *trial)
{
    const struct size *size = &sizes[trial->variant];
    double *values = trial->state = must_alloc(size->n + size->buried, sizeof *values);
    for (size_t i = 0; i < size->n + size->buried; i++)
        values[i] = i >= size->n                    ? BURIED_LOG
                    : size->flags & WRS_LOG_WEIGHTS ? log(trial->weights[i])
                                                    : trial->weights[i];
    size_t *alone = must_alloc(size->k + 1, sizeof *alone),
           *whole = must_alloc(size->k + 1, sizeof *whole), own = 0, draws = 0;
    for (; draws < REPLAYED_DRAWS; draws += size->k) {
        wrs_rng *first, *second;
        must(wrs_rng_new(&first, draws));
        must(wrs_rng_new(&second, draws));
        size_t drawn = draw_alone(trial, first, alone);
        draw(trial, second, whole);
        own += memcmp(alone, whole, drawn * sizeof *alone) == 0 ? drawn : 0;
        wrs_rng_free(second);
        wrs_rng_free(first);
    }
    free(whole);
    free(alone);
    return (double)own / (double)draws;
}

size_t route_trials(struct trial *trials)
{
    bool tested[WRS_ROUTES] = {false};
    for (unsigned s = 0; s < COUNT(sizes); s++) {
        const struct size *size = &sizes[s];
        enum law law = !(size->flags & WRS_REPLACE)  ? IN_DRAW_ORDER
                       : size->flags & WRS_ASCENDING ? SORTED
                                                     : REPLACED;
        trials[s] = (struct trial){size->name ? size->name : wrs_routes[size->route].name,
                                   draw,
                                   size->n,
                                   size->k,
                                   law,
                                   .variant = s,
                                   prepare,
                                   .planted = size->planted};
        tested[size->route] |= !size->planted;
    }
    for (size_t route = 0; route < WRS_ROUTES; route++)
        if (!tested[route])
            give_up(wrs_routes[route].name, "this route needs a size in " __FILE__);
    return COUNT(sizes);
}
