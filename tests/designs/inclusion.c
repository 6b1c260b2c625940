/* The chances of inclusion under successive draws, against references that share nothing with the
 * method. */
#include "support/harness.h"
#include "support/shapes.h"

static void require_near(double chance, long double exact)
{
    if (!(fabsl((long double)chance - exact) <= 1e-9L * exact + 1e-300L))
        ck_abort_msg("%.17g should be %.17Lg", chance, exact);
}

/* The chances, which must add up to k. */
static double *chances_of(const double *weights, size_t n, size_t k)
{
    double *probs = ARRAY(double, n);
    long double sum = 0;
    OK(wrs_inclusion_probs(weights, n, k, probs));
    for (size_t i = 0; i < n; i++) {
        REQUIRE(probs[i] >= 0 && probs[i] <= (weights[i] > 0));
        sum += (long double)probs[i];
    }
    require_near((double)sum, (long double)k);
    return probs;
}

START_TEST(known_cases)
{
    static const struct {
        size_t k;
        double weights[4], probs[4];
    } cases[] = {
        {2, {1, 2, 3, 4}, {197 / 840., 139 / 315., 73 / 120., 451 / 630.}},
        {2, {1e300, 1e-300, 2e-300, 0}, {1, 1 / 3., 2 / 3., 0}},
        {2, {1e-300, 2e-300, -0.0, 3e-300}, {5 / 12., 11 / 15., 0, 17 / 20.}},
        {2, {1e300, 2e300, 3e300}, {5 / 12., 11 / 15., 17 / 20.}},
        {1, {1e308, 1.5e308, 0.5e308}, {1 / 3., 1 / 2., 1 / 6.}},
        {1, {0x1p-1074, 0x2p-1074, 0x3p-1074}, {1 / 6., 1 / 3., 1 / 2.}},
        {1, {1, 1e-290, DBL_TRUE_MIN}, {1, 1e-290, 0}},
        {2, {0, 5, 0, 2}, {0, 1, 0, 1}},
        {0, {1, 2, 3, 4}, {0}},
    };
    for (size_t c = 0; c < COUNT(cases); c++) {
        const double *probs = chances_of(cases[c].weights, 4, cases[c].k);
        for (size_t i = 0; i < 4; i++)
            require_near(probs[i], (long double)cases[c].probs[i]);
    }
}
END_TEST

#define MOST_ENUMERATED 9

/* The chance of each set that the first draws may form. */
static void enumerate(const double *weights, size_t n, long double *sets)
{
    sets[0] = 1;
    for (size_t set = 0; set < (size_t)1 << n; set++) {
        double top = 0;
        long double left = 0;
        for (size_t i = 0; i < n; i++)
            top = set >> i & 1 ? top : fmax(top, weights[i]);
        for (size_t i = 0; top > 0 && i < n; i++)
            left += set >> i & 1 ? 0 : (long double)(weights[i] / top);
        for (size_t i = 0; top > 0 && i < n; i++)
            if (!(set >> i & 1))
                sets[set | (size_t)1 << i] += sets[set] * (long double)(weights[i] / top) / left;
    }
}

START_TEST(few_items_agree_with_enumeration)
{
    static const double spreads[] = {0.01, 2, 15, 100};
    for (size_t round = 0; round < 40; round++) {
        size_t n = 2 + round % (MOST_ENUMERATED - 1), positive = 0;
        double weights[MOST_ENUMERATED];
        long double sets[1 << MOST_ENUMERATED] = {0};
        for (size_t i = 0; i < n; i++) {
            weights[i] = round % 5 == 4 ? arbitrary_weight()
                                        : exp2(spreads[round % 5] * wrs_rng_uniform(rng));
            positive += weights[i] > 0;
        }
        enumerate(weights, n, sets);
        for (size_t k = 1; k <= positive; k++) {
            const double *probs = chances_of(weights, n, k);
            for (size_t i = 0; i < n; i++) {
                long double exact = 0;
                for (unsigned set = 0; set < 1u << n; set++)
                    exact += set >> i & 1 && (size_t)__builtin_popcount(set) == k ? sets[set] : 0;
                require_near(probs[i], exact);
            }
        }
    }
}
END_TEST

/* The integral of w exp(-w t) P(fewer than k other keys are below t), by trapezoids in log t, with
 * the law of the count built up item by item. The weights are from 2^-30 to 1. */
static double by_quadrature(const double *weights, size_t n, size_t k, size_t item)
{
    const double step = 0.5 / sqrt((double)k + 4), w = weights[item];
    double *law = ARRAY(double, k), sum = 0, fewer = 1;
    for (int point = 0; fewer > 1e-30; point++) {
        double t = exp(point * step - 40);
        if (t * (double)n > fmax(1e-14, (double)k / 4 - 10)) { /* until then it is 1, to 1e-14 */
            for (size_t c = 0; c < k; c++)
                law[c] = c == 0;
            for (size_t i = 0; i < n; i++) {
                double p = i == item ? 0 : -expm1(-weights[i] * t);
                for (size_t c = k; c-- > 0;) {
                    double next = law[c] * (1 - p) + (c ? law[c - 1] * p : 0);
                    law[c] = next > 1e-100 ? next : 0;
                }
            }
            fewer = 0;
            for (size_t c = 0; c < k; c++)
                fewer += law[c];
        }
        sum += step * w * t * exp(-w * t) * fewer;
    }
    return sum;
}

