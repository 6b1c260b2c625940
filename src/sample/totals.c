/* Inversion for a few items: running totals on the stack, and a binary search for each draw.
 * Without replacement, repeats are dropped until they come too often.
 *
 * Cost: O(n + k log n), and no set-up.
 */
#include "weights/totals.h"
#include "sample/routes.h"
#include "weights/inversion.h"

/* For a total that has overflowed, or may hide an invalid weight. */
static WRS_NOINLINE wrs_status total_with_care(const struct wrs_weights *view, double *ends)
{
    union wrs_tile tile;
    const double *weights = wrs_weights_read(view, 0, view->n, &tile);
    if (!wrs_kernels()->check(weights, false, view->n))
        return WRS_EWEIGHT;
    double total = wrs_running_totals(weights, false, view->n, ends);
    if (total > DBL_MAX) {
        wrs_kernels()->scale(weights, view->n, -WRS_SHRINK, ends);
        wrs_running_totals(ends, false, view->n, ends);
    }
    return total > 0 ? WRS_OK : WRS_ETOOFEW;
}

/* Only the signs need watching: any other fault shows in the total. */
WRS_INLINE bool total_plainly(const void *weights, bool floats, size_t n, double *ends)
{
    double total = wrs_running_totals(weights, floats, n, ends);
    uint64_t signs = 0;
    WRS_UNROLL(4)
    for (size_t i = 0; i < n; i++)
        signs |= wrs_bits(wrs_value_at(weights, floats, i));
    return !(signs & WRS_SIGN_BIT) && wrs_is_positive(total);
}

WRS_INLINE wrs_status make_totals(const struct wrs_weights *view, union wrs_tile *ends)
{
    size_t n = view->n;
    bool sound;
    if (view->taken)
        wrs_weights_convert(view, 0, n, ends);
    else if (view->logs)
        wrs_kernels()->exps(view->data, view->floats, n, view->top, ends->reals);
    if (view->taken || view->logs) /* then they have been checked */
        sound = wrs_is_positive(wrs_running_totals(ends->reals, false, n, ends->reals));
    else
        sound = view->floats ? total_plainly(view->data, true, n, ends->reals)
                             : total_plainly(view->data, false, n, ends->reals);
    return sound ? WRS_OK : total_with_care(view, ends->reals);
}

wrs_status wrs_by_totals(struct wrs_request *request, struct wrs_turn *turn)
{
    struct wrs_weights *view = &request->weights;
    if (view->logs && !wrs_kernels()->top_log(view->data, view->floats, view->n, NULL, &view->top))
        return WRS_EWEIGHT;
    union wrs_tile ends;
    wrs_status status = view->logs && isinf(view->top) ? WRS_ETOOFEW : make_totals(view, &ends);
    if (status == WRS_OK && turn->drawn == 1)
        request->out[0] = wrs_search(
            ends.reals, view->n, wrs_point_of(wrs_uniform(request->rng), ends.reals[view->n - 1]));
    else if (status == WRS_OK)
        wrs_invert_totals(request->rng, ends.reals, view->n, turn->drawn, request->out);
    return status;
}

wrs_status wrs_by_distinct_totals(struct wrs_request *request, struct wrs_turn *turn)
{
    union wrs_tile ends;
    wrs_status status = make_totals(&request->weights, &ends);
    if (status != WRS_OK)
        return status;
    uint64_t seen[WRS_MOST_TOTALS / 64] = {0};
    uint8_t sample[WRS_MOST_TOTALS];
    const struct wrs_weights *view = &request->weights;
    size_t n = view->n, k = request->k, drawn = 0;
    for (size_t tries = 0, count; drawn < k && tries <= drawn + turn->most_misses; tries += count) {
        size_t items[WRS_STRIP];
        count =
            k - drawn > 2 ? WRS_STRIP : k - drawn; /* 8 searches in step take as long as 3 alone */
        wrs_invert_totals(request->rng, ends.reals, n, count, items);
        for (size_t j = 0; j < count && drawn < k; j++) {
            sample[drawn] = (uint8_t)items[j];
            drawn += wrs_bit_add(seen, items[j]);
        }
    }
    /* k distinct draws show that k weights are positive. */
    if (drawn < k && !view->taken && !view->logs &&
        wrs_kernels()->count_above(view->data, view->floats, n, 0) < k)
        return WRS_ETOOFEW;
    for (size_t j = 0; j < drawn; j++)
        request->out[j] = sample[j];
    turn->drawn = drawn;
    return WRS_OK;
}
