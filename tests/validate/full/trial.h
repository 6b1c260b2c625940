/* One row of the table "At full size" in doc/validation.md: a method, and the size it runs at. */
#ifndef VALIDATE_TRIAL_H
#define VALIDATE_TRIAL_H

#include "support/stats.h"

#include <stdbool.h>

enum law {
    IN_DRAW_ORDER, /* successive draws without replacement */
    AS_A_SET,      /* the same in some other order; the weights are equal */
    REPLACED,      /* independent draws, as they come */
    SORTED,        /* independent draws, ascending */
    OF_UNITS       /* an item is as many units as its weight, and each unit comes at most once */
};

struct trial {
    const char *name;
    /* Writes `at_once` samples, end to end. */
    void (*draw)(const struct trial *trial, wrs_rng *rng, size_t *out);
    size_t n, k; /* n is a multiple of 8, or of 64 if the weights are equal */
    enum law law;
    unsigned variant; /* for `draw` */
    /* May be NULL. Sets up `state`, and returns the share of the draws that the method itself
     * makes, or NaN if it has nothing to hand them to. Exits if the method does not run. */
    double (*prepare)(struct trial *trial);
    size_t at_once; /* 0 means 1 */
    bool equal;     /* the weights are NULL */
    bool forced;    /* the plan would choose another method at this size */
    bool planted;   /* the method is really given skewed weights, and the test must reject it */
    const double *weights;
    void *state;
};

/* Each family writes its trials, and returns how many. It exits if one of its methods has none. */
size_t route_trials(struct trial *trials);
size_t batch_trials(struct trial *trials);
size_t reservoir_trials(struct trial *trials);
size_t other_trials(struct trial *trials);

_Noreturn void give_up(const char *name, const char *reason);

#endif
