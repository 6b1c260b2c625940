/* Every route to one sample, and every threshold between them. The choice depends on the request
 * and the weights, never on the CPU or the clock. Any choice gives the right distribution, and a
 * route may take over wherever another stops, since the draws to come do not depend on why it did.
 *
 * `make crossovers` measures the thresholds.
 */
#include "sample/plan.h"

#include "keys/arrivals.h"
#include "math/logarithm.h"
#include "weights/largest.h"

#define ANY_N SIZE_MAX
#define WEIGHTS (WRS_DOUBLES | WRS_FLOATS)
#define ANY (WEIGHTS | WRS_LOGS)

const struct wrs_route wrs_routes[WRS_ROUTES] = {
    [WRS_BY_TOTALS] = {"totals", wrs_by_totals, WRS_MOST_TOTALS,
                       WRS_INDEPENDENT | ANY | WRS_COUNTS | WRS_FINDS_TOP},
    [WRS_BY_ENVELOPE] = {"envelope", wrs_by_envelope, ANY_N,
                         WRS_INDEPENDENT | WRS_LOGS | WRS_FINDS_TOP},
    [WRS_BY_INVERSION] = {"inversion", wrs_by_inversion, ANY_N, WRS_INDEPENDENT | ANY | WRS_COUNTS},
    [WRS_BY_ALIAS] = {"alias", wrs_by_alias, ANY_N, WRS_INDEPENDENT | ANY | WRS_COUNTS},
    [WRS_BY_COUNTS] = {"counts", wrs_by_counts, ANY_N,
                       WRS_INDEPENDENT | ANY | WRS_COUNTS | WRS_SORTED},
    [WRS_BY_DISTINCT_TOTALS] = {"distinct-totals", wrs_by_distinct_totals, WRS_MOST_TOTALS,
                                WRS_DISTINCT | ANY | WRS_COUNTS},
    [WRS_BY_DISTINCT_INVERSION] = {"distinct-inversion", wrs_by_distinct_inversion, ANY_N,
                                   WRS_DISTINCT | ANY},
    [WRS_BY_ACCEPTANCE] = {"acceptance", wrs_by_acceptance, ANY_N, WRS_DISTINCT | WEIGHTS},
    [WRS_BY_SCREENED_KEYS] = {"screened-keys", wrs_by_screened_keys, ANY_N, WRS_DISTINCT | ANY},
    [WRS_BY_SCREENED_CELLS] = {"screened-cells", wrs_by_screened_cells, WRS_MOST_ARRIVING,
                               WRS_DISTINCT | ANY | WRS_COUNTS},
    [WRS_BY_CELLS] = {"cells", wrs_by_cells, WRS_MOST_ARRIVING, WRS_DISTINCT | ANY | WRS_COUNTS},
    [WRS_BY_EXPRANK] = {"exprank", wrs_by_exprank, ANY_N, WRS_DISTINCT | ANY | WRS_COUNTS},
    [WRS_BY_PAIRWISE_KEYS] = {"pairwise-keys", wrs_by_pairwise_keys, WRS_MOST_TOTALS,
                              WRS_DISTINCT | ANY | WRS_COUNTS},
    [WRS_BY_GUMBEL] = {"gumbel", wrs_by_gumbel, ANY_N, WRS_DISTINCT | ANY | WRS_DEEP_LOGS},
    [WRS_BY_DEPTH] = {"depth", wrs_by_depth, ANY_N, WRS_DISTINCT | WRS_LOGS | WRS_DEEP_LOGS},
    [WRS_BY_JUMPS] = {"expj", wrs_by_jumps, ANY_N, WRS_DISTINCT | WRS_DOUBLES},
    [WRS_BY_SUMHEAP] = {"sumheap", wrs_by_sumheap, ANY_N, WRS_DISTINCT | WRS_DOUBLES},
    [WRS_BY_REJECTION] = {"reject", wrs_by_rejection, ANY_N, WRS_DISTINCT | WRS_DOUBLES},
};

bool wrs_alias_pays(size_t n, size_t draws)
{
    return draws > 8 + n / 8;
}

static enum wrs_route_number with_replacement(size_t n, size_t k, bool logs, bool ascending)
{
    if (ascending && k > 128 + n / 16)
        return WRS_BY_COUNTS;
    if (n <= WRS_MOST_TOTALS && k <= 64 + n)
        return WRS_BY_TOTALS;
    if (logs && k <= 16 + n / 128)
        return WRS_BY_ENVELOPE;
    return wrs_alias_pays(n, k) ? WRS_BY_ALIAS : WRS_BY_INVERSION;
}

static enum wrs_route_number all_keys(size_t n)
{
    return n <= WRS_PAIRWISE_KEYS ? WRS_BY_PAIRWISE_KEYS : WRS_BY_EXPRANK;
}

