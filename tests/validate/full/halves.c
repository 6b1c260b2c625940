#include "validate/full/halves.h"

#include "base/bits.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

/* Inclusion, order and spread for each half, and the ascents. */
#define STATISTICS (3 * HALVES + 1)
#define LIGHTEST 4096
#define RANGE 8

/* Whole numbers keep the running totals exact. The mirror makes ascents as likely as descents. */
double *mirrored_weights(size_t n)
{
    wrs_rng *rng;
    must(wrs_rng_new(&rng, n));
    double *weights = must_alloc(n, sizeof *weights);
    for (size_t i = 0; i < n / 2; i++)
        weights[i] = weights[n - 1 - i] = floor(LIGHTEST * pow(RANGE, wrs_rng_uniform(rng)));
    wrs_rng_free(rng);
    return weights;
}

static unsigned halves_of(size_t i, size_t n, bool heavier)
{
    return (unsigned)heavier << HEAVIER | (unsigned)(i >= n / 2) << LATER |
           (unsigned)(i >> 2 & 1) << HIGH_IN_STRIP | (unsigned)(i & 1) << ODD;
}

/* How often each item is in a sample. */
static void expect(const struct trial *trial, const double *weights, double total, double *times)
{
    if (trial->law == IN_DRAW_ORDER)
        must(wrs_inclusion_probs(weights, trial->n, trial->k, times));
    else
        for (size_t i = 0; i < trial->n; i++)
            times[i] = (double)trial->k * weights[i] / total;
}

/* The weight above which lies half of a sample. */
static double median_weight(const struct trial *trial, const double *times)
{
    double low = LIGHTEST, high = LIGHTEST * RANGE;
    while (high - low > 1) {
        double middle = (low + high) / 2, above = 0;
        for (size_t i = 0; i < trial->n; i++)
            above += trial->weights[i] > middle ? times[i] : 0;
        *(2 * above > (double)trial->k ? &low : &high) = middle;
    }
    return high;
}

static double sum_over(const struct truth *truth, int half, const double *values)
{
    long double sum = 0;
    for (size_t i = 0; i < truth->trial->n; i++)
        sum += truth->halves[i] >> half & 1 ? values[i] : 0;
    return (double)sum;
}

static void weigh_halves(struct truth *truth)
{
    const struct trial *trial = truth->trial;
    size_t n = trial->n;
    double *times = must_alloc(n, sizeof *times), *skewed = must_alloc(n, sizeof *skewed);
    for (size_t i = 0; i < n; i++)
        truth->total += trial->weights[i];
    expect(trial, trial->weights, truth->total, times);
    double median = median_weight(trial, times);
    truth->halves = must_alloc(n, 1);
    for (size_t i = 0; i < n; i++)
        truth->halves[i] = (uint8_t)halves_of(i, n, trial->weights[i] > median);
    for (int half = 0; half < HALVES; half++) {
        truth->totals[half] = sum_over(truth, half, trial->weights);
        truth->counts[half] = sum_over(truth, half, times);
    }
    for (int half = 0; half < HALVES; half++) {
        for (size_t i = 0; i < n; i++)
            skewed[i] = trial->weights[i] * (truth->halves[i] >> half & 1 ? 1 + truth->skew : 1);
        expect(trial, skewed, truth->total + truth->skew * truth->totals[half], times);
        truth->skewed_counts[half] = sum_over(truth, half, times);
    }
    free(skewed);
    free(times);
}

/* These may be too many for an array. An item is in the sample with the chance 1 - exp(-w t), whose
 * slope in w gives the skewed count to first order. */
static void count_equal_halves(struct truth *truth)
{
    double n = (double)truth->trial->n, k = (double)truth->trial->k;
    bool replaced = truth->trial->law == REPLACED || truth->trial->law == SORTED;
    double slope = replaced ? k / 4 : k < n ? -(n - k) * log1p(-k / n) / 4 : 0;
    truth->total = n;
    for (int half = 0; half < HALVES; half++) {
        truth->totals[half] = n / 2;
        truth->counts[half] = k / 2;
        truth->skewed_counts[half] = k / 2 + log1p(truth->skew) * slope;
    }
}

struct truth truth_open(const struct trial *trial, double skew)
{
    struct truth truth = {.trial = trial, .skew = skew};
    if (trial->n % (trial->equal ? 64 : 8) != 0)
        give_up(trial->name, "n cannot be halved in every way");
    if (trial->equal)
        count_equal_halves(&truth);
    else
        weigh_halves(&truth);
    double k = (double)trial->k;
    bool hypergeometric = trial->law == AS_A_SET || trial->law == OF_UNITS;
    for (int half = 0; half < HALVES; half++)
        truth.variances[half] = truth.counts[half] * (1 - truth.counts[half] / k) *
                                (hypergeometric ? (truth.total - k) / (truth.total - 1) : 1);
    return truth;
}

void truth_close(struct truth *truth)
{
    free(truth->halves);
}

static void note(struct moments *moments, double value)
{
    moments->sum += value;
    moments->squares += value * value;
}

/* Two halves at a time, in a vector that every CPU has: this runs for each of 1e10 draws. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));

struct two_halves {
    pair counts, left;     /* the draws that fell in them, and the weight that they still hold */
    pair chances, squares; /* of each draw's chance to fall in them, summed */
};

