/* Draws from log-weights of which few are ever exponentiated. */
#ifndef WRS_WEIGHTS_ENVELOPE_H
#define WRS_WEIGHTS_ENVELOPE_H

#include "random/rng.h"
#include "weights/weights.h"

/* Up to this n there are no blocks, and every item is exponentiated. */
#define WRS_MOST_UNBLOCKED 512
/* Blocks that need no allocation: a vocabulary of 262,144. */
#define WRS_LOCAL_MAXIMA 4096

/* Item i weighs exp((its log-weight - logs.top) * rate), unless it lies below the floor. */
struct wrs_envelope {
    struct wrs_weights logs;
    double rate, floor;
    size_t count;   /* of blocks, or of items if there are no blocks */
    double *maxima; /* in each block; NULL if there are no blocks */
    double *ends;   /* running totals of the maxima's weights */
    void *heap;
    _Alignas(WRS_CACHE_LINE) double local[2 * WRS_LOCAL_MAXIMA];
};

/* Checks the log-weights and finds their top; WRS_ETOOFEW if none is finite. Close the envelope
 * whatever this returns. */
wrs_status wrs_envelope_open(struct wrs_job *job, const struct wrs_weights *logs,
                             struct wrs_envelope *envelope);

static inline void wrs_envelope_close(struct wrs_envelope *envelope)
{
    free(envelope->heap);
}

/* Comes before any draw. The floor is at most the top, and the rate from 2^-200 to 2^200. */
void wrs_envelope_weigh(struct wrs_envelope *envelope, double rate, double floor);

/* Makes `count` draws with replacement. */
void wrs_envelope_draw(wrs_rng *rng, const struct wrs_envelope *envelope, size_t count,
                       size_t *items);

#endif