/* Whether drawing k of n, and dropping repeats, is faster than a key for each. */
static bool few_repeat(size_t n, size_t k)
{
    return k <= 1 + n / 5;
}

/* Whether the weights are so steep or so masked that keys for the heavy ones are faster. */
static bool few_are_heavy(const struct wrs_weights *weights, size_t k)
{
    double top;
    if (!(weights->logs || weights->floats
              ? wrs_kernels()->top_log(weights->data, weights->floats, weights->n, NULL, &top)
              : wrs_kernels()->ceiling(weights->data, weights->n, &top)))
        return false;
    double floor =
        weights->logs ? top - WRS_HEAVY_ORDERS * WRS_LOG_TWO : wrs_shifted(top, -WRS_HEAVY_ORDERS);
    size_t heavy = wrs_kernels()->count_above(weights->data, weights->floats, weights->n, floor);
    return heavy < WRS_PAIRWISE_KEYS && !few_repeat(heavy, k);
}

static WRS_NOINLINE enum wrs_route_number from_few(const struct wrs_weights *weights, size_t k,
                                                   const struct wrs_history *history,
                                                   struct wrs_turn *turn)
{
    size_t n = weights->n;
    /* As many repeats cost about as much as new totals. The last 2 draws are not made in step. */
    turn->most_misses = 1 + n / (k > 2 ? 32 : 64);
    /* A poor first turn may be due to one heavy item. But if a later turn drew under half of what
     * is still wanted, over 2 more turns are likely, and they cost more than keys. Keys for up to
     * 32 items are so cheap that a first turn of one draw is reason enough. */
    size_t patience = n > WRS_PAIRWISE_KEYS || history->last_drawn > 1;
    bool too_slow = history->turns > patience && k > 2 * history->last_drawn;
    if (n > WRS_PAIRWISE_KEYS && k > 2 && k < WRS_PAIRWISE_KEYS &&
        (history->turns == 0 ? few_are_heavy(weights, k)
                             : too_slow && history->turns == 2 && k <= n / 16))
        return WRS_BY_PAIRWISE_KEYS;
    return few_repeat(n, k) && !too_slow ? WRS_BY_DISTINCT_TOTALS : all_keys(n);
}

/* How many trials of stochastic acceptance take as long as screened keys. Beyond 2n of them, too
 * many would hit an item again. Beyond 2^20 weights, each is a cache miss. */
static size_t affordable_trials(size_t n, size_t k)
{
    return n > 1 << 20 ? n / 48 : wrs_min(300 + 4 * k + n / 12, 2 * n);
}

/* Inversion reads the weights faster than screening does, but pays more for each draw. */
static size_t most_by_inversion(size_t n)
{
    return 16 + wrs_min(n / 160, 64 + n / 1000);
}

/* Judges by 32 of the weights. Acceptance needs (highest / mean) trials for each hit, and
 * -n log(1 - k / n) hits, which is a little under k + k^2 / (2 (n - k)). */
static bool looks_flat(const struct wrs_weights *weights, size_t k, struct wrs_turn *turn)
{
    double some[32], highest, n = (double)weights->n, wanted = (double)k;
    wrs_weights_spread(weights, 0, 5, some);
    double sum = (wrs_sum_eight(some) + wrs_sum_eight(some + 8)) +
                 (wrs_sum_eight(some + 16) + wrs_sum_eight(some + 24));
    if (!(sum > wrs_power_of_two(WRS_LEAST_SCALED)) || !wrs_kernels()->ceiling(some, 32, &highest))
        return false;
    size_t trials = affordable_trials(weights->n, k);
    turn->most_misses = 2 * trials; /* the mean is rough, and it falls as items go */
    turn->most_weight =
        sum / 32 * ((double)trials / (wanted + wanted * wanted / (2 * (n - wanted) + 1)));
    if (highest > 4 * (sum / 32) || highest > turn->most_weight)
        return false;
    /* Light items are all but out of reach, so the others must be 5/4 of k. */
    double within_reach = (double)wrs_kernels()->count_above(some, false, 32, highest / 16) / 32;
    return 1.25 * wanted <= within_reach * n;
}

/* How many powers of two lie between the greatest and the least positive of 32 of the weights. */
static double orders_spanned(const struct wrs_weights *weights)
{
    double least = HUGE_VAL, greatest = -HUGE_VAL;
    for (size_t j = 0; j < 32; j++) {
        double value = wrs_weights_raw(weights, weights->n / 32 * j + j);
        if (!(value > wrs_weights_zero(weights)))
            continue;
        double order =
            weights->logs ? value / WRS_LOG_TWO : (double)(wrs_bits(value) >> WRS_FRACTION_BITS);
        least = order < least ? order : least;
        greatest = order > greatest ? order : greatest;
    }
    return greatest > least ? greatest - least : 0;
}

