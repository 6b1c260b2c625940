/* The route for a few of a few: running totals on the stack, and draws by binary search. Repeats
 * are dropped; when they come too often, the totals are made again without the items drawn.
 * Where a handful of items hold nearly all the weight, lump.c does better.
 *
 * Cost: O(n + k log n) as a rule, O(nk) at worst, and no set-up.
 */
#include "sample/few.h"

#include "sample/arrange.h"
#include "sample/lump.h"
#include "sample/threshold.h"
#include "weights/survey.h"

/* Repeats that cost about as much as new totals: one, and one for so many items. */
#define ITEMS_PER_REPEAT 64
/* Fewer draws than this cannot repay a search for the heavy items. */
#define DRAWS_PER_LUMP 3

/* Returns the total. Four weights to a step keep the chain of additions short. */
static double running_totals(const double *w, size_t n, double *ends)
{
    double total = 0;
    size_t i = 0;
    for (; i + 4 <= n; i += 4) {
        double two = w[i] + w[i + 1], three = two + w[i + 2];
        ends[i] = total + w[i];
        ends[i + 1] = total + two;
        ends[i + 2] = total + three;
        ends[i + 3] = total += three + w[i + 3];
    }
    for (; i < n; i++)
        ends[i] = total += w[i];
    return total;
}

/* The first item that ends beyond the point, which therefore has a positive weight. */
static size_t search(const double *ends, size_t n, double point)
{
    size_t item = 0;
    for (; n > 1; n -= n / 2)
        item += n / 2 & -(size_t)(ends[item + n / 2 - 1] <= point);
    return item;
}

/* Draws until repeats come too often. The total must be moderate. */
WRS_INLINE size_t draw_some(wrs_rng *rng, const double *ends, size_t n, size_t k, size_t *out)
{
    uint64_t seen[WRS_FEW / 64] = {0};
    size_t drawn = 0;
    for (size_t repeats = 0; drawn < k && repeats <= 1 + n / ITEMS_PER_REPEAT;) {
        out[drawn] = search(ends, n, wrs_uniform(rng) * ends[n - 1]);
        bool fresh = wrs_bit_add(seen, out[drawn]);
        drawn += fresh;
        repeats += !fresh;
    }
    return drawn;
}

static WRS_NOINLINE wrs_status draw_several(struct wrs_request *request)
{
    size_t n = request->weights.n, k = request->k, *out = request->out, drawn = 0, positive = 0;
    union wrs_tile tile;
    const double *weights = wrs_weights_read(&request->weights, 0, n, &tile);
    if (!wrs_kernels()->check(weights, n, &positive))
        return WRS_EWEIGHT;
    if (positive < k)
        return WRS_ETOOFEW;
    for (;;) {
        size_t more = 0;
        if (k - drawn >= DRAWS_PER_LUMP) {
            wrs_status status = wrs_draw_by_lump(request->rng, weights, n, k - drawn, out + drawn,
                                                 wrs_by_few, &more);
            if (status != WRS_OK)
                return status;
        }
        if (more == 0) {
            double ends[WRS_FEW];
            if (!wrs_is_moderate(running_totals(weights, n, ends)))
                return wrs_finish_by_threshold(request, drawn);
            more = draw_some(request->rng, ends, n, k - drawn, out + drawn);
        }
        if (drawn + more == k)
            return wrs_arrange(request);
        if (weights != tile.reals)
            weights = memcpy(tile.reals, weights, n * sizeof *weights);
        while (more-- > 0)
            tile.reals[out[drawn++]] = 0;
    }
}

/* One draw needs no check but of the signs: any other fault shows in the total. */
wrs_status wrs_by_few(struct wrs_request *request)
{
    const struct wrs_weights *view = &request->weights;
    if (request->k > 1 || view->floats || view->logs)
        return draw_several(request);
    const double *weights = view->data;
    double ends[WRS_FEW], total = running_totals(weights, view->n, ends);
    uint64_t signs = 0;
    WRS_UNROLL(4)
    for (size_t i = 0; i < view->n; i++)
        signs |= wrs_bits(weights[i]);
    if (signs & WRS_SIGN_BIT || !wrs_is_moderate(total))
        return draw_several(request);
    request->out[0] = search(ends, view->n, wrs_uniform(request->rng) * total);
    return WRS_OK;
}
