/* The jobs on Müller's case: four of seven items with weights 1.08^i. */
#ifndef VALIDATE_SKEW_H
#define VALIDATE_SKEW_H

#include <wrs.h>

#define SKEWS 8
#define CONTROLS 2

/* The exact test with enough samples to see a skew of 0.1%, or 0.25% for the slower subjects: on
 * each subject, and then on those two skews. */
void fine_test(wrs_rng *rng, int number);
/* How often the exact test rejects a skew, as the samples grow. */
void measure_power(wrs_rng *rng, int number);
/* The paper's own test: on each public sampler, then on each skew. */
void compare_proportions(wrs_rng *rng, int number);
/* That test on the reference against itself, many times. */
void calibrate_fisher(wrs_rng *rng, int number);

#endif
