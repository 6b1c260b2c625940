#include "validate/skew.h"

#include "support/exact.h"
#include "validate/subjects.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    N = 7,
    K = 4
};
#define FINE_BITS 27
#define PAPER_SAMPLES (1 << 22)
#define FEWEST_BITS 8

/* How often each is tried, on up to 2^bits samples. */
static const struct {
    double skew;
    int bits, trials;
} skews[SKEWS] = {{0.001, FINE_BITS, 3}, {0.0025, 25, 5}, {0.005, 23, 10}, {0.01, 21, 50},
                  {0.02, 19, 100},       {0.04, 17, 100}, {0.08, 15, 100}, {0.16, 13, 100}};

static double weights[N];

static void set_weights(bool floats)
{
    for (size_t i = 0; i < N; i++)
        weights[i] = floats ? (double)(float)pow(1.08, (double)i) : pow(1.08, (double)i);
}

/* Building the levels for every sample would take most of the time. */
static wrs_status from_kept_levels(wrs_rng *rng, const double *given, size_t n, size_t k,
                                   size_t *out)
{
    static wrs_levels *levels;
    if (!levels)
        must(wrs_levels_new(&levels, given, n));
    return wrs_levels_sample(rng, levels, k, out);
}

static wrs_status take_and_put_back(wrs_rng *rng, const double *given, size_t n, size_t k,
                                    size_t *out)
{
    static wrs_levels *levels;
    if (!levels)
        must(wrs_levels_new(&levels, given, n));
    wrs_status status = wrs_levels_take(rng, levels, k, out);
    for (size_t j = 0; j < k; j++)
        must(wrs_levels_set(levels, out[j], given[out[j]]));
    return status;
}

void fine_test(wrs_rng *rng, int number)
{
    int control = number - SUBJECTS;
    struct subject subject = control < 0
                                 ? subject_at(number)
                                 : (struct subject){{"skewed", skewed_sample, false}, false};
    struct named_sampler named = subject.named;
    if (strcmp(named.name, "levels-sample") == 0)
        named.sample = from_kept_levels;
    if (strcmp(named.name, "levels-take") == 0)
        named.sample = take_and_put_back;
    bool finest = control < 0 ? number == 0 || number >= DOUBLE_SAMPLERS : control == 0;
    sampler_skew = skews[!finest].skew;
    set_weights(named.floats);
    for (size_t i = 0; subject.equal && i < N; i++)
        weights[i] = 1;
    printf("fine\t%s\t%g %.17g\n", named.name, 100 * sampler_skew,
           sequence_test(named.sample, rng, weights, N, K, (size_t)1 << skews[!finest].bits));
}

void measure_power(wrs_rng *rng, int number)
{
    int rejections[FINE_BITS + 1] = {0}, most_bits = skews[number].bits;
    sampler_skew = skews[number].skew;
    set_weights(false);
    for (int trial = 0; trial < skews[number].trials; trial++) {
        struct sequences sequences = sequences_open(weights, N, K);
        size_t out[K], made = 0;
        for (int bits = FEWEST_BITS; bits <= most_bits; bits++) {
            for (; made < (size_t)1 << bits; made++) {
                must(skewed_sample(rng, weights, N, K, out));
                sequences_add(&sequences, out);
            }
            rejections[bits] += (bits < most_bits ? sequences_p(&sequences)
                                                  : sequences_close(&sequences)) < SIGNIFICANCE;
        }
    }
    for (int bits = FEWEST_BITS; bits <= most_bits; bits++)
        printf("power\t%g%%\t%d %d %d\n", 100 * sampler_skew, bits, rejections[bits],
               skews[number].trials);
}

/* Fills in a p-value for each item and position, and returns Fisher's combination of them. */
static double against_reference(sampler *sample, wrs_rng *rng, int samples, double p[N * K])
{
    double counts[2][N * K] = {{0}}, statistic = 0;
    for (int side = 0; side < 2; side++)
        for (int made = 0; made < samples; made++) {
            size_t out[K];
            must((side ? draw_and_remove : sample)(rng, weights, N, K, out));
            for (size_t j = 0; j < K; j++)
                counts[side][j * N + out[j]]++;
        }
    for (int cell = 0; cell < N * K; cell++) {
        double both = counts[0][cell] + counts[1][cell];
        p[cell] = normal_p((counts[0][cell] - counts[1][cell]) /
                           sqrt(both * (1 - both / (2.0 * samples))));
        statistic -= 2 * log(fmax(p[cell], 1e-300));
    }
    return gsl_cdf_chisq_Q(statistic, 2 * N * K);
}

void compare_proportions(wrs_rng *rng, int number)
{
    double p[N * K];
    bool real = number < PUBLIC_SAMPLERS;
    set_weights(false);
    sampler_skew = real ? 0 : skews[number - PUBLIC_SAMPLERS].skew;
    double combined =
        against_reference(real ? samplers[number].sample : skewed_sample, rng, PAPER_SAMPLES, p);
    if (real)
        printf("proportions\t%s\t%g", samplers[number].name, combined);
    else
        printf("proportions\t%g%%\t%g", 100 * sampler_skew, combined);
    for (int cell = 0; cell < N * K; cell++)
        printf(" %g", p[cell]);
    putchar('\n');
}

void calibrate_fisher(wrs_rng *rng, int number)
{
    (void)number;
    double p[N * K];
    set_weights(false);
    for (int run = 0; run < 10000; run++)
        printf("calibration\treference\t%g\n", against_reference(draw_and_remove, rng, 2048, p));
}
