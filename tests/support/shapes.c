#include "support/shapes.h"

#include "support/stats.h"

#include <float.h>
#include <gsl/gsl_randist.h>
#include <math.h>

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
