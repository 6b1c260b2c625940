/* Exponential keys, but only those below a threshold t, chosen so that a little over k are
 * (pilot.c). Most of the others are never made (screening.c).
 *
 * If fewer than k keys turn out to be below t, those are still the first draws. The other keys
 * are known only to be above t, and an exponential has no memory: the next route starts afresh.
 *
 * Cost: O(n), with a byte of randomness for an item; 32k bytes.
 */
#include "keys/pilot.h"
#include "keys/ranking.h"
#include "sample/routes.h"

wrs_status wrs_by_screened_keys(struct wrs_request *request, struct wrs_turn *turn)
{
    struct wrs_threshold threshold = wrs_pilot(request->rng, &request->weights, request->k);
    struct wrs_pool pool;
    wrs_status status = wrs_pool_open(&pool, request, wrs_threshold_key(threshold));
    if (status == WRS_OK)
        status = wrs_pool_enter_screened(&pool, threshold);
    turn->drawn = wrs_min(request->k, atomic_load(&pool.count));
    if (status == WRS_OK && turn->drawn > 0)
        status = wrs_pool_list(&pool, turn->drawn, request->out);
    wrs_pool_close(&pool);
    return status;
}
