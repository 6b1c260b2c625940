/* The choice that wrs_counts makes, which `make crossovers` measures. */
#ifndef WRS_DESIGNS_COUNTS_H
#define WRS_DESIGNS_COUNTS_H

#include "base/bits.h"

#include <wrs.h>

/* Whether to make each draw from the whole tree, and not to share them out among its nodes. */
static inline bool wrs_counts_singly(size_t n, uint64_t draws)
{
    return draws <= 128 + n / 128;
}

wrs_status wrs_counts_by(bool singly, wrs_rng *rng, const double *weights, size_t n, uint64_t draws,
                         uint64_t *counts);

#endif
