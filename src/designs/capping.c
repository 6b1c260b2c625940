/* Inclusion probabilities proportional to size (Tillé 2006) are min(1, c w[i]), with c such that
 * they add up to k. An item heavier than the total over the places left is certain; take all such
 * out, and repeat (Michelot 1986). Only a span whose sum is above that cut can hold one.
 *
 * Steep weights would take a round for every few items. But set any j < k items aside: the total of
 * the rest over k - j is at least the final cut. So a bisection can try cuts that are far lower,
 * and each try either bounds the final cut from above, or shows that it is higher.
 *
 * Cost: O(n), one reading if nothing is near the cap. n / 7 bytes, and n / 8 bytes more
 * if any is capped.
 */
#include "designs/capping.h"

#include "math/fpmode.h"
#include "weights/check.h"

/* A search pays if the cut still falls by over 2^2 in the third round or later, and over 3 places
 * are left. A first steep fall may be due to a few outliers. */
#define PATIENT_ROUNDS 2
#define STEEP_ORDERS 2
#define FEW_PLACES 3
/* More than the relative error of a total that is summed plainly. */
#define SUM_ROUNDING 0x1p-16

static wrs_status cap_span(struct wrs_capping *capping, size_t span, double cut, uint64_t **capped,
                           size_t *places)
{
    struct wrs_block_tree *blocks = &capping->blocks;
    size_t start = span * WRS_SPAN, count = wrs_min(blocks->weights.n - start, WRS_SPAN),
           first = span * WRS_FAN;
    uint64_t spare[WRS_FAN] = {0}, *above = *capped ? *capped + first : spare;
    struct wrs_big_sum sums[WRS_FAN];
    size_t fresh =
        wrs_kernels()->split((const double *)blocks->weights.data + start, count, cut, above, sums);
    if (fresh == 0)
        return WRS_OK;
    if (!*capped) {
        blocks->weights.taken = *capped =
            wrs_scratch_open_zeros(&capping->scratch, blocks->count + WRS_FAN);
        if (!*capped)
            return WRS_ENOMEM;
        memcpy(*capped + first, spare, sizeof spare);
    }
    *places -= fresh;
    for (size_t j = 0; j * WRS_BLOCK < count; j++)
        blocks->tree.layer[0][first + j] = sums[j];
    return WRS_OK;
}

static wrs_status cap_above(struct wrs_capping *capping, double cut, uint64_t **capped,
                            size_t *places)
{
    struct wrs_tree *tree = &capping->blocks.tree;
    size_t before = *places;
    wrs_status status = WRS_OK;
    for (size_t span = 0; status == WRS_OK && span * WRS_FAN < capping->blocks.count; span++)
        if (wrs_big_value(tree->layer[1][span]) > cut || wrs_overflowed(tree->layer[1][span]))
            status = cap_span(capping, span, cut, capped, places);
    if (*places < before)
        wrs_tree_refresh(tree, 0, capping->blocks.count - 1);
    return status;
}

/* Sets the weights above a cut aside, and returns how many of them were not yet capped. Stops once
 * they fill the places. */
static size_t try_cut(const struct wrs_block_tree *blocks, double cut, size_t places, double *rest)
{
    const struct wrs_weights *weights = &blocks->weights;
    size_t fresh = 0;
    *rest = 0;
    for (size_t span = 0, start = 0; start < weights->n && fresh < places;
         span++, start += WRS_SPAN) {
        double sum = wrs_big_value(blocks->tree.layer[1][span]);
        if (sum <= cut) {
            *rest += sum;
            continue;
        }
        uint64_t above[WRS_FAN];
        struct wrs_big_sum sums[WRS_FAN];
        size_t count = wrs_min(weights->n - start, WRS_SPAN);
        memcpy(above, weights->taken + span * WRS_FAN, sizeof above);
        fresh +=
            wrs_kernels()->split((const double *)weights->data + start, count, cut, above, sums);
        for (size_t j = 0; j * WRS_BLOCK < count; j++)
            *rest += wrs_big_value(sums[j]);
    }
    return fresh;
}

