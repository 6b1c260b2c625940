/* Uniform samples, made one small part of the range at a time. k is not 0. */
#ifndef WRS_UNIFORM_PARTS_H
#define WRS_UNIFORM_PARTS_H

#include "random/rng.h"

/* The most draws to a part. They and their filter or counters fit in the L1 cache. */
#define WRS_PART_DRAWS 1024

/* Distinct items, for k <= n / 2. Their order is fair if k <= WRS_PART_DRAWS. */
void wrs_set_by_parts(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out);

wrs_status wrs_ascending_by_parts(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out, bool replace);

#endif
