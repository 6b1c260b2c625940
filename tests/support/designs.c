/* These designs have the same means, and differ in which items come together. That shows in whether
 * an odd or an even number of the sample lies before each of a few marks, set less than a unit of
 * probability apart. */
#include "support/designs.h"

#include "kernels/kernels.h"
#include "support/stats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MARKS 7
#define MARK_STEP 0.41
/* Items are classed by their place in a block, where faults of vector code would show. */
#define PLACES 64

/* Deville and Tillé's duels, one item at a time. */
static void plain_pivotal(wrs_rng *rng, const double *means, size_t n, size_t k, uint64_t *copies)
{
    size_t holder = 0;
    double held = 0;
    for (size_t i = 0; i < n; i++) {
        double p = means[i], sum = held + p, u = wrs_rng_uniform(rng);
        if (sum < 1) {
            holder = u * sum < p ? i : holder;
            held = sum;
            continue;
        }
        bool holder_wins = u * (2 - sum) < 1 - p;
        copies[holder_wins ? holder : i]++;
        holder = holder_wins ? i : holder;
        held = sum - 1;
        k--;
    }
    copies[holder] += k;
}

static void under_points(wrs_rng *rng, const double *means, size_t n, size_t k, bool fresh,
                         uint64_t *copies)
{
    double u = wrs_rng_uniform(rng), end = means[0];
    for (size_t j = 0, i = 0; j < k; j++, u = fresh ? wrs_rng_uniform(rng) : u) {
        while (end <= (double)j + u && i + 1 < n)
            end += means[++i];
        copies[i]++;
    }
}

static void plain_systematic(wrs_rng *rng, const double *means, size_t n, size_t k,
                             uint64_t *copies)
{
    under_points(rng, means, n, k, false, copies);
}

static void plain_stratified(wrs_rng *rng, const double *means, size_t n, size_t k,
                             uint64_t *copies)
{
    under_points(rng, means, n, k, true, copies);
}

/* The least of m uniforms is 1 - u^(1/m), so the draws can be made in order. */
static void plain_residual(wrs_rng *rng, const double *means, size_t n, size_t k, uint64_t *copies)
{
    for (size_t i = 0; i < n; i++) {
        copies[i] += (uint64_t)means[i];
        k -= (size_t)means[i];
    }
    double beyond = (double)k, end = means[0] - floor(means[0]);
    for (size_t left = k, i = 0; left > 0; left--) {
        beyond *= pow(wrs_rng_uniform(rng), 1 / (double)left);
        for (; end <= (double)k - beyond && i + 1 < n; i++)
            end += means[i + 1] - floor(means[i + 1]);
        copies[i]++;
    }
}

const struct design designs[DESIGNS] = {
    {"pps", wrs_pps_sample, plain_pivotal, true},
    {"systematic", wrs_resample, plain_systematic, false},
    {"stratified", wrs_resample_stratified, plain_stratified, false},
    {"residual", wrs_resample_residual, plain_residual, false},
};

