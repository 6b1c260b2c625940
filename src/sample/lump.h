/* Keys for the heavy few of a few items. */
#ifndef WRS_SAMPLE_LUMP_H
#define WRS_SAMPLE_LUMP_H

#include "weights/request.h"

/* The most items that count as a few. */
#define WRS_FEW 256

/* Whether drawing k of a few items beats giving each a key, as measured. */
static inline bool wrs_is_few_of(size_t k, size_t n)
{
    enum {
        KEYS_PER_DRAW = 6
    };
    return k <= 1 + n / KEYS_PER_DRAW;
}

/* Makes up to k draws from at most WRS_FEW valid weights, of which k are positive, if that is a job
 * for keys; and then sets *drawn. `draw_one` is the route for one of the light items. */
wrs_status wrs_draw_by_lump(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out,
                            wrs_route *draw_one, size_t *drawn);

#endif
