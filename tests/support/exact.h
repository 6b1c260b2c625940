/* Two tests of a sampler against the definition of successive draws. Neither needs a reference
 * sampler. doc/validation.md explains them. */
#ifndef TESTS_EXACT_H
#define TESTS_EXACT_H

#include "support/samplers.h"
#include "support/stats.h"

/* Small n: counts of whole ordered samples. Sample (a, b, c) has the cell (a n + b) n + c. */
struct sequences {
    const double *weights;
    size_t n, k, cells;
    uint64_t *counts;
};

struct sequences sequences_open(const double *weights, size_t n, size_t k);
void sequences_add(struct sequences *sequences, const size_t *sample);
/* Both return the p-value. */
double sequences_p(const struct sequences *sequences);
double sequences_close(struct sequences *sequences);
double sequence_test(sampler *sample, wrs_rng *rng, const double *weights, size_t n, size_t k,
                     size_t repeats);

/* Any n: turns each draw into a value that is uniform exactly if the draw was fair. */
struct transform;
struct transform *transform_open(const double *weights, size_t n, size_t k, bool replace);
void transform_add(struct transform *transform, const size_t *sample);
/* Returns the p-value. */
double transform_close(struct transform *transform);
double transform_test(sampler *sample, wrs_rng *rng, const double *weights, size_t n, size_t k,
                      size_t repeats);
/* The same on log-weights, which must be floats if they are to be passed as such. */
double logs_transform_test(wrs_rng *rng, const double *logs, bool floats, size_t n, size_t k,
                           bool replace, size_t repeats);

#endif
