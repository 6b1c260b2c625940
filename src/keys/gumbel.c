/* Gumbel top-k (Vieira's notes on sampling without replacement): exponential keys on the log
 * scale, log E - log w[i]. It uses the generator as exprank does, so it gives the same sample,
 * near-ties aside.
 *
 * A log-weight such as -1e30 would swallow log E, and equal ones would tie. So each key is kept
 * exactly, as a rounded difference and its error. The logarithms of plain weights are too small for
 * that to matter. Their keys collect in a buffer of about 2k; whenever
 * it fills, the smallest k stay and bound those still to come.
 *
 * Cost: n variates, O(n) time; 40 bytes for a key that is held.
 */
#include "keys/gumbel.h"

#include "base/order.h"
#include "base/select.h"

struct best {
    const struct wrs_request *request;
    double floor;
    size_t capacity;
    struct wrs_pairs keys; /* for plain weights, the minors are the items */
    uint64_t *items, *order, bound;
};

/* A word that orders as a key does. Below a size of 1 it has even steps of 2^-52, as fine as those
 * of log E. A double's own bits would leave a gulf between the signs, which slows the sort. */
WRS_INLINE uint64_t word_of(double key)
{
    uint64_t size = wrs_bits(fabs(key)), negative = -(wrs_bits(key) >> 63);
    size = wrs_either(size < WRS_ONE_BITS, wrs_bits(fabs(key) + 1) - WRS_HIDDEN_BIT, size) -
           (WRS_ONE_BITS - WRS_HIDDEN_BIT);
    return WRS_SIGN_BIT + ((size ^ negative) - negative);
}

/* Lists the items of a tile that get keys, and their log-weights. */
static bool read_logs(const struct best *best, size_t start, size_t *count, uint16_t *list,
                      union wrs_tile *logs)
{
    const struct wrs_weights *view = &best->request->weights;
    if (view->logs) {
        *count = wrs_kernels()->list_above(wrs_weights_address(view, start), view->floats, *count,
                                           best->floor, 0, list);
        for (size_t i = 0; i < *count; i++)
            logs->reals[i] = wrs_weights_raw(view, start + list[i]);
        return true;
    }
    const double *weights = wrs_weights_read(view, start, *count, logs);
    bool valid = wrs_kernels()->check(weights, false, *count);
    wrs_kernels()->logs(weights, *count, logs->reals);
    for (size_t i = 0; i < *count; i++)
        list[i] = (uint16_t)i;
    return valid;
}

static wrs_status enter_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    struct best *best = context;
    const struct wrs_request *request = best->request;
    union wrs_tile logs, noise;
    uint16_t list[WRS_TILE + WRS_STRIP];
    for (size_t step, listed; count > 0; start += step, count -= step) {
        listed = step = wrs_min(count, WRS_TILE);
        if (!read_logs(best, start, &listed, list, &logs))
            return WRS_EWEIGHT;
        struct wrs_pairs keys = best->keys;
        if (keys.size + listed > best->capacity) {
            if (wrs_keep_smallest(request->job, &wrs_kernels()->sorter, keys.keys, best->items,
                                  best->order, keys.size, request->k, &best->bound) != WRS_OK)
                return WRS_ECANCELED;
            keys.size = request->k;
        }
        wrs_words(rng, noise.words, listed);
        wrs_kernels()->exponentials(noise.words, listed, noise.reals);
        wrs_kernels()->logs(noise.reals, listed, noise.reals);
        uint64_t bound = best->bound, *items = best->items;
        for (size_t i = 0; i < listed; i++) {
            struct wrs_sum key = {-logs.reals[i], 0};
            wrs_sum_add(&key, noise.reals[i]);
            uint64_t word = keys.keys[keys.size] = word_of(key.rounded);
            keys.minors[keys.size] = wrs_ordered(key.error);
            items[keys.size] = start + list[i];
            keys.size += word < bound;
        }
        best->keys = keys;
    }
    return WRS_OK;
}

static wrs_status list_chunk(void *context, size_t start, size_t count)
{
    const struct best best = *(struct best *)context;
    size_t *out = best.request->out;
    for (size_t j = start; j < start + count; j++)
        out[j] = (size_t)best.items[best.order[j]];
    return WRS_OK;
}

/* How many of the first `count` keys in order are within `limit`, by bisection. */
static size_t count_within(const struct best *best, size_t count, struct wrs_sum limit)
{
    size_t within = 0;
    while (count > within) {
        size_t middle = within + (count - within) / 2;
        if (wrs_before_pair(word_of(limit.rounded), wrs_ordered(limit.error), &best->keys,
                            (size_t)best->order[middle]))
            count = middle;
        else
            within = middle + 1;
    }
    return within;
}

wrs_status wrs_draw_by_gumbel(const struct wrs_request *request, double floor, size_t most,
                              struct wrs_sum limit, size_t *drawn)
{
    bool on_stack = most <= WRS_TILE; /* a sample from up to 1024 items allocates nothing */
    uint64_t *words =
        on_stack ? __builtin_alloca(5 * most * sizeof *words) : wrs_alloc(most, 5 * sizeof *words);
    if (!words)
        return WRS_ENOMEM;
    struct best best = {request,
                        floor,
                        most,
                        {words, words + most, 0},
                        words + (request->weights.logs ? 2 : 1) * most,
                        words + 3 * most,
                        word_of(HUGE_VAL)};
    wrs_status status = wrs_run_random(
        request->job, request->rng,
        (struct wrs_random_pass){enter_chunk, &best, request->weights.n, WRS_CHUNK, false});
    if (status == WRS_OK)
        status = wrs_order_all(request->job, &wrs_kernels()->sorter, &best.keys, best.order);
    if (status == WRS_OK) {
        *drawn = count_within(&best, wrs_min(request->k, best.keys.size), limit);
        status = wrs_run_parallel(request->job, list_chunk, &best, *drawn);
    }
    if (!on_stack)
        free(words);
    return status;
}
