/* Every way to get a uniform sample, and tests of them. */
#ifndef TESTS_UNIFORM_H
#define TESTS_UNIFORM_H

#include "support/stats.h"

enum order {
    FAIR,
    ANY,
    ASCENDING
};

struct chooser {
    const char *name;
    wrs_status (*choose)(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out);
    enum order order;
};

enum {
    CHOOSERS = 7
};
extern const struct chooser choosers[CHOOSERS];

/* These return p-values, and fail on a sample that is impossible or out of its order. Where the
 * order is not fair, the test shuffles it: a fair set is then a fair sequence. */
double chooser_sequence_test(const struct chooser *chooser, wrs_rng *rng, size_t n, size_t k,
                             size_t repeats);
double chooser_transform_test(const struct chooser *chooser, wrs_rng *rng, size_t n, size_t k,
                              size_t repeats);
/* For n far above k: the high bits and the low bits of the indices, and the low bits of their gaps.
 */
double chooser_bits_test(const struct chooser *chooser, wrs_rng *rng, uint64_t n, size_t k,
                         size_t repeats);

#endif
