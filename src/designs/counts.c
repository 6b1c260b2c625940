/* Multinomial counts by conditional binomials (Devroye 1986): of the draws still left,
 * item i gets each with chance w[i] / (w[i] + the weights after it).
 *
 * Those later weights are summed from the end, never found by subtraction, and the binomial is
 * asked about the less likely side, so that a light item keeps its chance among 2^64 draws.
 *
 * Cost: one binomial for an item, whatever the number of draws.
 */
#include "base/sum.h"
#include "kernels/fpmode.h"
#include "random/binomial.h"
#include "weights/survey.h"

static uint64_t share_of(wrs_rng *rng, uint64_t draws, double weight, double later)
{
    if (!(weight > 0))
        return 0;
    if (weight <= later)
        return wrs_binomial(rng, draws, weight / (weight + later));
    return draws - wrs_binomial(rng, draws, later / (weight + later));
}

wrs_status wrs_counts(wrs_rng *rng, const double *weights, size_t n, uint64_t draws,
                      uint64_t *counts)
{
    if (!rng || (n && (!weights || !counts)))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    double scale = 1, total;
    wrs_status status = wrs_scaled_total(weights, n, &scale, &total);
    if (status != WRS_OK && !(status == WRS_ETOOFEW && draws == 0))
        return status;

    /* Each count's place holds the sum after it until its turn comes. */
    struct wrs_sum later = {0};
    for (size_t i = n; i-- > 0;) {
        counts[i] = wrs_bits(wrs_sum_value(later));
        wrs_sum_add(&later, weights[i] * scale);
    }
    for (size_t i = 0; i < n; i++) {
        counts[i] = share_of(rng, draws, weights[i] * scale, wrs_double(counts[i]));
        draws -= counts[i];
    }
    return WRS_OK;
}
