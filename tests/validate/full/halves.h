/* A test with few degrees of freedom: how often, and how early, the draws fall in each of four
 * halves of the items. doc/validation.md explains it. */
#ifndef VALIDATE_HALVES_H
#define VALIDATE_HALVES_H

#include "validate/full/trial.h"

enum half {
    HEAVIER, /* or, of equal weights, every other run of 32 */
    LATER,
    HIGH_IN_STRIP,
    ODD,
    HALVES
};

struct moments {
    double sum, squares;
};

/* What the definition says of a trial, and of the same with one half heavier by `skew`. */
struct truth {
    const struct trial *trial;
    double skew;
    uint8_t *halves; /* a bit for each that an item is in; NULL if the weights are equal */
    double total, totals[HALVES];
    double counts[HALVES], skewed_counts[HALVES]; /* expected in a sample */
    double variances[HALVES];                     /* of those, unless the law is IN_DRAW_ORDER */
};

struct tally {
    double samples;
    struct moments counts[HALVES]; /* less their expectation */
    struct moments scores[HALVES]; /* the count, less each draw's chance given those before it */
    double variances[HALVES];      /* of the scores, summed */
    struct moments ascents;        /* less descents */
};

/* Whole numbers over a range of 8 to 1, which read the same backwards. The caller frees them. */
double *mirrored_weights(size_t n);

struct truth truth_open(const struct trial *trial, double skew);
void truth_close(struct truth *truth);

void tally_add(struct tally *tally, const struct truth *truth, const size_t *sample);
/* By how many standard errors the skew of a half moves the statistic that sees it best. */
double tally_shift(const struct tally *tally, const struct truth *truth, enum half half);
/* The whole test against the true weights, and against those with a half skewed. */
double tally_p(const struct tally *tally, const struct truth *truth);
double tally_skewed_p(const struct tally *tally, const struct truth *truth, enum half half);

#endif
