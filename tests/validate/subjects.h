/* Everything that gives weighted samples in draw order: the samplers, and then the batches. */
#ifndef VALIDATE_SUBJECTS_H
#define VALIDATE_SUBJECTS_H

#include "support/samplers.h"

#define BATCHERS 9
#define SUBJECTS (SAMPLERS + BATCHERS)

struct subject {
    struct named_sampler named;
    bool equal; /* it takes no weights, so they must be equal */
};

/* A batch hands its samples out one at a time. Ask for the subject again whenever the weights, n or
 * k change. */
struct subject subject_at(int number);

#endif
