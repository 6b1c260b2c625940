/* Families of weights, for tests and benchmarks. */
#ifndef TESTS_SHAPES_H
#define TESTS_SHAPES_H

#include <stdbool.h>
#include <stddef.h>

enum shape {
    EQUAL,
    LINEAR_UP,
    LINEAR_DOWN,
    LINEAR_SHUFFLED,
    GEOMETRIC_UP,
    GEOMETRIC_DOWN,
    GEOMETRIC_SHUFFLED,
    ZIPF,
    LOG_NORMAL,
    MOSTLY_ZERO,
    SHAPES
};

extern const char *const shape_names[SHAPES];

/* Geometric weights span as much of the range as keeps their sum finite. With `floats`, that is
 * the range of floats, and every weight is one. MOSTLY_ZERO has ceil(n / 10) positive weights. */
void fill_shape(enum shape shape, bool floats, double *weights, size_t n);

/* Where the largest weight lies. At the ends, sums overflow or are subnormal. */
enum scale {
    AS_GIVEN,
    AT_THE_TOP,
    HUGE_SUM,
    TINY,
    NEARLY_SUBNORMAL,
    SUBNORMAL,
    SCALES
};

extern const char *const scale_names[SCALES];

/* Multiplies by a power of two. Positive weights stay positive. */
void rescale(enum scale scale, double *weights, size_t n);

/* Log-weights in layers, the first two of which hold a fortieth of the items each. */
#define TIERINGS 10
void fill_tiers(int tiering, bool floats, double *logs, size_t n);

/* Weights with the odds of some log-weights, but for gaps that are too wide to matter. */
void weights_like(const double *logs, size_t n, double *weights);

#endif
