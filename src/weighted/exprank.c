/* Exponential keys (Efraimidis and Spirakis 2006; "rank" in Müller's wrswoR).
 *
 * Give item i the key E / w[i], with E standard exponential. The smallest key is item i's with
 * probability w[i] / total, and an exponential has no memory, so the k smallest keys in order
 * are a sample by successive draws.
 *
 * Cost: n variates, O(n) time, O(k) memory.
 */
#include "kernels/key.h"
#include "weighted/pool.h"

static wrs_status enter_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    struct wrs_pool *pool = context;
    union wrs_tile converted, random;
    wrs_status status = WRS_OK;
    for (size_t step, positive = 0; status == WRS_OK && count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        const double *weights = wrs_weights_read(&pool->request->weights, start, step, &converted);
        if (!wrs_kernels()->check(weights, step, &positive))
            return WRS_EWEIGHT;
        wrs_words(rng, random.words, step);
        status = wrs_pool_enter(pool, &random, weights, step, start, NULL);
    }
    return status;
}

wrs_status wrs_pool_enter_all(struct wrs_pool *pool)
{
    struct wrs_request *request = pool->request;
    return wrs_run_random(&request->job, request->rng,
                          (struct wrs_random_pass){.task = enter_chunk,
                                                   .context = pool,
                                                   .n = request->weights.n,
                                                   .parallel = true,
                                                   .share = 0.35});
}

wrs_status wrs_by_exprank(struct wrs_request *request)
{
    struct wrs_pool pool;
    wrs_status status = wrs_pool_open(&pool, request, request->k, WRS_KEY_NEVER);
    if (status == WRS_OK)
        status = wrs_pool_enter_all(&pool);
    if (status == WRS_OK)
        status = wrs_pool_list(&pool, request->k, request->out);
    wrs_pool_close(&pool);
    return status == WRS_OK ? wrs_arrange(request) : status;
}

wrs_status wrs_sample_exprank(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_by(wrs_by_exprank, rng, weights, n, k, out);
}
