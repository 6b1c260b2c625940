/* A bootstrap particle filter (Gordon, Salmond and Smith 1993) follows a random walk through noisy
 * readings. It keeps log-weights, and resamples when the effective size falls below half. The model
 * is linear and normal, so a Kalman filter gives the exact answers to compare with. */
#include "check.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#define PARTICLES 10000
#define STEPS 50
/* Standard deviations of a step of the walk, which starts at 0, and of a reading. */
#define DRIFT 0.5
#define NOISE 1.0

static double log_normal_density(double x, double variance)
{
    return -(x * x / variance + log(2 * acos(-1) * variance)) / 2;
}

struct estimate {
    double mean, log_likelihood;
};

static struct estimate by_kalman(const double *readings)
{
    struct estimate exact = {0, 0};
    double variance = 0;
    for (int step = 0; step < STEPS; step++) {
        variance += DRIFT * DRIFT;
        double surprise = readings[step] - exact.mean, spread = variance + NOISE * NOISE;
        exact.log_likelihood += log_normal_density(surprise, spread);
        exact.mean += variance / spread * surprise;
        variance *= NOISE * NOISE / spread;
    }
    return exact;
}

static struct estimate by_particles(wrs_rng *rng, const double *readings, int *resamplings)
{
    static double places[PARTICLES], logs[PARTICLES], probs[PARTICLES], copies[PARTICLES];
    static size_t parents[PARTICLES];
    struct estimate estimate = {0, 0};
    for (size_t i = 0; i < PARTICLES; i++)
        logs[i] = -log(PARTICLES);

    for (int step = 0; step < STEPS; step++) {
        for (size_t i = 0; i < PARTICLES; i++) {
            places[i] += gsl_ran_gaussian(wrs_rng_gsl(rng), DRIFT);
            logs[i] += log_normal_density(readings[step] - places[i], NOISE * NOISE);
        }
        /* The weights are never normalised, so their total is the likelihood of all readings. */
        double effective;
        check(wrs_softmax(logs, PARTICLES, probs, &estimate.log_likelihood, &effective));
        estimate.mean = 0;
        for (size_t i = 0; i < PARTICLES; i++)
            estimate.mean += probs[i] * places[i];

        if (effective < PARTICLES / 2.0) {
            check(wrs_resample_stratified(rng, probs, PARTICLES, PARTICLES, parents));
            for (size_t i = 0; i < PARTICLES; i++) {
                copies[i] = places[parents[i]];
                logs[i] = estimate.log_likelihood - log(PARTICLES);
            }
            memcpy(places, copies, sizeof places);
            ++*resamplings;
        }
    }
    return estimate;
}

int main(void)
{
    wrs_rng *rng;
    check(wrs_rng_new(&rng, 1));
    double readings[STEPS], place = 0;
    for (int step = 0; step < STEPS; step++) {
        place += gsl_ran_gaussian(wrs_rng_gsl(rng), DRIFT);
        readings[step] = place + gsl_ran_gaussian(wrs_rng_gsl(rng), NOISE);
    }

    int resamplings = 0;
    struct estimate found = by_particles(rng, readings, &resamplings), exact = by_kalman(readings);
    printf("resampled %d times in %d steps\n", resamplings, STEPS);
    printf("place %.3f exact %.3f\n", found.mean, exact.mean);
    printf("log-likelihood %.3f exact %.3f\n", found.log_likelihood, exact.log_likelihood);
    wrs_rng_free(rng);
    return 0;
}
