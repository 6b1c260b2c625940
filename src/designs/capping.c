/* Inclusion probabilities proportional to size (Tillé 2006) are min(1, c w[i]), with c such that
 * they add up to k. An item heavier than the total over the places left is certain; take all such
 * out, and repeat (Michelot 1986). Only a span whose sum is above that cut can hold one.
 *
 * Steep weights would take many rounds. But every item n times heavier than the k-th is certain,
 * and finding that one leaves few rounds to go.
 *
 * Cost: O(n), one reading if nothing is near the cap. n / 7 bytes, and O(n / 8 + k) bytes
 * more if any is capped.
 */
#include "designs/capping.h"

#include "math/fpmode.h"
#include "weights/check.h"
#include "weights/largest.h"

/* The weights count as steep if the cut still falls by over half in the third round or later. */
#define PATIENT_ROUNDS 2

static wrs_status cap_span(struct wrs_capping *capping, size_t span, double cut, uint64_t **capped,
                           size_t *places)
{
    struct wrs_block_tree *blocks = &capping->blocks;
    size_t start = span * WRS_SPAN, count = wrs_min(blocks->weights.n - start, WRS_SPAN),
           first = span * WRS_FAN;
    uint64_t spare[WRS_FAN] = {0}, *above = *capped ? *capped + first : spare;
    double sums[WRS_FAN];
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
    for (size_t j = 0; j * WRS_BLOCK < count; j++) {
        blocks->tree.layer[0][first + j] = (struct wrs_big_sum){sums[j]};
        if (WRS_RARELY(sums[j] > DBL_MAX))
            wrs_block_tree_resum(blocks, first + j);
    }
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

/* The cut is raised by more than the total's error, so that a place is always left. */
static wrs_status cap(struct wrs_capping *capping, size_t k)
{
    const struct wrs_weights *weights = &capping->blocks.weights;
    uint64_t *capped = NULL;
    double last_cut = HUGE_VAL;
    bool jumped = false;
    for (size_t places = k, round = 0;; round++) {
        struct wrs_total total = wrs_block_tree_total(&capping->blocks);
        capping->shift = total.shift;
        capping->factor = (double)places / total.scaled;
        double cut = wrs_shifted((1 + WRS_SHARE_ROUNDING) / capping->factor, -total.shift);
        if (round >= PATIENT_ROUNDS && !jumped && cut + cut < last_cut) {
            double kth;
            wrs_status status = wrs_kth_largest(
                NULL, &(struct wrs_weights){.data = weights->data, .n = weights->n}, NULL, k, &kth);
            if (status != WRS_OK)
                return status;
            cut = fmin(cut, wrs_shifted(kth, wrs_bit_length(weights->n - k + 1)));
            jumped = true;
        }
        size_t before = places;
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
