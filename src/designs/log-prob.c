/* The probability of a sequence of successive draws is the product of w[i] / (w[i] + the weight
 * left after it). Going backwards, from the weight of the items never drawn, only ever adds, so
 * nothing cancels. Factors that may be above 1/4 are kept as 1 / (1 + odds), which is accurate near
 * 1, and the others as a quotient of two products. So two logarithms serve for all.
 *
 * Cost: one reading of the weights, or two if the sample holds most of the weight, and O(k); n / 3
 * bytes.
 */
#include "base/sum.h"
#include "math/fpmode.h"
#include "weights/block-tree.h"

/* 256 significands, or factors below 4, multiply without overflow. */
#define FACTORS_AT_ONCE 256
/* A difference from the total costs a few roundings. From 8 draws on, that fits within the error
 * that the manual allows, which grows with the number of draws. */
#define FEWEST_TO_SUBTRACT 8

/* The weight not yet drawn, times 2^shift: 0 until it might overflow. */
struct weight_left {
    struct wrs_sum sum;
    int shift;
};

WRS_INLINE void add(struct weight_left *left, double weight)
{
    double most = wrs_power_of_two(WRS_MOST_SCALED);
    if (WRS_RARELY(weight > most || left->sum.rounded > most) && left->shift == 0) {
        left->shift = -2 * WRS_SHRINK;
        left->sum = (struct wrs_sum){wrs_scaled(wrs_sum_value(left->sum), left->shift), 0};
    }
    wrs_sum_add(&left->sum, WRS_RARELY(left->shift) ? wrs_scaled(weight, left->shift) : weight);
}

static struct weight_left all_that_is_left(const struct wrs_block_tree *blocks)
{
    if (wrs_big_value(wrs_tree_root(&blocks->tree)) == 0)
        return (struct weight_left){{0, 0}, 0};
    struct wrs_total total = wrs_block_tree_total(blocks);
    int shift = -total.shift > WRS_MOST_SCALED ? -2 * WRS_SHRINK : 0;
    return (struct weight_left){{wrs_shifted(total.scaled, shift - total.shift), 0}, shift};
}

/* By subtraction if at least half is left, and otherwise by summing again. */
static struct weight_left never_drawn(struct wrs_block_tree *blocks, const size_t *sample, size_t k,
                                      const uint64_t *drawn, double drawn_weight)
{
    if (k >= FEWEST_TO_SUBTRACT &&
        2 * drawn_weight < wrs_big_finite(wrs_tree_root(&blocks->tree))) {
        struct weight_left left = all_that_is_left(blocks);
        wrs_sum_add(&left.sum, -wrs_shifted(drawn_weight, left.shift));
        return left;
    }
    if (k == blocks->weights.n)
        return (struct weight_left){{0, 0}, 0};
    blocks->weights.taken = drawn;
    wrs_block_tree_forget(blocks, sample, k);
    return all_that_is_left(blocks);
}

/* The probability is part / whole / (1 + odds) / 2^orders. */
struct product {
    double part, whole, odds;
    int64_t orders;
};

WRS_INLINE double significand_of(int64_t normal_bits)
{
    return wrs_double(WRS_ONE_BITS | ((uint64_t)normal_bits & WRS_FRACTION_MASK));
}

/* Exponents are subtracted as integers, since the quotient may be beyond any double. */
WRS_INLINE void extend(struct product *p, double weight, struct weight_left *left)
{
    const struct weight_left before = *left;
    add(left, weight);
    int64_t own = wrs_normal_bits(weight), all = wrs_normal_bits(wrs_sum_value(left->sum));
    int64_t lighter_by = (all >> WRS_FRACTION_BITS) - (own >> WRS_FRACTION_BITS) - left->shift;
    if (lighter_by >= 2) {
        p->part *= significand_of(own);
        p->whole *= significand_of(all);
        p->orders += lighter_by;
    } else if (wrs_sum_value(before.sum) > 0) {
        int64_t rest = wrs_normal_bits(wrs_sum_value(before.sum));
        int orders =
            (int)(rest >> WRS_FRACTION_BITS) - (int)(own >> WRS_FRACTION_BITS) - before.shift;
        double ratio = significand_of(rest) / significand_of(own);
        double odds = WRS_RARELY(orders < WRS_LEAST_SCALED) ? ldexp(ratio, orders)
                                                            : ratio * wrs_power_of_two(orders);
        p->odds = p->odds * (1 + odds) + odds;
    }
}