/* Lowers a cut until it is near the final one, or leaves few places. The tries go down by `step`
 * binary orders, which doubles, until one is too low. Some item must have been capped. */
static double search_cut(const struct wrs_block_tree *blocks, size_t places, double cut, int step)
{
    int low = DBL_MIN_EXP - DBL_MANT_DIG - 1;
    for (int high; (high = wrs_exponent_of(cut)) - low > STEEP_ORDERS; step *= 2) {
        step = step < (high - low) / 2 ? step : (high - low) / 2;
        double tried = wrs_shifted(1, high - step), rest, bound = HUGE_VAL;
        size_t fresh = try_cut(blocks, tried, places, &rest);
        if (fresh < places && rest <= DBL_MAX) {
            int orders = wrs_exponent_of(rest);
            bound = wrs_shifted(wrs_shifted(rest, -orders) *
                                    ((1 + SUM_ROUNDING) / (double)(places - fresh)),
                                orders);
            cut = bound < cut ? bound : cut;
        }
        if (bound > tried)
            low = high - step;
        else if (places - fresh <= FEW_PLACES)
            break;
    }
    return cut;
}

/* The cut is raised by more than the total's error, so that a place is always left. */
static wrs_status cap(struct wrs_capping *capping, size_t k)
{
    uint64_t *capped = NULL;
    double last_cut = HUGE_VAL;
    for (size_t places = k, before = k, round = 0;; round++) {
        struct wrs_total total = wrs_block_tree_total(&capping->blocks);
        capping->shift = total.shift;
        capping->factor = (double)places / total.scaled;
        double cut = wrs_shifted((1 + WRS_SHARE_ROUNDING) / capping->factor, -total.shift);
        int fall = round >= PATIENT_ROUNDS ? wrs_exponent_of(last_cut) - wrs_exponent_of(cut) : 0;
        if (fall > STEEP_ORDERS && places > FEW_PLACES) {
            /* The first try assumes that the items go on at the same distances. */
            double step = fall * ((double)places / (double)(before - places));
            cut = search_cut(&capping->blocks, places, cut,
                             step < DBL_MAX_EXP ? 1 + (int)step : DBL_MAX_EXP);
        }
        before = places;
        wrs_status status = cut < last_cut ? cap_above(capping, cut, &capped, &places) : WRS_OK;
        if (status != WRS_OK || places == before)
            return status;
        last_cut = cut;
    }
}

wrs_status wrs_capping_open(const double *weights, size_t n, size_t k, struct wrs_capping *capping)
{
    struct wrs_weights view = {.data = weights, .n = n};
    capping->scratch.heap = NULL;
    wrs_status status = wrs_block_tree_open(NULL, &view, &capping->blocks);
    if (status == WRS_OK)
        status = wrs_require_above(NULL, &view, 0, k);
    return status == WRS_OK ? cap(capping, k) : status;
}

void wrs_capping_close(struct wrs_capping *capping)
{
    wrs_scratch_close(&capping->scratch);
    wrs_block_tree_close(&capping->blocks);
}

wrs_status wrs_pps_probs(const double *weights, size_t n, size_t k, double *probs)
{
    if (n && (!weights || !probs))
        return WRS_EINVAL;
    if (k == 0) {
        wrs_status status = wrs_check_weights(weights, n, NULL, NULL);
        for (size_t i = 0; status == WRS_OK && i < n; i++)
            probs[i] = 0;
        return status;
    }
    WRS_IEEE_MODE;
    struct wrs_capping capping;
    wrs_status status = wrs_capping_open(weights, n, k, &capping);
    if (status == WRS_OK)
        wrs_kernels()->shares(weights, n, capping.shift, capping.factor, probs);
    wrs_capping_close(&capping);
    return status;
}
