/* The route for a few of a few: running totals on the stack, and draws by binary search. Repeats
 * are dropped; when they come too often, the totals are made again without the items drawn.
 *
 * Cost: O(n + k log n) as a rule, O(nk) at worst, and no set-up.
 */
#include "weighted/routes.h"
#include "weighted/survey.h"

_Static_assert(WRS_FEW <= UINT8_MAX + 1, "an index must fit in a byte");

/* Repeats that cost about as much as new totals: one, and one for so many items. */
#define ITEMS_PER_REPEAT 64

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

/* With most weights zero, k is not few after all: the positive ones alone get keys. */
static wrs_status by_keys_of_positive(struct wrs_request *request, const double *weights)
{
    double packed[WRS_FEW];
    uint8_t items[WRS_FEW];
    size_t count = 0;
    for (size_t i = 0; i < request->weights.n; i++) {
        packed[count] = weights[i];
        items[count] = (uint8_t)i;
        count += weights[i] > 0;
    }
    struct wrs_request among_positive = *request;
    among_positive.weights = (struct wrs_weights){.data = packed, .n = count};
    wrs_status status = wrs_by_exprank(&among_positive);
    for (size_t j = 0; status == WRS_OK && j < request->k; j++)
        request->out[j] = items[request->out[j]];
    return status;
}

wrs_status wrs_by_few(struct wrs_request *request)
{
    size_t n = request->weights.n, k = request->k, *out = request->out, drawn = 0, positive = 0;
    union wrs_tile tile;
    const double *weights = wrs_weights_read(&request->weights, 0, n, &tile);
    if (!wrs_kernels()->check(weights, n, &positive))
        return WRS_EWEIGHT;
    if (positive < k)
        return WRS_ETOOFEW;
    if (!wrs_is_few_of(k, positive))
        return by_keys_of_positive(request, weights);

    uint64_t seen[WRS_FEW / 64] = {0};
    for (;;) {
        double ends[WRS_FEW], total = running_totals(weights, n, ends);
        if (!wrs_is_moderate(total))
            return wrs_finish_by_threshold(request, drawn);
        size_t known = drawn;
        for (size_t repeats = 0; drawn < k && repeats <= 1 + n / ITEMS_PER_REPEAT;) {
            out[drawn] = search(ends, n, wrs_uniform(request->rng) * total);
            bool fresh = wrs_bit_add(seen, out[drawn]);
            drawn += fresh;
            repeats += !fresh;
        }
        if (drawn == k)
            return wrs_arrange(request);
        if (weights != tile.reals)
            weights = memcpy(tile.reals, weights, n * sizeof *weights);
        for (; known < drawn; known++)
            tile.reals[out[known]] = 0;
    }
}