/* Shuffling cells beats sorting keys where a cell holds 8 items in the mean. The variates alone
 * spread nearly all keys over 8 powers of two. Below k = n / 128, clearing a bit for each item
 * costs more than is gained. */
static bool cells_pay(const struct wrs_weights *weights, size_t k)
{
    const double per_order = 8 << WRS_CELL_BITS, wanted = (double)k;
    return wanted >= per_order * 8 && k >= weights->n / 128 && weights->n <= WRS_MOST_ARRIVING &&
           wanted >= per_order * (8 + orders_spanned(weights) * (wanted / (double)weights->n));
}

static WRS_NOINLINE enum wrs_route_number from_many(const struct wrs_request *request,
                                                    const struct wrs_history *history,
                                                    struct wrs_turn *turn)
{
    size_t n = request->weights.n, k = request->k;
    /* Screening needs no exact exponentials, so on log-weights it beats both of these at any k. */
    if (!request->weights.logs && !request->weights.taken) {
        /* The look at the weights costs about as much as inversion when k + n / 1024 = 1. */
        if (history->turns == 0 && k < n && k + n / 1024 > 1 &&
            looks_flat(&request->weights, k, turn))
            return WRS_BY_ACCEPTANCE;
        /* As many draws that the tree must forget cost about as much as screening. */
        turn->most_misses = 14 + n / 250;
        if (k <= most_by_inversion(n))
            return WRS_BY_DISTINCT_INVERSION;
    }
    /* A pilot costs as much as 128 keys. It falls short a few times in a hundred, and after 4 turns
     * comes a route that cannot. */
    bool screened = k + 64 < n / 2 && history->turns < 4;
    if (cells_pay(&request->weights, k))
        return screened ? WRS_BY_SCREENED_CELLS : WRS_BY_CELLS;
    return screened ? WRS_BY_SCREENED_KEYS : WRS_BY_EXPRANK;
}

/* Finding the k-th largest log-weight costs as much as 32 + n / 8 exact keys, unless k is small.
 * It spares those of the items below it, and of any that lie near it, as masks do. For k near n, 32
 * of the items show whether over a third lie near the lowest. */
static WRS_NOINLINE bool depth_pays(const struct wrs_weights *logs, size_t k)
{
    size_t n = logs->n;
    if (k + (k <= WRS_MOST_INSERTED ? 8 : 32) < n - n / 8)
        return true;
    double some[32], lowest = HUGE_VAL;
    if (n < 24)
        return false;
    wrs_weights_spread(&(struct wrs_weights){.data = logs->data, .n = n, .floats = logs->floats}, 0,
                       5, some);
    for (size_t i = 0; i < 32; i++)
        lowest = some[i] < lowest ? some[i] : lowest;
    return wrs_kernels()->count_above(some, false, 32, lowest + WRS_HEADROOM) <= 20;
}

static enum wrs_route_number choose(const struct wrs_request *request,
                                    const struct wrs_history *history, struct wrs_turn *turn)
{
    size_t n = request->weights.n, k = request->k;
    bool logs = request->weights.logs, is_short = n <= WRS_MOST_TOTALS;
    if (request->flags & WRS_REPLACE || (k == 1 && history->turns == 0 && (logs || is_short)))
        return with_replacement(n, k, logs, request->flags & WRS_ASCENDING);
    if (history->deep && history->turns == 0)
        return depth_pays(&request->weights, k) ? WRS_BY_DEPTH : WRS_BY_GUMBEL;
    return is_short ? from_few(&request->weights, k, history, turn)
                    : from_many(request, history, turn);
}

const struct wrs_route *wrs_plan(const struct wrs_request *request,
                                 const struct wrs_history *history, struct wrs_turn *turn)
{
    *turn = (struct wrs_turn){request->k, request->weights.n, DBL_MAX};
    if (WRS_RARELY(history->forced) && history->turns == 0)
        return history->forced == wrs_routes + WRS_BY_EXPRANK
                   ? wrs_routes + all_keys(request->weights.n)
                   : history->forced;
    return wrs_routes + choose(request, history, turn);
}

bool wrs_route_accepts(const struct wrs_route *route, const struct wrs_request *request, bool deep)
{
    const struct wrs_weights *weights = &request->weights;
    unsigned input = deep              ? WRS_DEEP_LOGS
                     : weights->logs   ? WRS_LOGS
                     : weights->floats ? WRS_FLOATS
                                       : WRS_DOUBLES;
    unsigned design = request->flags & WRS_REPLACE ? WRS_INDEPENDENT : WRS_DISTINCT;
    return weights->n <= route->most_n && route->traits & input &&
           (request->k == 1 || (route->traits & design &&
                                (!(route->traits & WRS_SORTED) || request->flags & WRS_ASCENDING)));
}
