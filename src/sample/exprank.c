/* Exponential keys (Efraimidis and Spirakis 2006; "rank" in Müller's wrswoR).
 *
 * Give item i the key E / w[i], with E standard exponential. The smallest key is item i's with
 * probability w[i] / total, and an exponential has no memory, so the k smallest keys in order
 * are a sample by successive draws.
 *
 * Cost: n variates, O(n) time, O(k) memory.
 */
#include "keys/ranking.h"
#include "math/key.h"
#include "sample/routes.h"

wrs_status wrs_by_exprank(struct wrs_request *request, struct wrs_turn *turn)
{
    struct wrs_pool pool;
    wrs_status status = wrs_pool_open(&pool, request, WRS_KEY_NEVER);
    if (status == WRS_OK)
        status = wrs_pool_enter_all(&pool);
    if (status == WRS_OK && atomic_load(&pool.count) < turn->drawn)
        status = WRS_ETOOFEW;
    if (status == WRS_OK)
        status = wrs_pool_list(&pool, turn->drawn, request->out);
    wrs_pool_close(&pool);
    return status;
}
