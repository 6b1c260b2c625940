/* The route for weights of much the same size: stochastic acceptance (Lipowski and Lipowska 2012).
 *
 * Draw the weights as a bar chart, and throw darts at the rectangle around it. A dart hits item i
 * with a chance proportional to w[i], and the first hits on distinct items are a sample by
 * successive draws. That takes no logarithm and no sorting. If the chart is mostly empty, or the
 * darts run out, another route takes over.
 *
 * Cost: one reading of the weights, and about k (highest weight / mean weight) darts; n / 8 bytes.
 */
#include "sample/acceptance.h"

#include "base/eight.h"
#include "math/scale.h"
#include "sample/arrange.h"
#include "sample/draws.h"
#include "sample/threshold.h"

#include <math.h>

/* A first look at 2^LOOK_BITS weights must find none higher than FLAT times their mean. */
#define LOOK_BITS 5
#define FLAT 4
/* Darts that are thrown together, so that their cache misses overlap. */
#define VOLLEY 256
/* The most weights that the L2 cache is likely to hold, and the L3. */
#define NEAR ((size_t)1 << 16)
#define CACHED ((size_t)1 << 20)

struct board {
    struct wrs_request *request;
    double mean, highest_allowed;
    _Atomic uint64_t ceiling; /* the bits of a double */
    atomic_bool too_high;
    uint64_t *hit; /* a bit for each item */
    size_t drawn;
};

/* How many darts take as long as the threshold route, as measured. */
static size_t affordable_darts(size_t n, size_t k)
{
    enum {
        DARTS_PER_PILOT = 300,
        DARTS_PER_KEY = 4,
        SCREENED_PER_DART = 12,
        SCREENED_PER_MISS = 96
    };
    if (n > CACHED)
        return n / SCREENED_PER_MISS;
    /* Beyond n of them, too many would hit an item again. */
    return wrs_min(DARTS_PER_PILOT + DARTS_PER_KEY * k + n / SCREENED_PER_DART, n);
}

/* Guesses the mean, and from it how high a weight may be if the darts are to be enough. Weights at
 * either end of the range of doubles are left to the routes that scale them. */
static bool looks_flat(struct board *board, size_t darts)
{
    double some[1 << LOOK_BITS], sum = 0;
    wrs_weights_spread(&board->request->weights, 0, LOOK_BITS, some);
    for (size_t i = 0; i < 1 << LOOK_BITS; i += WRS_STRIP)
        sum += wrs_sum_eight(some + i);
    if (!(sum > wrs_power_of_two(WRS_LEAST_SCALED) && sum < wrs_power_of_two(WRS_MOST_SCALED)))
        return false;
    double n = (double)board->request->weights.n, k = (double)board->request->k;
    double hits =
        k + k * k / (2 * (n - k) + 1); /* a little over -n log(1 - k / n), repeats included */
    board->mean = sum / (1 << LOOK_BITS);
    board->highest_allowed = board->mean * ((double)darts / hits);
    double highest = wrs_kernels()->ceiling(some, 1 << LOOK_BITS);
    return highest <= FLAT * board->mean && highest <= board->highest_allowed;
}

static wrs_status raise_ceiling(void *context, size_t start, size_t count)
{
    struct board *board = context;
    union wrs_tile tile;
    double highest = 0;
    for (size_t step; count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        double here = wrs_kernels()->ceiling(
            wrs_weights_read(&board->request->weights, start, step, &tile), step);
        if (!(here <= board->highest_allowed)) {
            atomic_store(&board->too_high, true);
            return isnan(here) ? WRS_EWEIGHT : WRS_OK;
        }
        highest = here > highest ? here : highest;
    }
    uint64_t known = atomic_load(&board->ceiling);
    while (known < wrs_bits(highest) &&
           !atomic_compare_exchange_weak(&board->ceiling, &known, wrs_bits(highest)))
        continue;
    return WRS_OK;
}

/* One word is a dart: times n, its whole part is the item and its fraction is the height.
 * Overwrites the darts with the items that they hit. */
WRS_INLINE size_t keep_hits(struct wrs_weights weights, bool floats, double ceiling,
                            uint64_t *darts, size_t count)
{
    size_t hits = 0;
    uint64_t height;
    double unit = ceiling * 0x1p-63; /* 63 bits of height, since signed words convert fastest */
    weights.floats = floats;         /* now a constant */
    for (size_t j = 0; weights.n > NEAR && j < count; j++)
        __builtin_prefetch(
            wrs_weights_address(&weights, (size_t)wrs_multiply(darts[j], weights.n, &height)));
    WRS_UNROLL(4)
    for (size_t j = 0; j < count; j++) {
        uint64_t item = wrs_multiply(darts[j], weights.n, &height);
        darts[hits] = item;
        hits += (double)(int64_t)(height >> 1) * unit < wrs_weights_raw(&weights, (size_t)item);
    }
    return hits;
}

static wrs_status throw_darts(void *context, size_t start, size_t darts)
{
    (void)start;
    struct board *board = context;
    const struct wrs_request *request = board->request;
    size_t k = request->k, *out = request->out, drawn = board->drawn;
    double ceiling = wrs_double(atomic_load(&board->ceiling));
    uint64_t items[VOLLEY], *hit = board->hit;
    for (size_t count; darts > 0 && drawn < k; darts -= count) {
        double needed = (double)(k - drawn + WRS_STRIP) * (ceiling / board->mean);
        count = wrs_min(darts, needed < VOLLEY ? (size_t)needed : VOLLEY);
        wrs_words(request->rng, items, count);
        size_t hits = request->weights.floats
                          ? keep_hits(request->weights, true, ceiling, items, count)
                          : keep_hits(request->weights, false, ceiling, items, count);
        hits = wrs_min(hits, k - drawn);
        WRS_UNROLL(4)
        for (size_t j = 0; j < hits; j++) {
            out[drawn] = (size_t)items[j];
            drawn += wrs_bit_add(hit, items[j]);
        }
    }
    board->drawn = drawn;
    return WRS_OK;
}

/* Not inlined, so that its arrays are off the stack when another route takes over. */
static WRS_NOINLINE wrs_status play(struct board *board, size_t darts)
{
    struct wrs_request *request = board->request;
    size_t n = request->weights.n;
    wrs_status status = wrs_job_run(&request->job, (struct wrs_pass){.task = raise_ceiling,
                                                                     .context = board,
                                                                     .n = n,
                                                                     .parallel = true,
                                                                     .share = 0.3,
                                                                     .over = &board->too_high});
    if (status != WRS_OK || atomic_load(&board->too_high))
        return status;
    struct wrs_scratch scratch;
    board->hit = wrs_scratch_open_zeros(&scratch, wrs_divide_up(n, 64));
    if (!board->hit)
        return WRS_ENOMEM;
    status = wrs_job_run(
        &request->job,
        (struct wrs_pass){.task = throw_darts, .context = board, .n = darts, .share = 0.8});
    wrs_scratch_close(&scratch);
    return status;
}

wrs_status wrs_by_acceptance(struct wrs_request *request)
{
    size_t n = request->weights.n, k = request->k, darts = affordable_darts(n, k);
    struct board board = {.request = request};
    /* Twice as many as hoped for: the mean is rough, and it falls as items go. */
    bool flat = looks_flat(&board, darts);
    wrs_status status = flat ? play(&board, 2 * darts) : WRS_OK;
    if (status != WRS_OK)
        return status;
    if (!flat || atomic_load(&board.too_high))
        return wrs_route_for_uneven(n, k)(request);
    return board.drawn < k ? wrs_finish_by_threshold(request, board.drawn) : wrs_arrange(request);
}
