/* Until it is given weights or a merge, a reservoir keeps no keys, only a tally. uniform.c
 * feeds it so, and tally.c gives it the keys and the order that the tally stands for. */
#ifndef WRS_STREAM_TALLY_H
#define WRS_STREAM_TALLY_H

#include "base/order.h"

/* A variate has bits enough to reach every item of a skip of 2^32 in the mean. */
#define WRS_MOST_STRIDE_BITS 32
#define WRS_MOST_TALLIED (UINT64_C(1) << 62)

struct wrs_tally {
    uint64_t seen;        /* 0 if the reservoir has keys, or is empty */
    uint64_t skip;        /* items to pass before the next candidate, */
    uint64_t stride_bits; /* which was drawn as one item in 2^stride_bits */
    uint64_t seed;        /* of the keys */
};

/* Writes, for each of the `size` slots, its key; or its rank, which is 0 for the least key. */
void wrs_tally_keys(const struct wrs_tally *tally, size_t size, uint64_t *keys);
void wrs_tally_ranks(const struct wrs_tally *tally, size_t size, uint64_t *ranks);

/* The greatest of those keys. `size` is not 0. */
uint64_t wrs_tally_threshold(const struct wrs_tally *tally, size_t size);

#endif
