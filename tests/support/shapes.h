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

#endif
