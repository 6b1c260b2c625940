/* The rules that every weighted sampler keeps, and the weights that break samplers. */
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

#define REPEATS 12000
#define UNWRITTEN ((size_t)12345)

static const struct hard_case {
    double weights[5];
    size_t n, k;
} hard_cases[] = {
    {{0, 1, 0}, 3, 1},
    {{0, 0, 0, 1, 3}, 5, 1},
    {{1e-300, 2e-300, 3e-300}, 3, 2},
    {{1e-5, 2e-5, 3e-5}, 3, 2},
    {{1e300, 2e300, 3e300}, 3, 2},
    {{1e308, 1.5e308, 0.5e308}, 3, 1},
    {{DBL_MAX, DBL_MAX, DBL_TRUE_MIN, 3 * DBL_TRUE_MIN}, 4, 3},
    {{DBL_TRUE_MIN, 2 * DBL_TRUE_MIN, 3 * DBL_TRUE_MIN}, 3, 1},
    {{DBL_MIN, DBL_MIN / 2, -0.0, 2 * DBL_MIN}, 4, 2},
    {{1e300, 1e-300, 2e-300}, 3, 2},
    {{1, 1, 1, 1}, 4, 3},
    {{1, 2, 3, 4}, 4, 2},
    {{5, 1, 4, 2, 3}, 5, 5},
};

START_TEST(hard_weights_get_their_exact_odds)
{
    for (size_t c = 0; c < COUNT(hard_cases); c++) {
        const struct hard_case *hard = &hard_cases[c];
        double p =
            sequence_test(samplers[_i].sample, rng, hard->weights, hard->n, hard->k, REPEATS);
        ck_assert_msg(p > SIGNIFICANCE, "%s, case %zu: p = %g", samplers[_i].name, c, p);
    }
}
END_TEST

/* Checks the tests' own arithmetic against figures worked out on paper. */
START_TEST(inclusion_is_not_proportional_to_weight)
{
    static const struct {
        double weights[4], inclusion[4];
    } cases[] = {{{1, 2, 3, 0}, {5 / 12.0, 11 / 15.0, 17 / 20.0, 0}},
                 {{1, 2, 3, 4}, {0.23452, 0.44127, 0.60833, 0.71587}}};
    enum {
        TRIALS = 100000
    };
    for (size_t c = 0; c < COUNT(cases); c++) {
        uint64_t included[4] = {0};
        for (size_t trial = 0, out[2]; trial < TRIALS; trial++) {
            OK(wrs_sample(rng, cases[c].weights, 4, 2, out));
            included[out[0]]++;
            included[out[1]]++;
        }
        for (size_t i = 0; i < 4; i++)
            FITS(proportion_p(included[i], TRIALS, cases[c].inclusion[i]));
    }
}
END_TEST

START_TEST(bad_input_gets_its_status_and_writes_nothing)
{
    sampler *sample = samplers[_i].sample;
    const double weights[] = {0, 5, 0, 2}, zeros[] = {0, -0.0};
    size_t out[4] = {UNWRITTEN, UNWRITTEN, UNWRITTEN, UNWRITTEN};
    REQUIRE(sample(rng, weights, 4, 3, out) == WRS_ETOOFEW);
    REQUIRE(sample(rng, weights, 4, SIZE_MAX, out) == WRS_ETOOFEW);
    REQUIRE(sample(rng, zeros, 2, 1, out) == WRS_ETOOFEW);
    REQUIRE(sample(rng, NULL, 0, 1, out) == WRS_ETOOFEW);
    REQUIRE(sample(NULL, weights, 4, 1, out) == WRS_EINVAL);
    REQUIRE(sample(rng, NULL, 4, 1, out) == WRS_EINVAL);
    REQUIRE(sample(rng, weights, 4, 1, NULL) == WRS_EINVAL);
    OK(sample(rng, NULL, 0, 0, NULL));
    OK(sample(rng, zeros, 2, 0, NULL));
    OK(sample(rng, weights, 4, 0, out));
    for (size_t j = 0; j < COUNT(out); j++)
        REQUIRE(out[j] == UNWRITTEN);
}
END_TEST

