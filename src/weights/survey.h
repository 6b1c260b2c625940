/* One pass over the weights that checks them and sums them by blocks. */
#ifndef WRS_WEIGHTS_SURVEY_H
#define WRS_WEIGHTS_SURVEY_H

#include "weights/weights.h"

/* Whether a total leaves room for rounding above it, and for 53 bits of a fraction of it. */
static inline bool wrs_is_moderate(double total)
{
    return total >= 0x1p-900 && total <= 0x1p1023;
}

struct wrs_survey {
    struct wrs_weights weights; /* scaled so that the total is moderate */
    double total;
    size_t spans; /* of WRS_STRIP blocks */
    double *sums; /* of each block, and zeros to fill the last span */
    double *ends; /* the weight up to the end of each span */
    struct wrs_scratch scratch;
};

/* WRS_ETOOFEW if no weight is positive. Close the survey whatever this returns. */
wrs_status wrs_survey_open(struct wrs_job *job, const struct wrs_weights *weights,
                           struct wrs_survey *survey);

static inline void wrs_survey_close(struct wrs_survey *survey)
{
    wrs_scratch_close(&survey->scratch);
}

/* Checks an array, and finds its total when each weight is multiplied by *scale, a power of two.
 * WRS_ETOOFEW if no weight is positive. */
wrs_status wrs_scaled_total(const double *weights, size_t n, double *scale, double *total);

#endif
