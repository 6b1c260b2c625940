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

/* The same for up to 32 positive weights, whose keys are ranked by comparing every pair. An index
 * takes only the lowest 5 bits of a key, which are within its rounding error, so ties need no
 * settling. Hands back if there are more. */
wrs_status wrs_by_pairwise_keys(struct wrs_request *request, struct wrs_turn *turn)
{
    size_t n = request->weights.n, k = request->k, positive;
    union wrs_tile tile;
    const double *weights = wrs_weights_read(&request->weights, 0, n, &tile);
    const struct wrs_kernels *kernels = wrs_kernels();
    uint16_t items[WRS_MOST_TOTALS + WRS_STRIP];
    bool gathered = n > WRS_PAIRWISE_KEYS;
    if (gathered) {
        if (!kernels->check(weights, false, n))
            return WRS_EWEIGHT;
        n = kernels->list_above(weights, false, n, 0, 0, items);
        turn->drawn = n > WRS_PAIRWISE_KEYS ? 0 : k;
        if (n < k || turn->drawn == 0)
            return n < k ? WRS_ETOOFEW : WRS_OK;
        for (size_t i = 0; i < n; i++)
            tile.reals[i] = weights[items[i]];
        weights = tile.reals;
    }
    uint64_t words[WRS_PAIRWISE_KEYS];
    double variates[WRS_PAIRWISE_KEYS];
    uint8_t order[WRS_PAIRWISE_KEYS];
    /* The built-in lanes step by strips anyway, and a vector stored in part is slow to load. */
    wrs_words(request->rng, words,
              request->rng->next ? n : wrs_divide_up(n, WRS_STRIP) * WRS_STRIP);
    kernels->exponentials(words, n, variates);
    struct wrs_packing packing = {.index_mask = WRS_PAIRWISE_KEYS - 1, .bound = WRS_KEY_NEVER};
    if (!kernels->keys(variates, weights, n, &packing, words, &positive))
        return WRS_EWEIGHT;
    if (positive < k)
        return WRS_ETOOFEW;
    kernels->rank(words, positive, order);
    for (size_t j = 0; j < k; j++)
        request->out[j] = gathered ? items[order[j]] : order[j];
    return WRS_OK;
}
