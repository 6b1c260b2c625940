#include "support/stats.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Expected hits for a cell, above which the chi-square law holds far into its tail. */
#define ENOUGH 30

void must(wrs_status status)
{
    if (status != WRS_OK) {
        fprintf(stderr, "unexpected failure: %s\n", wrs_strerror(status));
        exit(EXIT_FAILURE);
    }
}

void *must_alloc(size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size);
    if (!memory) {
        perror("calloc");
        exit(EXIT_FAILURE);
    }
    return memory;
}

double normal_p(double z)
{
    return erfc(fabs(z) / M_SQRT2);
}

double proportion_p(uint64_t hits, uint64_t trials, double chance)
{
    double mean = (double)trials * chance, variance = mean * (1 - chance);
    if (variance > 1e4)
        return normal_p(((double)hits - mean) / sqrt(variance));
    double at_most = gsl_cdf_binomial_P((unsigned)hits, chance, (unsigned)trials);
    double at_least = hits ? gsl_cdf_binomial_Q((unsigned)hits - 1, chance, (unsigned)trials) : 1;
    return fmin(1, 2 * fmin(at_most, at_least));
}

double chi_square_p(const uint64_t *counts, const double *chances, size_t cells)
{
    double trials = 0, statistic = 0, seen = 0, expected = 0, degrees = -1;
    for (size_t i = 0; i < cells; i++)
        trials += (double)counts[i];
    double still_expected = trials;
    for (size_t i = 0; i < cells; i++) {
        double chance = chances ? chances[i] : 1 / (double)cells;
        if (chance == 0 && counts[i] > 0)
            return 0;
        seen += (double)counts[i];
        expected += chance * trials;
        still_expected -= chance * trials;
        if ((expected >= ENOUGH && still_expected >= ENOUGH) || i + 1 == cells) {
            statistic += (seen - expected) * (seen - expected) / expected;
            degrees++;
            seen = expected = 0;
        }
    }
    if (degrees > 0)
        return gsl_cdf_chisq_Q(statistic, degrees);

    /* Too lopsided for two pools: test how often the likeliest cell came. */
    size_t likeliest = 0;
    for (size_t i = 0; chances && i < cells; i++)
        likeliest = chances[i] > chances[likeliest] ? i : likeliest;
    return proportion_p(counts[likeliest], (uint64_t)trials,
                        chances ? fmin(chances[likeliest], 1) : 1 / (double)cells);
}

double homogeneity_p(const uint64_t *first, const uint64_t *second, size_t cells)
{
    double statistic = 0, degrees = -1, rare_sum = 0, rare_difference = 0;
    for (size_t i = 0; i < cells; i++) {
        double sum = (double)(first[i] + second[i]), difference = 2 * (double)first[i] - sum;
        if (sum < 2 * ENOUGH) {
            rare_sum += sum;
            rare_difference += difference;
        } else {
            statistic += difference * difference / sum;
            degrees++;
        }
    }
    if (rare_sum > 0) {
        statistic += rare_difference * rare_difference / rare_sum;
        degrees++;
    }
    return degrees > 0 ? gsl_cdf_chisq_Q(statistic, degrees) : 1;
}

void uniformity_add(struct uniformity *values, double value)
{
    values->count++;
    values->sum += value - 0.5;
    values->bins[value < 1 ? (size_t)(value * UNIFORM_BINS) : UNIFORM_BINS - 1]++;
}

double uniformity_p(const struct uniformity *values)
{
    if (values->count == 0)
        return 1;
    double p[] = {normal_p(values->sum / sqrt((double)values->count / 12)),
                  chi_square_p(values->bins, NULL, UNIFORM_BINS)};
    return least_p(p, COUNT(p));
}

double least_p(const double *p_values, size_t count)
{
    double least = 1;
    for (size_t i = 0; i < count; i++)
        least = p_values[i] >= least ? least : isnan(p_values[i]) ? 0 : p_values[i];
    return fmin(1, least * (double)count);
}