START_TEST(a_bad_weight_is_found_wherever_it_is)
{
    const double bad[] = {NAN, INFINITY, -1, -DBL_TRUE_MIN};
    const size_t sizes[] = {1, 13, 1031, 70003};
    for (size_t s = 0, turn = 0; s < COUNT(sizes); s++) {
        size_t n = sizes[s], *out = ARRAY(size_t, n + 1);
        const size_t places[] = {0, n / 2, n - 1}, ks[] = {0, 1, n / 20, n / 2, n, n + 1};
        double *weights = ARRAY(double, n);
        fill_shape(LINEAR_DOWN, false, weights, n);
        for (size_t i = 0; i < COUNT(places) * COUNT(ks); i++) {
            size_t place = places[i / COUNT(ks)];
            weights[place] = bad[turn++ % COUNT(bad)];
            REQUIRE(samplers[_i].sample(rng, weights, n, ks[i % COUNT(ks)], out) == WRS_EWEIGHT);
            weights[place] = 1;
        }
        for (size_t j = 0; j <= n; j++)
            REQUIRE(out[j] == 0);
    }
}
END_TEST

START_TEST(extreme_bits_never_draw_a_zero)
{
    enum {
        N = 1002
    };
    double faint[N] = {1};
    for (size_t i = 1; i < N - 1; i++)
        faint[i] = 1e-16;
    const double lone[] = {0, 1, 0};
    /* Scaled down to fit the total, the light ones vanish but their sum does not. */
    const double vanishing[] = {0, 0x1p-1011, 0x1p-1011, 0, 0, 0, 0, 0, DBL_MAX, DBL_MAX};
    const size_t runs[] = {1, 2, 7, 100, 5000}, ks[] = {1, 2, 100, N - 1};
    size_t out[N];
    for (size_t i = 0; i < 2 * COUNT(runs); i++) {
        const uint64_t word = i % 2 ? UINT64_MAX : 0;
        struct script script = {&word, 1, runs[i / 2], 0};
        wrs_rng *extreme = scripted(&script);
        OK(samplers[_i].sample(extreme, lone, 3, 1, out));
        REQUIRE(out[0] == 1);
        if (!samplers[_i].floats) {
            script.used = 0;
            OK(samplers[_i].sample(extreme, vanishing, COUNT(vanishing), 3, out));
            require_sample(vanishing, COUNT(vanishing), 3, out);
        }
        for (size_t j = 0; j < COUNT(ks); j++) {
            script.used = 0;
            OK(samplers[_i].sample(extreme, faint, N, ks[j], out));
            require_sample(faint, N, ks[j], out);
        }
    }
}
END_TEST

/* Every length around the vector widths and the tiles, at every alignment. */
START_TEST(arbitrary_bits_give_a_valid_sample)
{
    for (size_t n = 1; n < 2100; n += n < 140 || (n + 9) % 1024 < 18 ? 1 : 46) {
        double *weights = ARRAY(double, n + n % 8) + n % 8;
        size_t positive, *out = ARRAY(size_t, n);
        for (size_t i = 0; i < n; i++)
            weights[i] = arbitrary_weight();
        OK(wrs_check_weights(weights, n, &positive, NULL));
        const uint64_t word = n % 2 ? UINT64_MAX : 0;
        struct script script = {&word, 1, n / 2, 0};
        wrs_rng *source = n % 3 ? rng : scripted(&script);
        const size_t ks[] = {positive > 0, positive / 10, (size_t)wrs_rng_below(rng, positive + 1),
                             positive};
        for (size_t j = 0; j < COUNT(ks); j++) {
            OK(samplers[_i].sample(source, weights, n, ks[j], out));
            require_sample(weights, n, ks[j], out);
        }
        REQUIRE(samplers[_i].sample(rng, weights, n, positive + 1, out) == WRS_ETOOFEW);
    }
}
END_TEST

START_TEST(gumbel_repeats_exprank)
{
    enum {
        N = 70000,
        K = 300
    };
    double *weights = ARRAY(double, N);
    size_t by_keys[K], by_logs[K];
    fill_shape(LOG_NORMAL, false, weights, N);
    gsl_rng_set(wrs_rng_gsl(rng), 3);
    OK(wrs_sample_exprank(rng, weights, N, K, by_keys));
    gsl_rng_set(wrs_rng_gsl(rng), 3);
    OK(wrs_sample_gumbel(rng, weights, N, K, by_logs));
    ck_assert_mem_eq(by_keys, by_logs, sizeof by_keys);
}
END_TEST

