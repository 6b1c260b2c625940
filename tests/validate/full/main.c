/* Tests each method at a size where it runs: full-size NAME [SKEW] prints one line of numbers,
 * which full_size.py gathers and judges. With no arguments it lists the names, and fails if a
 * method has no trial. */
#include "validate/full/halves.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define SKEW 0.001
/* Each skew is to move its statistic by this many standard errors. The test rejects at 5.4, so it
 * misses a skew less than twice in 10,000 times. */
#define SHIFT 9
#define PILOT_DRAWS 200000
#define LEAST_SAMPLES 8
#define MOST_TRIALS 100

void give_up(const char *name, const char *reason)
{
    fprintf(stderr, "%s: %s\n", name, reason);
    exit(1);
}

static int compare_indices(const void *a, const void *b)
{
    size_t first = *(const size_t *)a, second = *(const size_t *)b;
    return (first > second) - (first < second);
}

/* Reorders the sample. */
static void check_possible(const struct trial *trial, size_t *sample)
{
    bool distinct = trial->law == IN_DRAW_ORDER || trial->law == AS_A_SET;
    if (distinct)
        qsort(sample, trial->k, sizeof *sample, compare_indices);
    for (size_t j = 1; j < trial->k && (distinct || trial->law == SORTED); j++)
        if (sample[j] < sample[j - 1] + distinct)
            give_up(trial->name, "an item came twice, or out of order");
}

/* The seed is the trial's name, so that no trial's draws depend on which others there are. */
static struct tally run(const struct trial *trial, const struct truth *truth, double samples,
                        bool is_pilot)
{
    wrs_rng *rng;
    must(wrs_rng_new_stream(&rng, wrs_id(trial->name, strlen(trial->name)), is_pilot));
    size_t *out = must_alloc(trial->at_once * trial->k + 1, sizeof *out);
    struct tally tally = {0};
    while (tally.samples < samples) {
        trial->draw(trial, rng, out);
        for (size_t s = 0; s < trial->at_once; s++) {
            tally_add(&tally, truth, out + s * trial->k);
            if (is_pilot)
                check_possible(trial, out + s * trial->k);
        }
    }
    free(out);
    wrs_rng_free(rng);
    return tally;
}

/* From draws that the test does not use. */
static double samples_needed(const struct trial *trial, const struct truth *truth)
{
    struct tally pilot = run(trial, truth, ceil(PILOT_DRAWS / (double)trial->k), true);
    double least = HUGE_VAL;
    for (enum half half = HEAVIER; half < HALVES; half++)
        least = fmin(least, tally_shift(&pilot, truth, half));
    return fmax(LEAST_SAMPLES, ceil(pilot.samples * pow(SHIFT / least, 2)));
}

static void test(struct trial *trial, double skew)
{
    double *weights = trial->equal ? NULL : mirrored_weights(trial->n), *skewed = NULL;
    trial->weights = weights;
    trial->at_once += trial->at_once == 0;
    struct trial defined = *trial;
    struct truth truth = truth_open(&defined, skew);
    if (trial->planted && weights) {
        trial->weights = skewed = must_alloc(trial->n, sizeof *skewed);
        for (size_t i = 0; i < trial->n; i++)
            skewed[i] = weights[i] * (truth.halves[i] >> HEAVIER & 1 ? 1 + skew : 1);
    }
    double share = trial->prepare ? trial->prepare(trial) : (double)NAN;
    struct tally tally = run(trial, &truth, samples_needed(trial, &truth), false);
    printf("%g %zu %zu %d %d %d %.4f %.0f %.2f %.3g", skew, trial->n, trial->k, trial->equal,
           trial->forced, trial->planted, share, tally.samples, (double)clock() / CLOCKS_PER_SEC,
           tally_p(&tally, &truth));
    for (enum half half = HEAVIER; half < HALVES; half++)
        printf(" %.3g", tally_skewed_p(&tally, &truth, half));
    putchar('\n');
    truth_close(&truth);
    free(skewed);
    free(weights);
}

int main(int argc, char **argv)
{
    static struct trial trials[MOST_TRIALS];
    size_t count = route_trials(trials);
    count += batch_trials(trials + count);
    count += reservoir_trials(trials + count);
    count += other_trials(trials + count);
    double skew = argc > 2 ? strtod(argv[2], NULL) : SKEW;
    if (!(skew > 0 && skew < 1))
        give_up(argv[2], "the skew must lie between 0 and 1");
    for (size_t t = 0; t < count; t++)
        if (argc < 2) {
            puts(trials[t].name);
        } else if (strcmp(argv[1], trials[t].name) == 0) {
            test(&trials[t], skew);
            return 0;
        }
    if (argc > 1)
        give_up(argv[1], "no such trial");
    return 0;
}
