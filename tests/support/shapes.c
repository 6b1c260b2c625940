#include "support/shapes.h"

#include "support/stats.h"

#include <float.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

#define LOG_NORMAL_SIGMA 2

const char *const shape_names[SHAPES] = {
    "equal",          "linear-up",          "linear-down", "linear-shuffled", "geometric-up",
    "geometric-down", "geometric-shuffled", "zipf",        "log-normal",      "mostly-zero"};

static double geometric(double rank, double n, bool floats)
{
    double low = floats ? FLT_MIN_EXP : DBL_MIN_EXP;
    double high = (floats ? FLT_MAX_EXP : DBL_MAX_EXP) - 1 - log2(n);
    /* No steeper than doubling, or a few items would leave nothing to chance. */
    double step = fmin(1, (high - low) / n);
    return exp2((low + high) / 2 + step * (rank - n / 2));
}

static double weight_of(enum shape shape, bool floats, size_t i, size_t n, wrs_rng *rng)
{
    double rank = (double)(shape == LINEAR_DOWN || shape == GEOMETRIC_DOWN ? n - i : i + 1);
    switch (shape) {
    case LINEAR_UP:
    case LINEAR_DOWN:
    case LINEAR_SHUFFLED:
        return rank;
    case GEOMETRIC_UP:
    case GEOMETRIC_DOWN:
    case GEOMETRIC_SHUFFLED:
        return geometric(rank, (double)n, floats);
    case ZIPF:
        return 1 / rank;
    case LOG_NORMAL:
        return gsl_ran_lognormal(wrs_rng_gsl(rng), 0, LOG_NORMAL_SIGMA);
    case MOSTLY_ZERO:
        return i % 10 == 0 ? rank : 0;
    default:
        return 1;
    }
}

void fill_shape(enum shape shape, bool floats, double *weights, size_t n)
{
    wrs_rng *rng;
    must(wrs_rng_new_stream(&rng, n, shape + 1u));
    for (size_t i = 0; i < n; i++) {
        double weight = weight_of(shape, floats, i, n, rng);
        weights[i] = floats ? (double)(float)weight : weight;
    }
    if (shape == LINEAR_SHUFFLED || shape >= GEOMETRIC_SHUFFLED)
        must(wrs_shuffle(rng, weights, n, sizeof *weights));
    wrs_rng_free(rng);
}

const char *const scale_names[SCALES] = {"as-given", "at-the-top",       "huge-sum",
                                         "tiny",     "nearly-subnormal", "subnormal"};

void rescale(enum scale scale, double *weights, size_t n)
{
    static const int tops[SCALES] = {0, 1023, 1016, -905, -1021, -1064};
    double highest = 0;
    for (size_t i = 0; i < n; i++)
        highest = fmax(highest, weights[i]);
    for (size_t i = 0; scale != AS_GIVEN && i < n; i++)
        if (weights[i] > 0)
            weights[i] = fmax(ldexp(weights[i], tops[scale] - ilogb(highest)), DBL_TRUE_MIN);
}

void fill_tiers(int tiering, bool floats, double *logs, size_t n)
{
    /* An item lies up to `spread` above its layer. The last two layers share most of the items. */
    static const struct {
        double layers[4], spread;
    } tierings[TIERINGS] = {
        {{0, -2, -1e9, -1e9}, 3},
        {{0, -1e9, -1e30, -HUGE_VAL}, 3},
        {{DBL_MAX, 0, -DBL_MAX, -DBL_MAX}, 2},
        {{1e30, -1e30, -DBL_MAX, -HUGE_VAL}, 0},
        {{5000, 42, 0, -3}, 5},        /* either side of the reach of keys */
        {{5000, 7, 0, 0}, 2},          /* and of getting a key at all */
        {{0, -1279, -1282, -1349}, 3}, /* and of the range of doubles */
        {{0x1p63, 0x1p63 - 1024, 0x1p63 - 2048, -HUGE_VAL}, 0}, /* neighbouring doubles */
        {{0x1p57, 0x1p56 + 48, 0x1p56, 0x1p56 - 8}, 17},        /* steps of 8 and of 16 */
        {{1e5, -2e5, -2e5 - 1, -3e5}, 40},
    };
    const double most = floats ? (double)FLT_MAX : DBL_MAX;
    wrs_rng *rng;
    must(wrs_rng_new_stream(&rng, n, (uint64_t)tiering));
    for (size_t i = 0; i < n; i++) {
        double l = tierings[tiering].layers[i % 40 < 2 ? i % 40 : 2 + i % 2] +
                   tierings[tiering].spread * wrs_rng_uniform(rng);
        l = isinf(l) ? l : fmax(fmin(l, most), -most);
        logs[i] = floats ? (double)(float)l : l;
    }
    must(wrs_shuffle(rng, logs, n, sizeof *logs));
    wrs_rng_free(rng);
}

static int highest_first(const void *a, const void *b)
{
    double x = **(const double *const *)a, y = **(const double *const *)b;
    return (x < y) - (x > y);
}

void weights_like(const double *logs, size_t n, double *weights)
{
    const double widest_gap = 60, highest = 700;
    const double **order = must_alloc(n, sizeof *order);
    for (size_t i = 0; i < n; i++)
        order[i] = logs + i;
    qsort(order, n, sizeof *order, highest_first);
    double level = highest;
    for (size_t j = 0; j < n; j++) {
        level -= j ? fmin(*order[j - 1] - *order[j], widest_gap) : 0;
        weights[order[j] - logs] = isinf(*order[j]) ? 0 : exp(level);
    }
    free(order);
}
