/* The test of top_p: whether the logits above a level hold less than a share of the weight. */
#ifndef WRS_TOKEN_NUCLEUS_H
#define WRS_TOKEN_NUCLEUS_H

#include "weights/envelope.h"

/* The totals are of the logits from `floor` up. They start as 0, and are worked out when first
 * needed. */
struct wrs_nucleus {
    const struct wrs_envelope *envelope;
    double share, floor;
    double rough_total, total;
};

/* For a weighed envelope of floats, with a floor no lower than that of the nucleus. */
bool wrs_is_in_nucleus(struct wrs_nucleus *nucleus, double logit);

#endif
