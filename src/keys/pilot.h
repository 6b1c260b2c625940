/* Chooses a threshold for keys from a few of the weights. */
#ifndef WRS_KEYS_PILOT_H
#define WRS_KEYS_PILOT_H

#include "weights/weights.h"

/* Returns s such that, very likely, k keys or a few more lie below 1 / s; failing that, a tiny s.
 * The weights need not be valid, and a poor answer costs only time. */
double wrs_pilot(wrs_rng *rng, const struct wrs_weights *weights, size_t k);

#endif
