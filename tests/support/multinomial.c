/* Given the counts before it, each count is binomial, and its distribution function turns it into a
 * uniform value. That sees a wrong spread. The totals over all repeats see a wrong mean. */
#include "support/multinomial.h"

#include "support/stats.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* With more variance than this, the normal law with its skewness term is right to 1e-4. */
#define WIDE 150
/* Light items are pooled until they expect this number of draws. */
#define POOLED_MEAN 0.5

/* P(X < x) + v P(X = x), for p <= 1/2. */
static double binomial_place(uint64_t x, uint64_t n, long double p, double v)
{
    long double mean = n * p;
    double variance = (double)(mean * (1 - p)), spread = sqrt(variance);
    if (variance > WIDE) {
        double z = (double)(x - mean + v - 0.5) / sqrt(variance + 1 / 12.0);
        return erfc(-(z - (double)(1 - 2 * p) / spread * (z * z - 1) / 6) / M_SQRT2) / 2;
    }
    double odds = (double)(p / (1 - p)), chance = exp((double)n * log1p(-(double)p)), below = 0;
    for (uint64_t j = 0; j < x && chance > 0; j++) {
        below += chance;
        chance *= odds * (double)(n - j) / (double)(j + 1);
    }
    return below + v * chance;
}

/* `from[i]` is the weight from item i on. Returns whether the counts are possible. */
static bool add_counts(wrs_rng *rng, const double *weights, const long double *from, size_t n,
                       uint64_t left, const uint64_t *counts, struct uniformity *values)
{
    for (size_t first = 0, end = 0; first < n; first = end) {
        long double pooled = 0;
        uint64_t count = 0;
        do {
            if (counts[end] > left - count || (counts[end] > 0 && weights[end] == 0))
                return false;
            pooled += weights[end];
            count += counts[end++];
        } while (end < n && pooled * left <= POOLED_MEAN * from[first]);
        double v = wrs_rng_uniform(rng);
        if (from[end] > 0)
            uniformity_add(
                values, pooled <= from[end]
                            ? binomial_place(count, left, pooled / from[first], v)
                            : 1 - binomial_place(left - count, left, from[end] / from[first], v));
        left -= count;
    }
    return left == 0;
}

double multinomial_test(counter *count, wrs_rng *rng, const double *weights, size_t n,
                        uint64_t draws, size_t repeats)
{
    long double *from = must_alloc(n + 1, sizeof *from);
    double *chances = must_alloc(n, sizeof *chances);
    uint64_t *counts = must_alloc(n, sizeof *counts), *totals = must_alloc(n, sizeof *totals);
    for (size_t i = n; i-- > 0;)
        from[i] = from[i + 1] + weights[i];
    for (size_t i = 0; i < n; i++)
        chances[i] = fmax((double)(weights[i] / from[0]), weights[i] > 0 ? 1e-300 : 0);
    struct uniformity values = {0};
    bool possible = true, totals_are_exact = (double)draws * (double)repeats < 0x1p31;
    for (size_t repeat = 0; repeat < repeats; repeat++) {
        must(count(rng, weights, n, draws, counts));
        possible &= add_counts(rng, weights, from, n, draws, counts, &values);
        for (size_t i = 0; i < n; i++)
            totals[i] += counts[i];
    }
    double p[] = {uniformity_p(&values), totals_are_exact ? chi_square_p(totals, chances, n) : 1};
    free(from);
    free(chances);
    free(counts);
    free(totals);
    return possible ? least_p(p, COUNT(p)) : 0;
}
