/* The duels of the pivotal method. */
#ifndef WRS_DESIGNS_PIVOTAL_H
#define WRS_DESIGNS_PIVOTAL_H

#include "base/bits.h"

/* The one item that is still undecided, and its probability as a fraction of 2^64. */
struct wrs_pivot {
    size_t item;
    uint64_t p;
};

/* A probability below 1 as such a fraction. */
static inline uint64_t wrs_fraction_of(double p)
{
    return wrs_bits(p + 1) << (64 - WRS_FRACTION_BITS);
}

/* Whether an event of chance part / whole happens. */
static inline bool wrs_happens(uint64_t word, uint64_t part, uint64_t whole)
{
    uint64_t low;
    return wrs_multiply(word, whole, &low) < part;
}

/* Lets `count` items from `first` on meet the pivot in turn, each with a random word. Lists those
 * that are selected, and returns how many. */
size_t wrs_duel(struct wrs_pivot *pivot, const double *probs, const uint64_t *words, size_t first,
                size_t count, size_t *selected);

#endif
