/* Statistical tests. Each returns a p-value. */
#ifndef TESTS_STATS_H
#define TESTS_STATS_H

#include <stddef.h>
#include <stdint.h>
#include <wrs.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Fixed before any test was run. With a few thousand tests, a correct library fails one for
 * about one set of seeds in three hundred. */
#define SIGNIFICANCE 1e-6

/* Zeroed memory, and success; these end the program if they cannot have it. */
void *must_alloc(size_t count, size_t size);
void must(wrs_status status);

double normal_p(double z);
/* The exact two-sided binomial test. */
double proportion_p(uint64_t hits, uint64_t trials, double chance);
/* Pearson's test. Neighbouring cells are pooled until they expect enough; a hit on a cell of
 * chance 0 gives 0. NULL chances are all equal. */
double chi_square_p(const uint64_t *counts, const double *chances, size_t cells);

/* Whether two sets of equally many trials follow one law. Rare cells are pooled. */
double homogeneity_p(const uint64_t *first, const uint64_t *second, size_t cells);

/* Values that should be independent and uniform on [0, 1]. */
#define UNIFORM_BINS 32
struct uniformity {
    uint64_t count, bins[UNIFORM_BINS];
    double sum;
};
void uniformity_add(struct uniformity *values, double value);
/* Tests both the mean, which sees a slope best, and the histogram. */
double uniformity_p(const struct uniformity *values);

/* One p-value for several, whatever their dependence (Bonferroni). */
double least_p(const double *p_values, size_t count);

#endif
