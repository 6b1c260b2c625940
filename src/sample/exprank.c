/* Exponential keys (Efraimidis and Spirakis 2006; "rank" in Müller's wrswoR).
 *
 * Give item i the key E / w[i], with E standard exponential. The smallest key is item i's with
 * probability w[i] / total, and an exponential has no memory, so the k smallest keys in order
 * are a sample by successive draws.
 *
 * Cost: n variates, O(n) time, O(k) memory.
 */
#include "sample/exprank.h"

#include "keys/ranking.h"
#include "math/key.h"
#include "sample/arrange.h"

/* So few indices take so few bits that a tie among the rest is beyond the rounding of the keys. */
static WRS_NOINLINE wrs_status rank_pairwise(struct wrs_request *request)
{
    size_t n = request->weights.n, k = request->k;
    union wrs_tile tile;
    const double *weights = wrs_weights_read(&request->weights, 0, n, &tile);
    const struct wrs_kernels *kernels = wrs_kernels();
    uint64_t words[WRS_PAIRWISE_KEYS];
    double variates[WRS_PAIRWISE_KEYS];
    uint8_t order[WRS_PAIRWISE_KEYS];
    /* The built-in lanes step by strips anyway, and a vector stored in part is slow to load. */
    wrs_words(request->rng, words,
              request->rng->next ? n : wrs_divide_up(n, WRS_STRIP) * WRS_STRIP);
    kernels->exponentials(words, n, variates);
    struct wrs_packing packing = {.index_mask = WRS_PAIRWISE_KEYS - 1, .bound = WRS_KEY_NEVER};
    size_t positive = kernels->keys(variates, weights, n, &packing, words);
    if (positive == WRS_NONE || positive < k)
        return positive < k ? WRS_ETOOFEW : WRS_EWEIGHT;
    kernels->rank(words, positive, order);
    for (size_t j = 0; j < k; j++)
        request->out[j] = order[j];
    return WRS_OK;
}

static WRS_NOINLINE wrs_status rank_many(struct wrs_request *request)
{
    struct wrs_pool pool;
    wrs_status status = wrs_pool_open(&pool, request, request->k, WRS_KEY_NEVER);
    if (status == WRS_OK)
        status = wrs_pool_enter_all(&pool);
    if (status == WRS_OK && atomic_load(&pool.count) < request->k)
        status = WRS_ETOOFEW;
    if (status == WRS_OK)
        status = wrs_pool_list(&pool, request->k, request->out);
    wrs_pool_close(&pool);
    return status;
}

wrs_status wrs_by_exprank(struct wrs_request *request)
{
    wrs_status status =
        request->weights.n <= WRS_PAIRWISE_KEYS ? rank_pairwise(request) : rank_many(request);
    return status == WRS_OK ? wrs_arrange(request) : status;
}
