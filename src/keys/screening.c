/* Finds the keys below a threshold t without making the others.
 *
 * The key of weight w is -log(1 - u) / w, at least u / w. So it can be below t only if
 * u < w t, and the first eight bits of u settle that for nearly every item. Only the few
 * that pass this screen get the rest of their bits, and a logarithm.
 *
 * Cost: O(n), with a byte of randomness for an item.
 */
#include "keys/screening.h"

/* A little under 1 / 256, so that rounding never screens out a key that is below t. */
#define BYTE_UNIT (0x1p-8 - 0x1p-40)
/* No variate is below 2^-53, so a weight below 2^-46 units has no chance. */
#define HOPELESS 0x1p-46

_Static_assert(WRS_CHUNK <= UINT16_MAX + 1, "a place in a chunk must fit in 16 bits");

struct screening {
    struct wrs_pool *pool;
    double unit; /* the shifted weight that each step of the first byte asks for */
    int shift;
};

/* The items that have passed. They get their keys together, since one tile has few. */
struct candidates {
    size_t chunk_start, count;
    uint16_t offsets[2 * WRS_TILE + WRS_STRIP];
    uint8_t first_bytes[WRS_TILE];
    double weights[WRS_TILE];
};

static wrs_status give_keys(const struct screening *screening, wrs_rng *rng,
                            struct candidates *passed)
{
    struct wrs_pool *pool = screening->pool;
    const struct wrs_weights *view = &pool->request->weights;
    size_t count = passed->count;
    union wrs_tile tile;
    if (view->logs || screening->shift) { /* then the screen did not see the true weights */
        for (size_t i = 0; i < count; i++)
            tile.words[i] = passed->chunk_start + passed->offsets[i];
        wrs_weights_gather(view, tile.words, count, passed->weights);
    }
    wrs_words(rng, tile.words, count);
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i++)
        tile.words[i] = (uint64_t)passed->first_bytes[i] << 56 | tile.words[i] >> 8;
    passed->count = 0;
    return wrs_pool_enter(pool, &tile, passed->weights, count, passed->chunk_start,
                          passed->offsets);
}

static wrs_status screen_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct screening *screening = context;
    const struct wrs_kernels *kernels = wrs_kernels();
    struct candidates passed;
    passed.chunk_start = start;
    passed.count = 0;
    for (size_t at = 0, found = 0; at < count; at += WRS_TILE) {
        union wrs_tile converted;
        size_t step = wrs_min(count - at, WRS_TILE);
        const double *bounds =
            wrs_weights_bound(&screening->pool->request->weights, start + at, step, &converted);
        if (screening->shift) {
            if (!kernels->check(bounds, false, step))
                return WRS_EWEIGHT;
            kernels->scale(bounds, step, screening->shift, converted.reals);
            bounds = converted.reals;
        }
        /* Where nothing passed, the next tile may need no random bytes at all. */
        double highest;
        if (found == 0 || screening->unit == 0) {
            if (!kernels->ceiling(bounds, step, &highest))
                return WRS_EWEIGHT;
            if (highest < screening->unit * HOPELESS)
                continue;
        }
        uint64_t words[WRS_TILE / 8];
        wrs_words(rng, words, wrs_divide_up(step, 8));
        const uint8_t *bytes = wrs_bytes_of(words, step);
        uint16_t *fresh = passed.offsets + passed.count;
        if (screening->unit == 0) /* with no threshold, every positive weight passes */
            found = kernels->list_above(bounds, false, step, 0, at, fresh);
        else if (!kernels->screen(bounds, bytes, step, screening->unit, at, fresh, &found))
            return WRS_EWEIGHT;
        if (passed.count + found > WRS_TILE) {
            wrs_status status = give_keys(screening, rng, &passed);
            if (status != WRS_OK)
                return status;
            fresh = memmove(passed.offsets, fresh, found * sizeof *fresh);
        }
        WRS_UNROLL(2)
        for (size_t i = 0, to = passed.count; i < found; i++, to++) {
            size_t item = fresh[i] - at;
            passed.weights[to] = bounds[item];
            passed.first_bytes[to] = bytes[item];
        }
        passed.count += found;
    }
    return give_keys(screening, rng, &passed);
}

wrs_status wrs_pool_enter_screened(struct wrs_pool *pool, struct wrs_threshold threshold)
{
    const struct wrs_request *request = pool->request;
    struct screening screening = {pool, threshold.scale * BYTE_UNIT, threshold.shift};
    return wrs_run_random(request->job, request->rng,
                          (struct wrs_random_pass){screen_chunk, &screening, request->weights.n,
                                                   WRS_CHUNK, pool->shared});
}
