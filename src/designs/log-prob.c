/* The probability of a sequence of successive draws is the product of w[i] / (w[i] + the weight
 * left after it). Going backwards, from the weight of the items never drawn, only ever adds, so
 * nothing cancels. The product is kept as 1 / (1 + odds), which is as accurate near 1 as near 0,
 * and needs one logarithm in all.
 *
 * Cost: one reading of the weights, and O(k); n / 8 bytes and the survey.
 */
#include "base/sum.h"
#include "kernels/fpmode.h"
#include "weights/survey.h"

/* Odds above 2^ODDS_ORDERS hand so many binary orders over to an integer. */
#define ODDS_ORDERS 400

/* The weight not yet drawn, times 2^shift: 0 until it might overflow. */
struct weight_left {
    struct wrs_sum sum;
    int shift;
};

static void add(struct weight_left *left, double weight)
{
    double most = wrs_power_of_two(WRS_MOST_SCALED);
    if (WRS_RARELY(weight > most || left->sum.rounded > most) && left->shift == 0) {
        left->shift = -2 * WRS_SHRINK;
        left->sum = (struct wrs_sum){wrs_scaled(wrs_sum_value(left->sum), left->shift), 0};
    }
    wrs_sum_add(&left->sum, WRS_RARELY(left->shift) ? wrs_scaled(weight, left->shift) : weight);
}

static struct weight_left never_drawn(const struct wrs_survey *survey)
{
    if (wrs_tree_root(&survey->tree) == 0)
        return (struct weight_left){{0, 0}, 0};
    struct wrs_total total = wrs_survey_total(survey);
    int shift = -total.shift > WRS_MOST_SCALED ? -2 * WRS_SHRINK : 0;
    return (struct weight_left){{wrs_shifted(total.scaled, shift - total.shift), 0}, shift};
}

/* The odds against the sequence are `odds` times 2^orders. */
struct odds {
    double odds;
    int64_t orders;
};

static double significand_of(int64_t normal_bits)
{
    return wrs_double(WRS_ONE_BITS | ((uint64_t)normal_bits & WRS_FRACTION_MASK));
}

/* Exponents are subtracted as integers, since the quotient may be beyond any double. */
static void extend(struct odds *against, double weight, const struct weight_left *left)
{
    double others = wrs_sum_value(left->sum);
    if (others == 0)
        return;
    int64_t above = wrs_normal_bits(others), below = wrs_normal_bits(weight);
    int orders =
        (int)(above >> WRS_FRACTION_BITS) - (int)(below >> WRS_FRACTION_BITS) - left->shift;
    int kept = orders < ODDS_ORDERS ? orders : ODDS_ORDERS;
    double ratio = significand_of(above) / significand_of(below);
    double odds =
        WRS_RARELY(kept < WRS_LEAST_SCALED) ? ldexp(ratio, kept) : ratio * wrs_power_of_two(kept);
    odds += against->odds * (1 + odds);
    against->orders += orders - kept;
    while (odds > wrs_power_of_two(ODDS_ORDERS + DBL_MANT_DIG)) {
        odds *= wrs_power_of_two(-ODDS_ORDERS);
        against->orders += ODDS_ORDERS;
    }
    against->odds = odds;
}

static double log_prob(const struct wrs_survey *survey, const size_t *sample, size_t k)
{
    const double *weights = survey->weights.data;
    struct weight_left left = never_drawn(survey);
    struct odds against = {0, 0};
    for (size_t j = k; j-- > 0;) {
        __builtin_prefetch(weights + sample[j > WRS_DESCENTS ? j - WRS_DESCENTS : 0]);
        double weight = weights[sample[j]];
        if (!wrs_is_positive(weight))
            return -HUGE_VAL;
        extend(&against, weight, &left);
        add(&left, weight);
    }
    return 0 - (log1p(against.odds) + (double)against.orders * M_LN2);
}

/* WRS_ETOOFEW if an item comes twice. */
static wrs_status mark(const size_t *sample, size_t k, size_t n, uint64_t *drawn)
{
    bool distinct = true;
    for (size_t j = 0; j < k; j++) {
        if (sample[j] >= n)
            return WRS_EINVAL;
        distinct &= wrs_bit_add(drawn, sample[j]);
    }
    return distinct ? WRS_OK : WRS_ETOOFEW;
}

wrs_status wrs_log_prob(const double *weights, size_t n, const size_t *sample, size_t k,
                        double *logp)
{
    if (!logp || (!weights && n) || (!sample && k))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    struct wrs_survey survey;
    struct wrs_scratch scratch;
    wrs_status status = wrs_survey_open(&(struct wrs_job){0},
                                        &(struct wrs_weights){.data = weights, .n = n}, &survey);
    uint64_t *drawn = wrs_scratch_open_zeros(&scratch, survey.blocks);
    if (status == WRS_OK || status == WRS_ETOOFEW)
        status = drawn ? mark(sample, k, n, drawn) : WRS_ENOMEM;
    if (status == WRS_OK) {
        survey.weights.taken = drawn;
        wrs_survey_forget(&survey, sample, k);
        *logp = log_prob(&survey, sample, k);
    } else if (status == WRS_ETOOFEW) {
        *logp = -HUGE_VAL;
        status = WRS_OK;
    }
    wrs_scratch_close(&scratch);
    wrs_survey_close(&survey);
    return status;
}
