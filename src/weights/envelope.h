/* Draws from log-weights of which few are ever exponentiated. */
#ifndef WRS_WEIGHTS_ENVELOPE_H
#define WRS_WEIGHTS_ENVELOPE_H

#include "random/rng.h"
#include "weights/weights.h"

/* Up to so many log-weights, each is its own peak. */
#define WRS_MOST_BARE 512
/* Blocks that need no allocation: a vocabulary of 262,144. */
#define WRS_LOCAL_PEAKS 4096

/* Item i weighs exp((its log-weight - logs.top) * rate), unless it lies below the floor. */
struct wrs_peaks {
    struct wrs_weights logs;
    double rate, floor;
    size_t count;    /* of blocks, or of items if they are bare */
    double *highest; /* in each block; NULL if the items are bare */
    double *ends;    /* running totals of the peaks' weights */
    void *heap;
    _Alignas(WRS_CACHE_LINE) double local[2 * WRS_LOCAL_PEAKS];
};

/* Checks the log-weights and finds their top; WRS_ETOOFEW if none is finite. Close the peaks
 * whatever this returns. */
wrs_status wrs_peaks_open(struct wrs_job *job, const struct wrs_weights *logs,
                          struct wrs_peaks *peaks);

static inline void wrs_peaks_close(struct wrs_peaks *peaks)
{
    free(peaks->heap);
}

/* Comes before any draw. The floor is at most the top, and the rate within 200 binary orders of 1.
 */
void wrs_peaks_weigh(struct wrs_peaks *peaks, double rate, double floor);

/* Makes `count` draws with replacement. */
void wrs_peaks_draw(wrs_rng *rng, const struct wrs_peaks *peaks, size_t count, size_t *items);

#endif
