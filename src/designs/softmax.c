/* Probabilities from log-weights. The top is subtracted first, so nothing overflows, and the total
 * is at least 1 (Blanchard, Higham and Higham 2021). The effective size is that of Kong, Liu and
 * Wong (1994).
 *
 * Cost: O(n), with one exponential for an item; no memory.
 */
#include "base/sum.h"
#include "math/fpmode.h"
#include "weights/weights.h"

#include <math.h>

/* Terms that are added in plain doubles before the compensated sum takes over. */
#define STEP (WRS_TILE / 4)

wrs_status wrs_softmax(const double *logs, size_t n, double *probs, double *log_total,
                       double *effective)
{
    if (!logs && n)
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    const struct wrs_kernels *kernels = wrs_kernels();
    double top;
    if (!kernels->top_log(logs, false, n, NULL, &top))
        return WRS_EWEIGHT;
    if (isinf(top))
        return WRS_ETOOFEW;

    struct wrs_sum sum = {0}, squares = {0};
    double weights[STEP], sums[2];
    for (size_t start = 0; start < n; start += STEP) {
        size_t count = wrs_min(n - start, STEP);
        double *to = probs && count == STEP ? probs + start : weights; /* exps writes padding */
        kernels->exps(logs + start, false, count, top, to);
        kernels->moments(to, count, sums);
        wrs_sum_add(&sum, sums[0]);
        wrs_sum_add(&squares, sums[1]);
        if (probs && to == weights)
            memcpy(probs + start, weights, count * sizeof *probs);
    }
    double total = wrs_sum_value(sum);
    /* The kernel wants a factor that is not far below 1, so the total's exponent goes into the
     * shift. */
    int orders = ilogb(total);
    if (probs)
        kernels->shares(probs, n, -WRS_LOG_TOP - orders, wrs_power_of_two(orders) / total, probs);
    if (log_total) {
        kernels->exps(&top, false, 1, top,
                      weights); /* the top weighs 1 only to within the kernel's error */
        *log_total = top + log(total / (weights[0] * wrs_power_of_two(-WRS_LOG_TOP)));
    }
    if (effective)
        *effective = fmin(fmax(total * total / wrs_sum_value(squares), 1), (double)n);
    return WRS_OK;
}
