/* Chooses a threshold for keys from a few of the weights. */
#ifndef WRS_KEYS_PILOT_H
#define WRS_KEYS_PILOT_H

#include "weights/weights.h"

/* Keys below 2^shift / scale are wanted, or all of them if the scale is 0. */
struct wrs_threshold {
    double scale;
    int shift;
};

/* Very likely, k keys or a few more lie below the threshold. There is none if few weights seem to
 * be positive. The weights need not be valid, and a poor answer costs only time. */
struct wrs_threshold wrs_pilot(wrs_rng *rng, const struct wrs_weights *weights, size_t k);

#endif
