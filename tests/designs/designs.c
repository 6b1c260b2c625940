/* Inclusion probabilities, the pivotal method and systematic resampling: small cases, exact sizes
 * and bad input. */
#include "support/harness.h"
#include "support/shapes.h"

#define REPEATS 40000

static const double scales[] = {1, DBL_TRUE_MIN, 0x1p1018};

static const struct pps_case {
    double weights[6], probs[6];
    size_t k;
} pps_cases[] = {
    {{1, 2, 3, 4}, {0.2, 0.4, 0.6, 0.8}, 2},
    {{50, 30, 10, 5, 3, 2}, {1, 1, 0.5, 0.25, 0.15, 0.1}, 3},
    {{3, 50, 2, 10, 30, 5}, {0.15, 1, 0.1, 0.5, 1, 0.25}, 3},
    {{0, 7, -0.0, 1e-9, 2}, {0, 1, 0, 1, 1}, 3},
    {{1e300, 1e-300, 2e-300}, {1, 1 / 3.0, 2 / 3.0}, 2},
    {{1e308, 1.5e308, 0.5e308}, {1 / 3.0, 1 / 2.0, 1 / 6.0}, 1},
    {{DBL_TRUE_MIN, DBL_MAX, 3 * DBL_TRUE_MIN}, {0.25, 1, 0.75}, 2},
    {{1, 1, 1e-30}, {1, 1, 1e-30}, 2},
    {{1, 2}, {0, 0}, 0},
};

START_TEST(pps_includes_with_its_probabilities)
{
    const struct pps_case *c = &pps_cases[_i];
    double probs[6];
    uint64_t included[6] = {0};
    OK(wrs_pps_probs(c->weights, 6, c->k, probs));
    for (size_t repeat = 0, out[6]; repeat < REPEATS; repeat++) {
        OK(wrs_pps_sample(rng, c->weights, 6, c->k, out));
        for (size_t j = 0; j < c->k; j++) {
            REQUIRE(out[j] < 6 && (j == 0 || out[j] > out[j - 1]));
            included[out[j]]++;
        }
    }
    for (size_t i = 0; i < 6; i++) {
        REQUIRE(fabs(probs[i] - c->probs[i]) <= 1e-15 * c->probs[i]);
        FITS(proportion_p(included[i], REPEATS, c->probs[i]));
    }
}
END_TEST

static void require_pps(wrs_rng *source, const double *weights, size_t n, size_t k)
{
    double *probs = ARRAY(double, n);
    size_t *out = ARRAY(size_t, k), certain = 0;
    OK(wrs_pps_probs(weights, n, k, probs));
    OK(wrs_pps_sample(source, weights, n, k, out));
    require_sample(weights, n, k, out);
    long double sum = 0, rate = 0;
    for (size_t i = 0; i < n; i++) {
        sum += probs[i];
        certain += probs[i] == 1;
        rate = probs[i] < 1 && probs[i] > 1e-200 ? probs[i] / (long double)weights[i] : rate;
    }
    for (size_t i = 0; rate > 0 && i < n; i++)
        REQUIRE(fabsl(probs[i] - fminl(1, rate * weights[i])) < 1e-12);
    for (size_t j = 0; j < k; j++)
        certain -= probs[out[j]] == 1;
    REQUIRE(fabsl(sum - k) <= 1e-14 * (double)k && certain == 0);
}

static void require_resampled(wrs_rng *source, const double *weights, size_t n, size_t k)
{
    size_t *out = ARRAY(size_t, k), j = 0;
    OK(wrs_resample(source, weights, n, k, out));
    long double total = 0;
    for (size_t i = 0; i < n; i++)
        total += weights[i];
    for (size_t i = 0; i < n; i++) {
        size_t first = j;
        while (j < k && out[j] == i)
            j++;
        /* A length that is whole but for this test's rounding must be met exactly. */
        long double length = weights[i] / total * k;
        REQUIRE(fabsl((j - first) - length) <
                    (fabsl(length - roundl(length)) < length * 1e-16 ? 0.5 : 1) ||
                (length < 1e-16 && j - first == 1));
        REQUIRE(weights[i] > 0 || j == first);
    }
    REQUIRE(j == k);
}

START_TEST(sizes_are_exact_despite_rounding)
{
    for (size_t n = 1; n < 400; n++) {
        double *weights = ARRAY(double, n);
        for (size_t i = 0; i < n; i++)
            weights[i] = _i == 0 ? 0.1 : _i == 1 ? 0.1 * (double)(i % 7) : arbitrary_weight();
        weights[n / 2] = 0.1;
        size_t positive;
        OK(wrs_check_weights(weights, n, &positive, NULL));
        const uint64_t word = n % 2 ? UINT64_MAX : 0;
        struct script script = {&word, 1, n % 3 ? SIZE_MAX : 0, 0};
        require_pps(scripted(&script), weights, n, 1 + (size_t)wrs_rng_below(rng, positive));
        require_pps(scripted(&script), weights, n, positive);
        require_resampled(scripted(&script), weights, n, 3 * n);
        require_resampled(scripted(&script), weights, n, 1 + (size_t)wrs_rng_below(rng, n));
    }
}
END_TEST

/* Weights fall by a fixed ratio from the top of the range, or to its bottom, and then stay level.
 * The reference caps the heaviest, one at a time. */