static int lightest_first(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Capping any number of the heaviest items gives a rate, and the greatest rate is the right one. */
void design_means(const double *weights, size_t n, size_t k, bool capped, double *means)
{
    double *sorted = memcpy(must_alloc(n, sizeof *sorted), weights, n * sizeof *sorted);
    qsort(sorted, n, sizeof *sorted, lightest_first);
    long double rate = 0, sum = 0, lost = 0;
    for (size_t i = 0; i < n; i++) {
        long double before = sum;
        sum += sorted[i];
        lost += (before - sum) + sorted[i];
        size_t heavier = n - 1 - i;
        if (heavier < (capped ? k : 1))
            rate = fmaxl(rate, (k - heavier) / (sum + lost));
    }
    for (size_t i = 0; i < n; i++) {
        long double mean = rate * weights[i];
        bool whole = fabsl(mean - roundl(mean)) < mean * (capped ? 1e-17L : WRS_LENGTH_ROUNDING);
        means[i] = capped && mean > 1 ? 1 : (double)(whole ? roundl(mean) : mean);
    }
    free(sorted);
}

static void set_marks(const double *means, size_t n, size_t k, size_t marks[MARKS])
{
    double end = 0, first = fmax((double)k / 2 - MARKS * MARK_STEP / 2, 0),
           step = fmin(MARK_STEP, (double)k / (MARKS + 1));
    for (size_t m = 0, i = 0; m < MARKS; marks[m++] = i)
        do
            end += i < n ? means[i++] : 0;
        while (i < n && end < first + (double)(m + 1) * step);
}

static size_t pattern_of(const uint64_t *copies, const size_t marks[MARKS])
{
    size_t pattern = 0;
    uint64_t before = 0;
    for (size_t m = 0, i = 0; m < MARKS; m++) {
        while (i < marks[m])
            before += copies[i++];
        pattern = 2 * pattern + (size_t)(before % 2);
    }
    return pattern;
}

/* Copies beyond the sure ones vary no more than independent draws would, so Pearson's test holds.
 * In stratified resampling no copy counts as sure. */
static double means_p(const uint64_t *totals, const double *means, size_t n, size_t repeats,
                      bool sure_floor)
{
    uint64_t *extra = must_alloc(n, sizeof *extra), by_place[PLACES] = {0};
    double *chances = must_alloc(n, sizeof *chances), place_chances[PLACES] = {0}, sum = 0;
    bool possible = true;
    for (size_t i = 0; i < n; i++) {
        uint64_t sure = sure_floor ? (uint64_t)means[i] : 0;
        possible &= totals[i] >= sure * repeats;
        by_place[i % PLACES] += extra[i] = totals[i] - sure * repeats;
        sum += chances[i] = means[i] - (double)sure;
    }
    for (size_t i = 0; i < n; i++)
        place_chances[i % PLACES] += chances[i] /= sum;
    double p[] = {1, 1};
    if (possible && sum > 0.5) {
        p[0] = chi_square_p(extra, chances, n);
        p[1] = chi_square_p(by_place, place_chances, PLACES);
    }
    free(extra);
    free(chances);
    return possible ? least_p(p, COUNT(p)) : 0;
}

/* One uniform drives all the counts of a systematic sample, so Pearson's test does not hold. But
 * each item's copies beyond the sure ones are binomial. */
static double systematic_means_p(const uint64_t *totals, const double *means, size_t n,
                                 size_t repeats)
{
    double *p = must_alloc(n, sizeof *p);
    for (size_t i = 0; i < n; i++) {
        uint64_t extra = totals[i] - (uint64_t)means[i] * repeats;
        p[i] = extra <= repeats ? proportion_p(extra, repeats, means[i] - floor(means[i])) : 0;
    }
    double least = least_p(p, n);
    free(p);
    return least;
}

double design_test(const struct design *design, wrs_rng *rng, const double *weights, size_t n,
                   size_t k, size_t repeats)
{
    double *means = must_alloc(n, sizeof *means);
    uint64_t *copies = must_alloc(n, sizeof *copies), *totals = must_alloc(n, sizeof *totals);
    uint64_t patterns[2][1 << MARKS] = {{0}};
    size_t *out = must_alloc(k, sizeof *out), marks[MARKS];
    design_means(weights, n, k, design->capped, means);
    set_marks(means, n, k, marks);
    bool possible = true;
    for (size_t repeat = 0; possible && repeat < repeats; repeat++) {
        must(design->sample(rng, weights, n, k, out));
        memset(copies, 0, n * sizeof *copies);
        for (size_t j = 0; possible && j < k; j++) {
            possible = out[j] < n && (j == 0 || out[j] >= out[j - 1] + design->capped);
            copies[possible ? out[j] : 0]++;
            totals[possible ? out[j] : 0]++;
        }
        patterns[0][pattern_of(copies, marks)]++;
        design->reference(rng, means, n, k, memset(copies, 0, n * sizeof *copies));
        patterns[1][pattern_of(copies, marks)]++;
    }
    double p[] = {design->reference == plain_systematic
                      ? systematic_means_p(totals, means, n, repeats)
                      : means_p(totals, means, n, repeats, design->reference != plain_stratified),
                  homogeneity_p(patterns[0], patterns[1], COUNT(patterns[0]))};
    free(means);
    free(copies);
    free(totals);
    free(out);
    return possible ? least_p(p, COUNT(p)) : 0;
}
