/* Rank conditioning (Cohen and Kaplan 2007). Given the other items' keys, an item comes before
 * the last if its own key is below t, the (k - 1)-th smallest of theirs. For an item that is, t is
 * the reservoir's last key. So the chance 1 - exp(-w t) makes the estimate of a total unbiased. */
#include "math/chance.h"
#include "math/fpmode.h"
#include "stream/reservoir.h"

wrs_status wrs_reservoir_probs(const wrs_reservoir *r, const double *weights, double *probs,
                               size_t *count)
{
    if (!r || !count)
        return WRS_EINVAL;
    bool full = wrs_reservoir_full(r);
    size_t items = r->slots.size - (full && r->k > 0);
    if (!probs && items)
        return WRS_EINVAL;
    if (weights && wrs_check_weights(weights, items, NULL, NULL) != WRS_OK)
        return WRS_EWEIGHT;
    WRS_IEEE_MODE;
    uint64_t threshold =
        full && r->tally.seen ? wrs_tally_threshold(&r->tally, r->slots.size) : r->queue.threshold;
    for (size_t j = 0; j < items; j++)
        probs[j] = full ? wrs_chance_below(weights ? weights[j] : 1, threshold) : 1;
    *count = items;
    return WRS_OK;
}