START_TEST(jumps_use_few_variates)
{
    enum {
        N = 1000000,
        K = 100
    };
    double *weights = ARRAY(double, N);
    size_t out[K];
    fill_shape(LINEAR_SHUFFLED, false, weights, N);
    struct script counter = {0};
    OK(wrs_sample_expj(scripted(&counter), weights, N, K, out));
    ck_assert_double_lt((double)counter.used, 2 * K * log((double)N / K));
}
END_TEST

START_TEST(check_weights_counts_and_points)
{
    const double weights[] = {1, -0.0, DBL_TRUE_MIN, NAN, 4, -1};
    size_t positive, bad;
    OK(wrs_check_weights(weights, 3, &positive, &bad));
    REQUIRE(positive == 2 && bad == WRS_NONE);
    REQUIRE(wrs_check_weights(weights, 6, &positive, &bad) == WRS_EWEIGHT && positive == 3 &&
            bad == 3);
    OK(wrs_check_weights(NULL, 0, NULL, NULL));
    REQUIRE(wrs_check_weights(NULL, 1, NULL, NULL) == WRS_EINVAL);
}
END_TEST

static double log_prob_of(const double *weights, size_t n, const size_t *sample, size_t k)
{
    double logp;
    OK(wrs_log_prob(weights, n, sample, k, &logp));
    return logp;
}

START_TEST(log_prob_follows_the_definition)
{
    const double plain[] = {1, 2, 3, 4, 0},
                 wide[] = {DBL_MAX, DBL_MAX, DBL_TRUE_MIN, 3 * DBL_TRUE_MIN};
    ck_assert_double_eq_tol(log_prob_of(plain, 5, (size_t[]){2, 0}, 2), log(0.3 / 7), 1e-14);
    ck_assert_double_eq_tol(log_prob_of(wide, 4, (size_t[]){0, 1, 2}, 3), log(0.125), 1e-14);
    ck_assert_double_eq_tol(log_prob_of(wide, 4, (size_t[]){2}, 1), -2099 * M_LN2, 1e-11);
    ck_assert_double_eq_tol(log_prob_of((double[]){1, 1e-30}, 2, (size_t[]){0}, 1), -1e-30, 1e-44);
    ck_assert_double_eq(log_prob_of(NULL, 0, NULL, 0), 0);
    ck_assert_double_eq(log_prob_of(plain, 5, (size_t[]){1, 1}, 2), -(double)INFINITY);
    ck_assert_double_eq(log_prob_of(plain, 5, (size_t[]){4}, 1), -(double)INFINITY);

    double logp = 7;
    REQUIRE(wrs_log_prob(plain, 5, (size_t[]){5}, 1, &logp) == WRS_EINVAL);
    REQUIRE(wrs_log_prob(plain, 5, NULL, 1, &logp) == WRS_EINVAL &&
            wrs_log_prob(plain, 5, NULL, 0, NULL) == WRS_EINVAL);
    REQUIRE(wrs_log_prob((double[]){1, NAN}, 2, NULL, 0, &logp) == WRS_EWEIGHT && logp == 7);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, hard_weights_get_their_exact_odds, 0, DOUBLE_SAMPLERS);
    ADD(inclusion_is_not_proportional_to_weight);
    tcase_add_loop_test(tests, bad_input_gets_its_status_and_writes_nothing, 0, PUBLIC_SAMPLERS);
    tcase_add_loop_test(tests, a_bad_weight_is_found_wherever_it_is, 0, PUBLIC_SAMPLERS);
    tcase_add_loop_test(tests, extreme_bits_never_draw_a_zero, 0, SAMPLERS);
    tcase_add_loop_test(tests, arbitrary_bits_give_a_valid_sample, 0, DOUBLE_SAMPLERS);
    ADD(gumbel_repeats_exprank);
    ADD(jumps_use_few_variates);
    ADD(check_weights_counts_and_points);
    ADD(log_prob_follows_the_definition);
}
