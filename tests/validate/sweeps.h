/* The jobs that run over sizes and shapes. Each takes the number of what it tests. */
#ifndef VALIDATE_SWEEPS_H
#define VALIDATE_SWEEPS_H

#include "support/shapes.h"

#include <stdio.h>
#include <wrs.h>

#define SMALL_MOST 80
#define SMALL_DRAWS 3000
#define LARGE_DRAWS 60000
#define HUGE_N 10000000

static inline void report(const char *name, uint64_t n, size_t draws, double p)
{
    printf("%s\t%s\t%zu %.17g\n", n <= SMALL_MOST ? "small" : "large", name, draws, p);
}

/* Every small size, and then 1e3, 1e5 and 1e7. */
static inline size_t next_size(size_t n)
{
    return n < SMALL_MOST ? n + 1 : n < 1000 ? 1000 : n * 100;
}

static inline size_t supply(enum shape shape, size_t n)
{
    return shape == MOSTLY_ZERO ? (n + 9) / 10 : n;
}

/* In weighted.c. */
#define HUGE_SHAPES 4
#define FILLERS 9
/* The caller frees them. Unless they are floats, every other call gives another scale. */
double *weights_for(enum shape shape, bool floats, size_t n);
void sweep_small(wrs_rng *rng, int subject);
void sweep_large(wrs_rng *rng, int subject);
void sweep_huge(wrs_rng *rng, int shape);
void sweep_replacement(wrs_rng *rng, int filler);

/* In logits.c. */
#define FILTERS 5
void sweep_tiers(wrs_rng *rng, int tiering);
void sweep_tokens(wrs_rng *rng, int filter);

/* In estimates.c. */
#define ESTIMATORS 7
void test_estimates(wrs_rng *rng, int estimator);

/* In others.c. */
void sweep_design(wrs_rng *rng, int number);
void sweep_counts(wrs_rng *rng, int shape);
void sweep_uniform(wrs_rng *rng, int number);

#endif
