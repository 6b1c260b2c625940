/* Exponential keys, but only those below a threshold t, chosen so that a little over k are
 * (pilot.c). With screening, most of the others are never made (screening.c).
 *
 * If fewer than k keys turn out to be below t, those are still the first draws. The other keys
 * are known only to be above t, and an exponential has no memory: the next route starts afresh.
 *
 * Cost: O(n), with a byte of randomness for an item if it is screened; 32k bytes.
 */
#include "keys/pilot.h"
#include "keys/ranking.h"
#include "keys/screening.h"
#include "math/key.h"
#include "sample/routes.h"

static uint64_t key_of(struct wrs_threshold threshold)
{
    if (threshold.scale == 0)
        return WRS_KEY_NEVER;
    uint64_t key =
        wrs_key(1, threshold.scale) + ((uint64_t)threshold.shift << WRS_KEY_FRACTION_BITS);
    return key < WRS_KEY_NEVER ? key : WRS_KEY_NEVER;
}

static wrs_status below_threshold(struct wrs_request *request, struct wrs_turn *turn, bool screened)
{
    struct wrs_threshold threshold = wrs_pilot(request->rng, &request->weights, request->k);
    struct wrs_pool pool;
    wrs_status status = wrs_pool_open(&pool, request, key_of(threshold));
    if (status == WRS_OK)
        status = screened ? wrs_pool_enter_screened(&pool, threshold) : wrs_pool_enter_all(&pool);
    turn->drawn = wrs_min(request->k, atomic_load(&pool.count));
    if (status == WRS_OK && turn->drawn > 0)
        status = wrs_pool_list(&pool, turn->drawn, request->out);
    wrs_pool_close(&pool);
    return status;
}

wrs_status wrs_by_screened_keys(struct wrs_request *request, struct wrs_turn *turn)
{
    return below_threshold(request, turn, true);
}

wrs_status wrs_by_bounded_keys(struct wrs_request *request, struct wrs_turn *turn)
{
    return below_threshold(request, turn, false);
}