WRS_INLINE void follow(struct two_halves *two, unsigned bits, bool ordered, double weight,
                       double inverse_total)
{
    static const pair is_in[4] = {{0, 0}, {1, 0}, {0, 1}, {1, 1}};
    two->counts += is_in[bits];
    if (!ordered)
        return;
    pair chance = two->left * inverse_total;
    two->chances += chance;
    two->squares += chance * chance;
    two->left -= is_in[bits] * weight;
}

WRS_INLINE void add(struct tally *tally, const struct truth *truth, const size_t *sample,
                    bool ordered, bool equal)
{
    const struct trial *trial = truth->trial;
    struct two_halves low = {.left = {truth->totals[0], truth->totals[1]}},
                      high = {.left = {truth->totals[2], truth->totals[3]}};
    double total = truth->total;
    long ascents = 0;
    for (size_t j = 0, last = sample[0]; j < trial->k; last = sample[j++]) {
        size_t i = sample[j];
        if (i >= trial->n)
            give_up(trial->name, "an index is out of range");
        unsigned bits = equal ? halves_of(i, trial->n, i & 32) : truth->halves[i];
        double weight = equal ? 1 : trial->weights[i];
        follow(&low, bits & 3, ordered, weight, 1 / total);
        follow(&high, bits >> 2, ordered, weight, 1 / total);
        total -= weight;
        ascents += (i > last) - (i < last);
    }
    tally->samples++;
    note(&tally->ascents, (double)ascents);
    const struct two_halves all[] = {low, high};
    for (int half = 0; half < HALVES; half++) {
        const struct two_halves *two = &all[half / 2];
        double count = two->counts[half % 2], chances = two->chances[half % 2];
        note(&tally->counts[half], count - truth->counts[half]);
        note(&tally->scores[half], count - (ordered ? chances : truth->counts[half]));
        tally->variances[half] +=
            ordered ? chances - two->squares[half % 2] : truth->variances[half];
    }
}

/* The loop is compiled for each case. */
void tally_add(struct tally *tally, const struct truth *truth, const size_t *sample)
{
    bool ordered = truth->trial->law == IN_DRAW_ORDER, equal = truth->trial->equal;
    if (ordered && equal)
        add(tally, truth, sample, true, true);
    else if (ordered)
        add(tally, truth, sample, true, false);
    else if (equal)
        add(tally, truth, sample, false, true);
    else
        add(tally, truth, sample, false, false);
}

/* Student's test that the values have this mean. */
static double mean_p(struct moments moments, double samples, double mean)
{
    double variance = (moments.squares - moments.sum * moments.sum / samples) / (samples - 1);
    double t = fabs(moments.sum - samples * mean) / sqrt(samples * variance);
    return samples > 1e6 ? normal_p(t) : 2 * gsl_cdf_tdist_Q(t, samples - 1);
}

/* The squares of the scores are close to a chi-square; its tail by Wilson and Hilferty's cube root.
 */
static double spread_p(const struct tally *tally, int half)
{
    double ninth = 2 / (9 * tally->samples);
    return normal_p((cbrt(tally->scores[half].squares / tally->variances[half]) - 1 + ninth) /
                    sqrt(ninth));
}

/* What the skew adds to the expected score. It turns a draw's chance p into p + skew p (1 - p) / (1
 * + skew p), and the last factor is taken at p = 1/2. */
static double score_shift(const struct tally *tally, const struct truth *truth, int half)
{
    return truth->trial->law == IN_DRAW_ORDER
               ? tally->variances[half] * truth->skew / (1 + truth->skew / 2)
               : tally->samples * (truth->skewed_counts[half] - truth->counts[half]);
}

double tally_shift(const struct tally *tally, const struct truth *truth, enum half half)
{
    return score_shift(tally, truth, (int)half) / sqrt(tally->variances[half]);
}

static double half_p(const struct tally *tally, const struct truth *truth, int half, bool skewed)
{
    const struct trial *trial = truth->trial;
    double score = tally->scores[half].sum - (skewed ? score_shift(tally, truth, half) : 0);
    double p = normal_p(score / sqrt(tally->variances[half]));
    /* Under the other laws the score is the count, and with k = n the count is fixed. */
    if (trial->law != IN_DRAW_ORDER || trial->k == trial->n)
        return p;
    return fmin(p, mean_p(tally->counts[half], tally->samples,
                          skewed ? truth->skewed_counts[half] - truth->counts[half] : 0));
}

double tally_p(const struct tally *tally, const struct truth *truth)
{
    enum law law = truth->trial->law;
    double p =
        law == IN_DRAW_ORDER || law == REPLACED ? mean_p(tally->ascents, tally->samples, 0) : 1;
    for (int half = 0; half < HALVES; half++) {
        if (!(tally->variances[half] > 0)) /* fmin would pass over a NaN */
            return 0;
        p = fmin(p, fmin(half_p(tally, truth, half, false), spread_p(tally, half)));
    }
    return fmin(1, STATISTICS * p);
}

/* Only the statistics of that half are counted, so the whole test's p-value is at most this. */
double tally_skewed_p(const struct tally *tally, const struct truth *truth, enum half half)
{
    return fmin(1, STATISTICS * half_p(tally, truth, (int)half, true));
}
