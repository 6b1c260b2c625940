/* Exponential jumps over a stream. */
#ifndef WRS_STREAM_EXPJ_H
#define WRS_STREAM_EXPJ_H

#include "stream/reservoir.h"

/* Weights that are checked together before any of them is let in. */
#define WRS_JUMP_CHUNK WRS_CHUNK

/* These feed a reservoir that has room reserved: one valid weight, whose slot is returned; an
 * array, which stops at the first chunk with a bad weight; and items that all weigh 1. */
size_t wrs_jump_one(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id);
wrs_status wrs_jump_over(wrs_rng *rng, wrs_reservoir *r, const double *weights, size_t count,
                         uint64_t first_id);
void wrs_jump_over_ones(wrs_rng *rng, wrs_reservoir *r, uint64_t count, uint64_t first_id);

#endif
