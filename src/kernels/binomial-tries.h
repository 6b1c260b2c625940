/* Kernels that try for a binomial variate in each lane. A try that fails gives -1. */
#ifndef WRS_KERNELS_BINOMIAL_TRIES_H
#define WRS_KERNELS_BINOMIAL_TRIES_H

#include "kernels/exponential-keys.h"
#include "kernels/exps.h"

/* With a mean below WRS_LEAST_REJECTED_MEAN, the chance of more successes is below 1e-30. */
#define MOST_INVERTED 64
/* From here on, four terms of Stirling's series are right to 1e-12. */
#define STIRLING_FROM 10

/* log((base + more) / base), as accurate for a tiny `more` as for any other. */
WRS_INLINE reals log_of_rise(reals base, reals more)
{
    words bits = (words)((base + more) / base) + (WRS_ONE_BITS - WRS_ROOT_HALF_BITS);
    reals near = base * (reals)(bits & WRS_INFINITY_BITS);
    reals orders = small_to_reals(bits >> WRS_FRACTION_BITS) - WRS_EXPONENT_BIAS;
    return minus_log(
        (struct reduced){orders * WRS_LOG_TWO, ((base - near) + more) / ((base + near) + more)});
}

WRS_INLINE reals uniforms(const uint64_t *random)
{
    return (reals)((words)load(random) >> 12 | WRS_ONE_BITS) - (1 - 0x1p-53);
}

/* Inversion from the top: the variate is how many of the chances of more than 0, 1, ... successes
 * exceed a uniform. */
static void binomials_by_inversion(const double *trials, const double *odds, const uint64_t *random,
                                   size_t count, double *out)
{
    for (size_t i = 0; i < count; i += LANES) {
        reals n = load_within(trials, i, count, 0), r = load_within(odds, i, count, 0),
              u = uniforms(random + i);
        reals rate = n * log_of_rise(every(1), r), x = {0};
        reals chance = exp_of(-rate) * wrs_power_of_two(-WRS_LOG_TOP);
        reals more =
            if_less(rate, every(0x1p-10),
                    rate * (1 - rate * (0.5 - rate * (1 / 6.0 - rate * (1 / 24.0)))), 1 - chance);
        for (int step = 1; step <= MOST_INVERTED && less_bits(u, more); step++) {
            x = if_less(u, more, every(step), x);
            chance = if_less(u, more, chance, every(0)) * (r * (n - (step - 1)) * (1.0 / step));
            more -= chance;
        }
        store(out + i, if_less(u, more, every(-1), x));
    }
}

/* log(x!) less Stirling's formula at x + 1. */
WRS_INLINE reals stirling_rest(reals x)
{
    static const double first[STIRLING_FROM] = {
        0.08106146679532726,  0.04134069595540929, 0.02767792568499834, 0.02079067210376509,
        0.01664469118982119,  0.01387612882307075, 0.01189670994589177, 0.01041126526197209,
        0.009255462182712733, 0.008330563433362871};
    reals y = 1 / (x + 1), z = y * y;
    reals rest = y * (1 / 12.0 - z * (1 / 360.0 - z * (1 / 1260.0 - z * (1 / 1680.0))));
    for (int j = STIRLING_FROM; less_bits(x, every(j)) && j > 0; j--)
        rest = if_less(x, every(j), every(first[j - 1]), rest);
    return rest;
}

/* Transformed rejection (Hörmann 1993, algorithm BTRS), in the paper's letters. Every lane takes
 * the exact test, with its logarithms arranged so that nothing large cancels. */
static void binomials_by_rejection(const double *trials, const double *odds, const uint64_t *random,
                                   size_t count, double *out)
{
    const uint64_t *heights = random + wrs_divide_up(count, WRS_STRIP) * WRS_STRIP;
    double logs[WRS_BINOMIAL_BATCH];
    for (size_t i = 0; i < count; i += LANES) {
        reals n = load_within(trials, i, count, 64), r = load_within(odds, i, count, 1);
        reals p = r / (1 + r), spread = roots(n * p * (1 - p));
        reals b = 1.15 + 2.53 * spread, a = -0.0873 + 0.0248 * b + 0.01 * p;
        reals u = uniforms(random + i) - 0.5, us = 0.5 - greatest(u, -u);
        reals k =
            round_down(least(greatest((2 * a / us + b) * u + (n * p + 0.5), every(-1)), n + 1));
        reals height =
            uniforms(heights + i) * ((2.83 * b + 5.1) * spread * us * us) / (b * (a + b * us * us));
        store(out + i, if_less(n, k, every(-1), k));
        store(logs + i, -minus_log(reduce(height, every(0))));
    }
    for (size_t i = 0; i < count; i += LANES) {
        reals n = load_within(trials, i, count, 64), r = load_within(odds, i, count, 1);
        reals k = greatest(load(out + i), every(0)), m = round_down((n + 1) * r / (1 + r));
        reals ratio =
            (m + 0.5) * -log_of_rise(m + 1, k - m) +
            (n - m + 0.5) * -log_of_rise(n - m + 1, m - k) +
            (k - m) * log_of_rise(k + 1, r * (n - k + 1) - (k + 1)) +
            ((stirling_rest(m) + stirling_rest(n - m)) - (stirling_rest(k) + stirling_rest(n - k)));
        store(out + i, if_less(ratio, load(logs + i), every(-1), load(out + i)));
    }
}

#endif
