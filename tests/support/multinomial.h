/* A test of counts against the multinomial law, for any number of draws. */
#ifndef TESTS_MULTINOMIAL_H
#define TESTS_MULTINOMIAL_H

#include <wrs.h>

typedef wrs_status counter(wrs_rng *rng, const double *weights, size_t n, uint64_t draws,
                           uint64_t *counts);

/* Returns the p-value. */
double multinomial_test(counter *count, wrs_rng *rng, const double *weights, size_t n,
                        uint64_t draws, size_t repeats);

#endif