START_TEST(steep_weights_are_capped_exactly)
{
    const size_t sizes[] = {12, 100, 700, 3000};
    const double steps[] = {0.3, 1, 7, 60};
    for (size_t c = 0; c < COUNT(sizes) * COUNT(steps); c++) {
        size_t n = sizes[c / COUNT(steps)];
        double *weights = ARRAY(double, n), *probs = ARRAY(double, n),
               step = steps[c % COUNT(steps)];
        double top = _i ? 1023.9 : fmin(1023, step * (double)n - 1080);
        long double *rest = ARRAY(long double, n + 1);
        for (size_t i = n; i-- > 0;)
            rest[i] =
                rest[i + 1] + (weights[i * 47 % n] = exp2(fmax(top - step * (double)i, -1074)));
        for (size_t k = 1; k <= n; k += 1 + k / 4) {
            size_t capped = 0;
            while (weights[capped * 47 % n] * (long double)(k - capped) >
                   rest[capped] * (1 + 1e-17L))
                capped++;
            OK(wrs_pps_probs(weights, n, k, probs));
            for (size_t i = 0; i < n; i++) {
                long double right = fminl(1, weights[i] / rest[capped] * (long double)(k - capped));
                REQUIRE(fabsl(probs[i] - right) <= 1e-13 * right + 1e-300);
            }
        }
        require_pps(rng, weights, n, n / 3);
    }
}
END_TEST

START_TEST(large_populations_are_exact_too)
{
    enum {
        N = 50000
    };
    double *weights = ARRAY(double, N);
    for (int shape = 0; shape < SHAPES; shape++) {
        fill_shape((enum shape)shape, false, weights, N);
        require_pps(rng, weights, N, N / 11);
        require_resampled(rng, weights, N, N);
    }
}
END_TEST

START_TEST(resampling_is_unbiased)
{
    const double s = scales[_i], weights[] = {10 * s, 0, 23 * s, 7 * s, 60 * s},
                 lengths[] = {0.7, 0, 1.61, 0.49, 4.2};
    uint64_t counts[5] = {0};
    for (size_t repeat = 0, out[7]; repeat < REPEATS; repeat++) {
        OK(wrs_resample(rng, weights, 5, 7, out));
        for (size_t j = 0; j < 7; j++)
            counts[out[j]]++;
    }
    for (size_t i = 0; i < 5; i++)
        FITS(
            proportion_p(counts[i] - REPEATS * (uint64_t)lengths[i], REPEATS, fmod(lengths[i], 1)));
}
END_TEST

START_TEST(bad_input_is_refused)
{
    const double good[] = {1, 0}, bad[] = {1, NAN}, zeros[] = {0, 0};
    uint64_t counts[2] = {7, 7};
    double probs[2] = {7, 7};
    size_t out[2] = {7, 7};
    for (size_t k = 0; k < 2; k++) {
        REQUIRE(wrs_counts(rng, bad, 2, k, counts) == WRS_EWEIGHT &&
                wrs_resample(rng, bad, 2, k, out) == WRS_EWEIGHT);
        REQUIRE(wrs_pps_probs(bad, 2, k, probs) == WRS_EWEIGHT &&
                wrs_pps_sample(rng, bad, 2, k, out) == WRS_EWEIGHT);
    }
    REQUIRE(wrs_counts(rng, zeros, 2, 1, counts) == WRS_ETOOFEW &&
            wrs_resample(rng, zeros, 2, 1, out) == WRS_ETOOFEW);
    REQUIRE(wrs_pps_probs(good, 2, 2, probs) == WRS_ETOOFEW &&
            wrs_pps_sample(rng, good, 2, SIZE_MAX, out) == WRS_ETOOFEW);
    REQUIRE(wrs_resample(rng, good, 2, SIZE_MAX, out) == WRS_ENOMEM);
    REQUIRE(wrs_counts(NULL, good, 2, 1, counts) == WRS_EINVAL &&
            wrs_counts(rng, NULL, 2, 1, counts) == WRS_EINVAL &&
            wrs_counts(rng, good, 2, 1, NULL) == WRS_EINVAL);
    REQUIRE(wrs_resample(NULL, good, 2, 1, out) == WRS_EINVAL &&
            wrs_resample(rng, NULL, 2, 1, out) == WRS_EINVAL &&
            wrs_resample(rng, good, 2, 1, NULL) == WRS_EINVAL);
    REQUIRE(wrs_pps_sample(NULL, good, 2, 1, out) == WRS_EINVAL &&
            wrs_pps_sample(rng, NULL, 2, 1, out) == WRS_EINVAL &&
            wrs_pps_sample(rng, good, 2, 1, NULL) == WRS_EINVAL);
    REQUIRE(wrs_pps_probs(good, 2, 1, NULL) == WRS_EINVAL);
    REQUIRE(counts[0] == 7 && probs[0] == 7 && out[0] == 7);

    OK(wrs_counts(rng, zeros, 2, 0, counts));
    REQUIRE(counts[0] == 0 && counts[1] == 0);
    OK(wrs_counts(rng, NULL, 0, 0, NULL));
    OK(wrs_resample(rng, NULL, 0, 0, NULL));
    OK(wrs_pps_probs(NULL, 0, 0, NULL));
    OK(wrs_pps_sample(rng, NULL, 0, 0, NULL));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(pps_includes_with_its_probabilities, pps_cases);
    tcase_add_loop_test(tests, sizes_are_exact_despite_rounding, 0, 3);
    tcase_add_loop_test(tests, steep_weights_are_capped_exactly, 0, 2);
    ADD(large_populations_are_exact_too);
    ADD_EACH(resampling_is_unbiased, scales);
    ADD(bad_input_is_refused);
}
