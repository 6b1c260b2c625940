/* Trials of the uniform samplers and of wrs_levels, at sizes where their methods for many items
 * run.
 */
#include "validate/full/trial.h"

#include <math.h>
#include <string.h>

#define MOST_PARTS 1000

static double prepare_words(struct trial *trial)
{
    trial->state = must_alloc(trial->k, sizeof(uint64_t));
    return (double)NAN;
}

static void choose(const struct trial *trial, wrs_rng *rng, size_t *out)
{
    uint64_t *words = trial->state;
    must(wrs_choose(rng, trial->n, trial->k, words, trial->variant));
    for (size_t j = 0; j < trial->k; j++)
        out[j] = (size_t)words[j];
    for (size_t j = 1; trial->variant & WRS_ASCENDING && j < trial->k; j++)
        if (out[j] < out[j - 1])
            give_up(trial->name, "an item came out of order");
}

static void shuffle(const struct trial *trial, wrs_rng *rng, size_t *out)
{
    for (size_t i = 0; i < trial->n; i++)
        out[i] = i;
    must(wrs_shuffle(rng, out, trial->n, sizeof *out));
}

static double prepare_sizes(struct trial *trial)
{
    uint64_t *sizes = trial->state = must_alloc(trial->n, sizeof *sizes);
    for (size_t i = 0; i < trial->n; i++)
        sizes[i] = (uint64_t)trial->weights[i];
    return (double)NAN;
}

static void split(const struct trial *trial, wrs_rng *rng, size_t *out)
{
    uint64_t counts[MOST_PARTS];
    must(wrs_split(rng, trial->state, trial->n, trial->k, counts));
    size_t drawn = 0;
    for (size_t i = 0; i < trial->n; i++) {
        if (counts[i] > trial->k - drawn)
            give_up(trial->name, "the counts add up to over k");
        out[drawn] = i; /* with no branch for a count of 0 or 1 */
        for (size_t j = 1; j < counts[i]; j++)
            out[drawn + j] = i;
        drawn += (size_t)counts[i];
    }
    if (drawn < trial->k)
        give_up(trial->name, "the counts add up to under k");
}

/* Every weight comes by an update, from another. */
static double prepare_levels(struct trial *trial)
{
    wrs_levels *levels;
    must(wrs_levels_new(&levels, trial->weights, trial->n));
    for (size_t i = 0; i < trial->n; i++)
        must(wrs_levels_set(levels, i, trial->weights[i / 2] * (double)(i % 5)));
    for (size_t i = 0; i < trial->n; i++)
        must(wrs_levels_set(levels, i, trial->weights[i]));
    trial->state = levels;
    return (double)NAN;
}

static void draw_levels(const struct trial *trial, wrs_rng *rng, size_t *out)
{
    for (size_t j = 0; j < trial->k; j++)
        out[j] = wrs_levels_draw(rng, trial->state);
}

static const struct trial others[] = {
    {"wrs_choose", choose, 1000000000, 100000, IN_DRAW_ORDER, .equal = true,
     .prepare = prepare_words},
    {"wrs_choose, dense", choose, 1000000, 100000, IN_DRAW_ORDER, .equal = true,
     .prepare = prepare_words},
    /* Just too sparse for a bit for each item, so that many repeats must be made up for. */
    {"wrs_choose, any order", choose, 20000000, 1000000, AS_A_SET, WRS_ANY_ORDER, .equal = true,
     .prepare = prepare_words},
    {"wrs_choose, ascending", choose, 20000000, 1000000, AS_A_SET, WRS_ASCENDING, .equal = true,
     .prepare = prepare_words},
    {"wrs_choose, ascending, replaced", choose, 1000000000, 100000, SORTED,
     WRS_ASCENDING | WRS_REPLACE, .equal = true, .prepare = prepare_words},
    {"wrs_shuffle", shuffle, .n = 960, 960, IN_DRAW_ORDER, .equal = true},
    {"wrs_shuffle, large", shuffle, .n = 1000000, 1000000, IN_DRAW_ORDER, .equal = true},
    {"wrs_split", split, MOST_PARTS, 1000, OF_UNITS, .prepare = prepare_sizes},
    {"wrs_split, thinned", split, 200, 4000, OF_UNITS, .prepare = prepare_sizes},
    {"wrs_levels_draw", draw_levels, 10000, 10000, REPLACED, .prepare = prepare_levels},
};

size_t other_trials(struct trial *trials)
{
    memcpy(trials, others, sizeof others);
    return COUNT(others);
}