/* Beyond 64 items, a bin of like weights is interpolated. */
START_TEST(hundreds_agree_with_plain_quadrature)
{
    enum {
        N = 260
    };
    const size_t ks[] = {1, 3, 66, N / 2, N - 1};
    double weights[N];
    for (size_t i = 0; i < N; i++) {
        double u = wrs_rng_uniform(rng);
        weights[i] = _i == 0   ? exp2(-u)
                     : _i == 1 ? exp2(-30 * u)
                     : _i == 2 ? (i < 66 ? 1 - u / 5 : 0x1p-29 * (1 + u))
                               : (i < 3 ? 1 : exp2(-9 - 5 * u));
    }
    for (size_t j = 0; j < COUNT(ks); j++) {
        const double *probs = chances_of(weights, N, ks[j]);
        for (size_t item = j; item < N; item += N / 2)
            require_near(probs[item], (long double)by_quadrature(weights, N, ks[j], item));
    }
}
END_TEST

/* An item is first, or comes second after some other. */
static long double among_two(const double *weights, size_t n, size_t item)
{
    long double total = 0, sum = 1;
    for (size_t i = 0; i < n; i++)
        total += (long double)weights[i];
    for (size_t i = 0; i < n; i++)
        sum += i == item ? 0 : (long double)weights[i] / (total - (long double)weights[i]);
    return sum * (long double)weights[item] / total;
}

START_TEST(many_items_add_up_and_agree_with_closed_forms_at_every_scale)
{
    const size_t n = 70001, most = _i == MOSTLY_ZERO ? n / 10 : n;
    const size_t ks[] = {1, 2, 100, most / 2, most - 1};
    double *weights = ARRAY(double, n);
    for (size_t j = 0; j < COUNT(ks); j++) {
        fill_shape((enum shape)_i, false, weights, n);
        const double *probs = chances_of(weights, n, ks[j]);
        for (size_t i = 0; i < n; i += n / 7) {
            if (ks[j] == 2)
                require_near(probs[i], among_two(weights, n, i));
            if (_i == EQUAL)
                require_near(probs[i], (long double)ks[j] / (long double)n);
        }
        rescale((enum scale)(1 + j % (SCALES - 1)), weights, n);
        chances_of(weights, n, ks[j]);
    }
}
END_TEST

START_TEST(arbitrary_weights_add_up)
{
    double weights[3000];
    for (size_t i = 0; i < COUNT(weights); i++)
        weights[i] = arbitrary_weight();
    for (size_t k = 1; k < 2400; k += 1 + k / 4)
        chances_of(weights, COUNT(weights), k);
}
END_TEST

START_TEST(they_are_the_chances_of_wrs_sample)
{
    enum {
        N = 1000,
        K = 200,
        REPEATS = 10000
    };
    double weights[N], p_values[N];
    uint64_t hits[N] = {0};
    size_t out[K];
    fill_shape(LOG_NORMAL, false, weights, N);
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        OK(wrs_sample(rng, weights, N, K, out));
        for (size_t j = 0; j < K; j++)
            hits[out[j]]++;
    }
    const double *probs = chances_of(weights, N, K);
    for (size_t i = 0; i < N; i++)
        p_values[i] = proportion_p(hits[i], REPEATS, probs[i]);
    FITS(least_p(p_values, N));
}
END_TEST

START_TEST(refusals_write_nothing)
{
    double weights[67] = {0, 5, 0, 2}, probs[67] = {7};
    OK(wrs_inclusion_probs(NULL, 0, 0, NULL));
    REQUIRE(wrs_inclusion_probs(NULL, 0, 1, NULL) == WRS_ETOOFEW);
    REQUIRE(wrs_inclusion_probs(NULL, 4, 1, probs) == WRS_EINVAL);
    REQUIRE(wrs_inclusion_probs(weights, 4, 1, NULL) == WRS_EINVAL);
    REQUIRE(wrs_inclusion_probs(weights, 4, 3, probs) == WRS_ETOOFEW);
    REQUIRE(wrs_inclusion_probs(weights, 4, SIZE_MAX, probs) == WRS_ETOOFEW);
    const double invalid[] = {(double)NAN, HUGE_VAL, -DBL_TRUE_MIN};
    for (size_t i = 0; i < COUNT(weights); i++) {
        weights[i] = invalid[i % 3];
        REQUIRE(wrs_inclusion_probs(weights, COUNT(weights), i % 2, probs) == WRS_EWEIGHT);
        weights[i] = 1;
    }
    REQUIRE(probs[0] == 7 && probs[1] == 0);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(known_cases);
    ADD(few_items_agree_with_enumeration);
    tcase_add_loop_test(tests, hundreds_agree_with_plain_quadrature, 0, 4);
    ADD_EACH(many_items_add_up_and_agree_with_closed_forms_at_every_scale, shape_names);
    ADD(arbitrary_weights_add_up);
    ADD(they_are_the_chances_of_wrs_sample);
    ADD(refusals_write_nothing);
}
