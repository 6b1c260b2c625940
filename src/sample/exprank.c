/* Exponential keys (Efraimidis and Spirakis 2006; "rank" in Müller's wrswoR).
 *
 * Give item i the key E / w[i], with E standard exponential. The smallest key is item i's with
 * probability w[i] / total, and an exponential has no memory, so the k smallest keys in order
 * are a sample by successive draws.
 *
 * Cost: n variates, O(n) time, O(k) memory.
 */
#include "kernels/key.h"
#include "keys/pool.h"

static wrs_status enter_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    struct wrs_pool *pool = context;
    union wrs_tile converted, random;
    wrs_status status = WRS_OK;
    for (size_t step; status == WRS_OK && count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        const double *weights = wrs_weights_read(&pool->request->weights, start, step, &converted);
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

/* So few indices take so few bits that a tie among the rest is beyond the rounding of the keys. */
static WRS_NOINLINE wrs_status rank_handful(struct wrs_request *request)
{
    size_t n = request->weights.n, k = request->k;
    union wrs_tile tile;
    const double *weights = wrs_weights_read(&request->weights, 0, n, &tile);
    const struct wrs_kernels *kernels = wrs_kernels();
    uint64_t words[WRS_HANDFUL];
    double variates[WRS_HANDFUL];
    uint8_t order[WRS_HANDFUL];
    wrs_words(request->rng, words, n);
    kernels->exponentials(words, n, variates);
    struct wrs_packing packing = {.index_mask = WRS_HANDFUL - 1, .bound = WRS_KEY_NEVER};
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
        request->weights.n <= WRS_HANDFUL ? rank_handful(request) : rank_many(request);
    return status == WRS_OK ? wrs_arrange(request) : status;
}

wrs_status wrs_sample_exprank(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_by(wrs_by_exprank, rng, weights, n, k, out);
}
