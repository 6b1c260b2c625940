/* The front door for feeding a reservoir: checks the items and makes room before any comes in. */
#include "kernels/fpmode.h"
#include "stream/expj.h"

wrs_status wrs_reservoir_add(wrs_rng *rng, wrs_reservoir *r, const double *weights, size_t count,
                             uint64_t first_id)
{
    if (!rng || !r || (count > 0 && count - 1 > UINT64_MAX - first_id))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    /* The first chunk is checked as it is summed, before anything changes. */
    if (weights && count > WRS_JUMP_CHUNK &&
        wrs_check_weights(weights + WRS_JUMP_CHUNK, count - WRS_JUMP_CHUNK, NULL, NULL) != WRS_OK)
        return WRS_EWEIGHT;
    if (wrs_reservoir_reserve(r, count) != WRS_OK)
        return WRS_ENOMEM;
    if (weights)
        return wrs_jump_over(rng, r, weights, count, first_id);
    wrs_jump_over_ones(rng, r, count, first_id);
    return WRS_OK;
}

wrs_status wrs_reservoir_offer(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id,
                               size_t *slot)
{
    if (!rng || !r)
        return WRS_EINVAL;
    if (!wrs_is_weight(weight))
        return WRS_EWEIGHT;
    if (wrs_reservoir_reserve(r, 1) != WRS_OK)
        return WRS_ENOMEM;
    WRS_IEEE_MODE;
    size_t taken = wrs_jump_one(rng, r, weight, id);
    if (slot)
        *slot = taken;
    return WRS_OK;
}
