/* Chooses a threshold for keys from a few of the weights. */
#ifndef WRS_KEYS_PILOT_H
#define WRS_KEYS_PILOT_H

#include "math/key.h"
#include "weights/weights.h"

/* Keys below 2^shift / scale are wanted, or all of them if the scale is 0. */
struct wrs_threshold {
    double scale;
    int shift;
};

static inline uint64_t wrs_threshold_key(struct wrs_threshold threshold)
{
    if (threshold.scale == 0)
        return WRS_KEY_NEVER;
    uint64_t key =
        wrs_key(1, threshold.scale) + ((uint64_t)threshold.shift << WRS_KEY_FRACTION_BITS);
    return key < WRS_KEY_NEVER ? key : WRS_KEY_NEVER;
}

/* Very likely, k keys or a few more lie below the threshold. There is none if few weights seem to
 * be positive. The weights need not be valid, and a poor answer does not change the sample's law.
 */
struct wrs_threshold wrs_pilot(wrs_rng *rng, const struct wrs_weights *weights, size_t k);

#endif
