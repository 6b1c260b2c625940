/* Exponential keys, as in exprank.c, for up to 32 items, ranked by comparing every pair.
 *
 * Of more items, only the heaviest get keys of their own. The least key of all the others is that
 * of one item with their total weight. If it comes up, that draw is one of them, and the route
 * hands back. With steep or masked weights it seldom does.
 *
 * Cost: a few readings of the weights, and O(1) vector steps for each pair; no memory.
 */
#include "math/key.h"
#include "sample/routes.h"
#include "weights/totals.h"

/* 256 weights that lie this many binary orders below the largest have a finite total. */
#define LEAST_DEPTH 9
/* Every positive weight lies within this many orders of the largest. */
#define MOST_DEPTH (DBL_MAX_EXP - DBL_MIN_EXP + DBL_MANT_DIG + 1)
/* Tries for a cut, and the heavy items beyond k that end them. */
#define MOST_TRIES 4
#define SPARE 3

/* Lists the positive weights, which must be k or more, by their keys. An index takes only the
 * lowest 5 bits of a key, which are within its rounding error, so ties need no settling. */
WRS_INLINE wrs_status rank_by_keys(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                   uint8_t order[WRS_PAIRWISE_KEYS])
{
    const struct wrs_kernels *kernels = wrs_kernels();
    uint64_t words[WRS_PAIRWISE_KEYS];
    double variates[WRS_PAIRWISE_KEYS];
    size_t positive;
    /* The built-in lanes step by strips anyway, and a vector stored in part is slow to load. */
    wrs_words(rng, words, rng->next ? n : wrs_divide_up(n, WRS_STRIP) * WRS_STRIP);
    kernels->exponentials(words, n, variates);
    struct wrs_packing packing = {.index_mask = WRS_PAIRWISE_KEYS - 1, .bound = WRS_KEY_NEVER};
    if (!kernels->keys(variates, weights, n, &packing, words, &positive))
        return WRS_EWEIGHT;
    if (positive < k)
        return WRS_ETOOFEW;
    kernels->rank(words, positive, order);
    return WRS_OK;
}

struct division {
    size_t count; /* of the heavy items */
    uint64_t heavy[WRS_MOST_TOTALS / WRS_BLOCK];
    double light; /* the total of the others */
};

static struct division divide(const double *weights, size_t n, double cut)
{
    struct division parts = {0};
    struct wrs_big_sum sums[WRS_MOST_TOTALS / WRS_BLOCK];
    parts.count = wrs_kernels()->split(weights, n, cut, parts.heavy, sums);
    for (size_t block = 0; block * WRS_BLOCK < n; block++)
        parts.light += wrs_big_value(sums[block]);
    return parts;
}

/* Looks for a cut with a few more than k items above it, and room for one more key. Each try
 * assumes that they go on at the same distances, or else bisects. A count of 0 means that there is
 * none. */
static struct division find_heavy(const double *weights, size_t n, size_t k, double highest)
{
    struct division best = {0};
    int shallow = LEAST_DEPTH, deep = MOST_DEPTH + 1, depth = WRS_HEAVY_ORDERS;
    for (int tries = 0; tries < MOST_TRIES && shallow < depth; tries++) {
        struct division parts = divide(weights, n, wrs_shifted(highest, -depth));
        if (parts.count >= WRS_PAIRWISE_KEYS) {
            deep = depth;
        } else {
            best = parts;
            if (parts.count >= k + SPARE || parts.light == 0)
                break;
            shallow = depth;
            depth = depth * ((int)k + 2 * SPARE) / (int)wrs_max(parts.count, 1);
        }
        if (depth >= deep)
            depth = deep > MOST_DEPTH ? MOST_DEPTH : (shallow + deep) / 2;
    }
    return best;
}

static size_t draw_light(wrs_rng *rng, const double *weights, size_t n, const uint8_t *heavy,
                         size_t count)
{
    double ends[WRS_MOST_TOTALS];
    memcpy(ends, weights, n * sizeof *ends);
    for (size_t j = 0; j < count; j++)
        ends[heavy[j]] = 0;
    double total = wrs_running_totals(ends, false, n, ends);
    return wrs_search(ends, n, wrs_point_of(wrs_uniform(rng), total));
}

static WRS_NOINLINE wrs_status draw_heavy(const struct wrs_request *request, const double *weights,
                                          size_t *drawn)
{
    size_t n = request->weights.n, k = request->k, count = 0;
    double highest, own[WRS_PAIRWISE_KEYS];
    if (!wrs_kernels()->ceiling(weights, n, &highest))
        return WRS_EWEIGHT;
    struct division parts = find_heavy(weights, n, k, highest);
    if (parts.count < k && wrs_kernels()->count_above(weights, false, n, 0) < k)
        return WRS_ETOOFEW;
    *drawn = 0;
    if (parts.count == 0)
        return WRS_OK;

    uint8_t items[WRS_PAIRWISE_KEYS], order[WRS_PAIRWISE_KEYS];
    for (size_t block = 0; block * WRS_BLOCK < n; block++)
        for (uint64_t bits = parts.heavy[block]; bits; bits &= bits - 1, count++) {
            items[count] = (uint8_t)(block * WRS_BLOCK + (size_t)__builtin_ctzll(bits));
            own[count] = weights[items[count]];
        }
    own[count] = parts.light;
    wrs_status status = rank_by_keys(request->rng, own, count + (parts.light > 0), 1, order);
    size_t j = 0, *out = request->out;
    for (; status == WRS_OK && j < k && order[j] < count; j++)
        out[j] = items[order[j]];
    if (status == WRS_OK && j < k)
        out[j++] = draw_light(request->rng, weights, n, items, count);
    *drawn = j;
    return status;
}

wrs_status wrs_by_pairwise_keys(struct wrs_request *request, struct wrs_turn *turn)
{
    size_t n = request->weights.n, k = request->k, *out = request->out;
    union wrs_tile tile;
    const double *weights = wrs_weights_read(&request->weights, 0, n, &tile);
    if (n > WRS_PAIRWISE_KEYS)
        return draw_heavy(request, weights, &turn->drawn);
    uint8_t order[WRS_PAIRWISE_KEYS];
    wrs_status status = rank_by_keys(request->rng, weights, n, k, order);
    for (size_t j = 0; status == WRS_OK && j < k; j++)
        out[j] = order[j];
    return status;
}
