/* The route for a few of a few: running totals on the stack, and draws by binary search. Repeats
 * are dropped; when they come too often, the totals are made again without the items drawn.
 * Where a handful of items hold nearly all the weight, lump.c does better, and where such rounds
 * get nowhere, every item gets a key.
 *
 * Cost: O(n + k log n), and no set-up.
 */
#include "sample/few.h"

#include "math/scale.h"
#include "sample/arrange.h"
#include "sample/exprank.h"
#include "sample/lump.h"
#include "weights/inversion.h"
#include "weights/totals.h"

/* Repeats that cost about as much as new totals: one, and one for so many items. */
#define ITEMS_PER_REPEAT 64
/* Fewer draws than this cannot repay a search for the heavy items. */
#define DRAWS_PER_LUMP 3
/* So many rounds cost as much as a key for every item. */
#define MOST_ROUNDS 3

/* For valid weights. Returns the total, which is finite. */
static double make_totals(const double *weights, size_t n, double *ends)
{
    double total = wrs_running_totals(weights, false, n, ends);
    if (total <= DBL_MAX)
        return total;
    wrs_kernels()->scale(weights, n, -WRS_SHRINK, ends);
    return wrs_running_totals(ends, false, n, ends);
}

/* Draws until repeats come too often. */
static size_t draw_some(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    double ends[WRS_FEW], total = make_totals(weights, n, ends);
    uint64_t seen[WRS_FEW / 64] = {0};
    size_t drawn = 0;
    for (size_t repeats = 0; drawn < k && repeats <= 1 + n / ITEMS_PER_REPEAT;) {
        out[drawn] = wrs_search(ends, n, wrs_point_of(wrs_uniform(rng), total));
        bool fresh = wrs_bit_add(seen, out[drawn]);
        drawn += fresh;
        repeats += !fresh;
    }
    return drawn;
}

static wrs_status draw_distinct(struct wrs_request *request, const double *weights,
                                union wrs_tile *tile)
{
    size_t n = request->weights.n, k = request->k, *out = request->out;
    for (size_t round = 0;; round++) {
        size_t more = 0;
        if (k >= DRAWS_PER_LUMP) {
            wrs_status status =
                wrs_draw_by_lump(request->rng, weights, n, k, out, wrs_by_few, &more);
            if (status != WRS_OK)
                return status;
        }
        if (more == 0)
            more = draw_some(request->rng, weights, n, k, out);
        k -= more;
        if (k == 0)
            return WRS_OK;
        if (weights != tile->reals)
            weights = memcpy(tile->reals, weights, n * sizeof *weights);
        for (size_t j = 0; j < more; j++)
            tile->reals[*out++] = 0;
        /* A poor first round may be due to one heavy item. */
        if (round > 0 && k > MOST_ROUNDS * more) {
            struct wrs_request rest = wrs_request_for(request->rng, weights, n, k, out);
            return wrs_by_exprank(&rest);
        }
    }
}

static WRS_NOINLINE wrs_status draw_checked(struct wrs_request *request)
{
    size_t n = request->weights.n, positive = 0;
    bool replace = request->flags & WRS_REPLACE;
    union wrs_tile tile;
    const double *weights = wrs_weights_read(&request->weights, 0, n, &tile);
    if (!wrs_kernels()->check(weights, n, &positive))
        return WRS_EWEIGHT;
    if (positive < (replace ? 1 : request->k))
        return WRS_ETOOFEW;
    if (!replace)
        return draw_distinct(request, weights, &tile);
    make_totals(weights, n, tile.reals);
    wrs_invert_totals(request->rng, tile.reals, n, request->k, request->out);
    return WRS_OK;
}

/* Returns the total, or a negative number if some value has a sign. */
WRS_INLINE double unchecked_totals(const void *weights, bool floats, size_t n, double *ends)
{
    double total = wrs_running_totals(weights, floats, n, ends);
    uint64_t signs = 0;
    WRS_UNROLL(4)
    for (size_t i = 0; i < n; i++)
        signs |= wrs_bits(wrs_value_at(weights, floats, i));
    return signs & WRS_SIGN_BIT ? -1 : total;
}

/* One draw needs no check but of the signs: any other fault shows in the total. */
wrs_status wrs_draw_one_of_few(struct wrs_request *request)
{
    struct wrs_weights *view = &request->weights;
    double ends[WRS_FEW], total;
    size_t n = view->n;
    if (view->logs) {
        const struct wrs_kernels *kernels = wrs_kernels();
        view->top = kernels->top_log(view->data, view->floats, n, NULL);
        if (WRS_RARELY(!isfinite(view->top)))
            return isnan(view->top) ? WRS_EWEIGHT : WRS_ETOOFEW;
        kernels->exps(view->data, view->floats, n, view->top, ends);
        total = wrs_running_totals(ends, false, n, ends);
    } else {
        total = view->floats ? unchecked_totals(view->data, true, n, ends)
                             : unchecked_totals(view->data, false, n, ends);
    }
    if (WRS_RARELY(!wrs_is_positive(total)))
        return draw_checked(request);
    request->out[0] = wrs_search(ends, n, wrs_point_of(wrs_uniform(request->rng), total));
    return WRS_OK;
}

wrs_status wrs_by_few(struct wrs_request *request)
{
    if (request->k == 1)
        return wrs_draw_one_of_few(request);
    wrs_status status = draw_checked(request);
    return status == WRS_OK ? wrs_arrange(request) : status;
}
