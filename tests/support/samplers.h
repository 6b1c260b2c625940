/* Every way to get a weighted sample in draw order, behind the signature of wrs_sample. */
#ifndef TESTS_SAMPLERS_H
#define TESTS_SAMPLERS_H

#include <stdbool.h>
#include <wrs.h>

typedef wrs_status sampler(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out);

struct named_sampler {
    const char *name;
    sampler *sample;
    bool floats; /* its weights must be floats */
};

/* The public functions with this signature come first, and those that take floats last. */
enum {
    PUBLIC_SAMPLERS = 6,
    DOUBLE_SAMPLERS = 16,
    SAMPLERS = 19
};
extern const struct named_sampler samplers[SAMPLERS];

/* NULL if there is none. */
const struct wrs_route *route_named(const char *name);

/* These start on screened keys, or on `forced_route`, whatever n, k and the weights are. */
sampler by_threshold, by_forced_route;
extern const struct wrs_route *forced_route;

/* The definition itself, in long doubles, for valid input. */
sampler draw_and_remove;

/* wrs_sample on the weights w[i] (1 + sampler_skew i / (n - 1)): a fault that the tests must see.
 */
extern double sampler_skew;
sampler skewed_sample;

#endif
