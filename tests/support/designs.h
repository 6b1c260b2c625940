/* The designs in which an item comes a given number of times on average, each beside a plain
 * version of its definition. */
#ifndef TESTS_DESIGNS_H
#define TESTS_DESIGNS_H

#include "support/samplers.h"

struct design {
    const char *name;
    sampler *sample;
    /* Adds one sample to `copies`. The means add up to k. */
    void (*reference)(wrs_rng *rng, const double *means, size_t n, size_t k, uint64_t *copies);
    bool capped;
};

enum {
    PIVOTAL,
    SYSTEMATIC,
    STRATIFIED,
    RESIDUAL,
    DESIGNS
};
extern const struct design designs[DESIGNS];

/* How often each item should come, worked out in long doubles. As wrs_resample(3) has it, a mean
 * that is very nearly whole counts as whole. */
void design_means(const double *weights, size_t n, size_t k, bool capped, double *means);

/* Tests the means, and the joint law against the reference. Returns the p-value. */
double design_test(const struct design *design, wrs_rng *rng, const double *weights, size_t n,
                   size_t k, size_t repeats);

#endif
