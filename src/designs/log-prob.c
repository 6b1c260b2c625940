/* The probability of a sequence of successive draws: the product of w[i] / (weight left).
 * Going backwards, from the weight of the items never drawn, only ever adds, so nothing cancels.
 *
 * Cost: O(n + k).
 */
#include "base/alloc.h"
#include "base/sum.h"
#include "kernels/fpmode.h"

#include <math.h>
#include <wrs.h>

/* A sum goes on scaled down by 2^SHRINK from where it might overflow. */
#define MOST_SUM 0x1p1000
#define SHRINK 100

struct weight_left {
    struct wrs_sum sum;
    int shrunk;
};

static void add(struct weight_left *left, double weight)
{
    if (!left->shrunk && (weight > MOST_SUM || left->sum.rounded > MOST_SUM)) {
        left->shrunk = SHRINK;
        left->sum = (struct wrs_sum){ldexp(wrs_sum_value(left->sum), -SHRINK), 0};
    }
    wrs_sum_add(&left->sum, weight * wrs_power_of_two(-left->shrunk));
}

/* log(weight / (weight + others)), accurate both near 0 and far below the log of any double. */
static double log_share(double weight, const struct weight_left *others)
{
    int weight_exponent, others_exponent;
    double ratio =
        frexp(wrs_sum_value(others->sum), &others_exponent) / frexp(weight, &weight_exponent);
    int exponent = others_exponent + others->shrunk - weight_exponent;
    if (ratio == 0 || exponent < DBL_MANT_DIG + 2)
        return -log1p(ldexp(ratio, exponent));
    return -(log(ratio) + exponent * M_LN2);
}

static double log_prob(const double *weights, size_t n, const size_t *sample, size_t k,
                       uint64_t *drawn)
{
    for (size_t j = 0; j < k; j++)
        if (!wrs_is_positive(weights[sample[j]]) || !wrs_bit_add(drawn, sample[j]))
            return -HUGE_VAL;
    struct weight_left left = {0};
    for (size_t i = 0; i < n; i++)
        add(&left, wrs_bit_test(drawn, i) ? 0 : weights[i]);
    struct wrs_sum logp = {0};
    for (size_t j = k; j-- > 0;) {
        wrs_sum_add(&logp, log_share(weights[sample[j]], &left));
        add(&left, weights[sample[j]]);
    }
    return wrs_sum_value(logp);
}

wrs_status wrs_log_prob(const double *weights, size_t n, const size_t *sample, size_t k,
                        double *logp)
{
    if (!logp || (!sample && k))
        return WRS_EINVAL;
    wrs_status status = wrs_check_weights(weights, n, NULL, NULL);
    if (status != WRS_OK)
        return status;
    for (size_t j = 0; j < k; j++)
        if (sample[j] >= n)
            return WRS_EINVAL;
    WRS_IEEE_MODE;
    struct wrs_scratch scratch;
    uint64_t *drawn = wrs_scratch_open_zeros(&scratch, wrs_divide_up(n, 64));
    if (!drawn)
        return WRS_ENOMEM;
    *logp = log_prob(weights, n, sample, k, drawn);
    wrs_scratch_close(&scratch);
    return WRS_OK;
}
