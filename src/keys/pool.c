/* Keeps the k smallest of many keys without a heap: collect them in a buffer of about 2k, and
 * whenever it fills, select the smaller half and lower the bound for those still to come.
 *
 * Which words survive beyond the `keep` smallest depends on how threads interleave, so nothing
 * beyond those is ever looked at.
 *
 * Cost: O(1) amortised for a key; 32k bytes and a constant.
 */
#include "keys/pool.h"

#include "base/select.h"
#include "keys/screening.h"

/* Words kept beyond the k-th, for those that tie with it: 64, and one for each 64 of k. Even at
 * n = 2^40 that is thirty times as many as are expected to. */
#define TIE_ROOM 64

wrs_status wrs_pool_open(struct wrs_pool *pool, const struct wrs_request *request, uint64_t bound)
{
    size_t n = request->weights.n, k = request->k;
    pool->request = request;
    pool->index_mask = (UINT64_C(1) << wrs_bit_length(n - 1)) - 1;
    atomic_init(&pool->bound, bound & ~pool->index_mask);
    atomic_init(&pool->count, 0);
    pool->capacity = wrs_min(n, 2 * (k + WRS_TILE));
    pool->keep = k + TIE_ROOM + k / TIE_ROOM;
    pool->shared =
        request->job && request->job->threads > 1 && pthread_mutex_init(&pool->lock, NULL) == 0;
    pool->wants_all = k == n;
    /* When every item is wanted, the output can be the spare buffer; fresh memory is dear. */
    pool->spare = pool->wants_all ? wrs_indices_as_words(request->out) : NULL;
    wrs_retype();
    /* The kernel pads what it writes, which does no harm to an idle spare buffer. */
    pool->words = wrs_scratch_open(
        &pool->scratch, pool->capacity + wrs_max(pool->spare ? 0 : pool->capacity, WRS_STRIP));
    if (!pool->words)
        return WRS_ENOMEM;
    if (!pool->spare)
        pool->spare = pool->words + pool->capacity;
    return WRS_OK;
}

void wrs_pool_close(struct wrs_pool *pool)
{
    if (pool->shared)
        pthread_mutex_destroy(&pool->lock);
    wrs_scratch_close(&pool->scratch);
}

static wrs_status make_room(struct wrs_pool *pool)
{
    uint64_t bound;
    /* Only the caller's thread may report progress. */
    wrs_status status = wrs_keep_smallest(pool->shared ? NULL : pool->request->job,
                                          &wrs_kernels()->sorter, pool->words, NULL, pool->spare,
                                          atomic_load(&pool->count), pool->keep, &bound);
    atomic_store(&pool->count, pool->keep);
    atomic_store(&pool->bound, bound);
    return status;
}

static wrs_status ensure_room(struct wrs_pool *pool, size_t more)
{
    return atomic_load(&pool->count) + more > pool->capacity ? make_room(pool) : WRS_OK;
}

static void append_shared(struct wrs_pool *pool, const uint64_t *words, size_t count)
{
    pthread_mutex_lock(&pool->lock);
    ensure_room(pool, count); /* without a callback, it cannot fail */
    memcpy(pool->words + atomic_fetch_add(&pool->count, count), words, count * sizeof *words);
    pthread_mutex_unlock(&pool->lock);
}

/* Gives items their keys, and keeps the small ones. Threads may call this at once. */
static wrs_status enter(void *context, wrs_rng *rng, size_t first, const struct wrs_entrants *items)
{
    struct wrs_pool *pool = context;
    size_t count = items->count;
    union wrs_tile tile, variates;
    wrs_words(rng, tile.words, count);
    const uint8_t *first_bytes = items->first_bytes;
    WRS_UNROLL(4)
    for (size_t i = 0; first_bytes && i < count; i++)
        tile.words[i] = wrs_after_byte(first_bytes[i], tile.words[i]);
    if (!pool->shared && ensure_room(pool, count) != WRS_OK)
        return WRS_ECANCELED;
    const struct wrs_kernels *kernels = wrs_kernels();
    struct wrs_packing packing = {pool->index_mask, first, items->offsets,
                                  atomic_load_explicit(&pool->bound, memory_order_relaxed)};
    kernels->exponentials(tile.words, count, variates.reals);
    /* When every item is wanted, and comes in its turn, each has a place of its own, and threads
     * need no lock. */
    bool own_places = pool->wants_all && !items->offsets, in_place = !pool->shared || own_places;
    uint64_t *to =
        !in_place ? tile.words : pool->words + (own_places ? first : atomic_load(&pool->count));
    size_t kept;
    if (!kernels->keys(variates.reals, items->weights, count, &packing, to, &kept))
        return WRS_EWEIGHT;
    if (in_place)
        atomic_fetch_add(&pool->count, kept);
    else
        append_shared(pool, tile.words, kept);
    return WRS_OK;
}

static wrs_status enter_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    struct wrs_pool *pool = context;
    union wrs_tile converted;
    wrs_status status = WRS_OK;
    for (size_t step; status == WRS_OK && count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        const double *weights = wrs_weights_read(&pool->request->weights, start, step, &converted);
        status = enter(pool, rng, start, &(struct wrs_entrants){.weights = weights, .count = step});
    }
    return status;
}

wrs_status wrs_pool_enter_all(struct wrs_pool *pool)
{
    const struct wrs_request *request = pool->request;
    return wrs_run_random(
        request->job, request->rng,
        (struct wrs_random_pass){enter_chunk, pool, request->weights.n, WRS_CHUNK, pool->shared});
}

wrs_status wrs_pool_enter_screened(struct wrs_pool *pool, struct wrs_threshold threshold)
{
    return wrs_screen_all(pool->request, threshold,
                          (struct wrs_sink){enter, pool, WRS_CHUNK, pool->shared});
}