/* Leaves the whole at 1, the part from 1/2 up to 1, and the odds below 2^53. */
static struct product tidied(struct product p)
{
    if (p.odds > 0x1p53) {
        p.part /= significand_of((int64_t)wrs_bits(1 + p.odds));
        p.orders += wrs_exponent_of(1 + p.odds);
        p.odds = 0;
    }
    double quotient = p.part / p.whole;
    if (quotient == 1)
        return (struct product){1, 1, p.odds, p.orders};
    return (struct product){significand_of((int64_t)wrs_bits(quotient)) / 2, 1, p.odds,
                            p.orders - wrs_exponent_of(quotient) - 1};
}

/* What extend does, for the last of `count` draws that are each below half of what is left. So
 * short a run needs no compensation. It ends where a weight or the sum would leave the normal
 * range. Returns how many draws come before the run. */
WRS_INLINE size_t extend_by_light(struct product *p, const double *weights, const size_t *sample,
                                  size_t count, struct weight_left *left)
{
    double before = wrs_sum_value(left->sum), run = 0;
    const int64_t lowering = left->shift * (int64_t)WRS_HIDDEN_BIT,
                  most = (int64_t)wrs_bits(wrs_power_of_two(WRS_MOST_SCALED));
    for (; count > 0; count--) {
        int64_t own = (int64_t)(wrs_bits(weights[sample[count - 1]]) & ~WRS_SIGN_BIT) + lowering;
        if (WRS_RARELY(own < (int64_t)WRS_HIDDEN_BIT))
            break;
        double longer = run + wrs_double((uint64_t)own);
        int64_t all = (int64_t)wrs_bits(before + longer);
        int64_t lighter_by = (all >> WRS_FRACTION_BITS) - (own >> WRS_FRACTION_BITS);
        if (WRS_RARELY(lighter_by < 2 || all > most))
            break;
        p->part *= significand_of(own);
        p->whole *= significand_of(all);
        p->orders += lighter_by;
        run = longer;
    }
    wrs_sum_add(&left->sum, run);
    return count;
}

static double log_prob(const double *weights, const size_t *sample, size_t k,
                       struct weight_left left)
{
    struct product p = {1, 1, 0, 0};
    for (size_t j = k; j > 0; p = tidied(p))
        for (size_t end = j - wrs_min(j, FACTORS_AT_ONCE); j > end;) {
            j = end + extend_by_light(&p, weights, sample + end, j - end, &left);
            if (j == end)
                break;
            double weight = weights[sample[--j]];
            if (!wrs_is_positive(weight))
                return -HUGE_VAL;
            extend(&p, weight, &left);
        }
    return (log(p.part) - (double)p.orders * log(2)) - log1p(p.odds);
}

/* WRS_ETOOFEW if an item comes twice. The sum may overflow. */
static wrs_status mark(const double *weights, size_t n, const size_t *sample, size_t k,
                       uint64_t *drawn, double *drawn_weight)
{
    bool distinct = true;
    double sum = 0;
    for (size_t j = 0; j < k; j++) {
        size_t item = sample[j];
        if (item >= n)
            return WRS_EINVAL;
        sum += weights[item];
        distinct &= wrs_bit_add(drawn, item);
    }
    *drawn_weight = sum;
    return distinct ? WRS_OK : WRS_ETOOFEW;
}

wrs_status wrs_log_prob(const double *weights, size_t n, const size_t *sample, size_t k,
                        double *logp)
{
    if (!logp || (!weights && n) || (!sample && k))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    struct wrs_block_tree blocks;
    wrs_scratch scratch;
    wrs_status status =
        wrs_block_tree_open(NULL, &(struct wrs_weights){.data = weights, .n = n}, &blocks);
    uint64_t *drawn = wrs_scratch_open_zeros(&scratch, blocks.count);
    double drawn_weight = 0;
    if (status == WRS_OK || status == WRS_ETOOFEW)
        status = drawn ? mark(weights, n, sample, k, drawn, &drawn_weight) : WRS_ENOMEM;
    if (status == WRS_OK) {
        *logp = log_prob(weights, sample, k, never_drawn(&blocks, sample, k, drawn, drawn_weight));
    } else if (status == WRS_ETOOFEW) {
        *logp = -HUGE_VAL;
        status = WRS_OK;
    }
    wrs_scratch_close(&scratch);
    wrs_block_tree_close(&blocks);
    return status;
}
