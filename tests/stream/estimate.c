/* The chances of a reservoir's items. make validate tests the estimates at length. */
#include "math/chance.h"
#include "support/harness.h"

static wrs_reservoir *reservoir(bool keyed, size_t k)
{
    wrs_reservoir *r;
    OK(keyed ? wrs_reservoir_new_keyed(&r, k, wrs_rng_u64(rng)) : wrs_reservoir_new(&r, k));
    return r;
}

START_TEST(a_chance_is_accurate_for_any_weight_and_threshold)
{
    for (int round = 0; round < 100000; round++) {
        double weight = arbitrary_weight(), x = exp2(80 * wrs_rng_uniform(rng) - 72);
        if (weight == 0) {
            REQUIRE(wrs_chance_below(weight, WRS_KEY_NEVER) == 0);
            continue;
        }
        uint64_t t = wrs_key(x, weight);
        long double product =
            ldexpl((long double)weight, wrs_key_exponent(t)) * (long double)wrs_key_significand(t);
        double chance = wrs_chance_below(weight, t);
        REQUIRE(chance <= 1 && fabsl((long double)chance / expm1l(-product) + 1) < 1e-15L);
    }
    REQUIRE(wrs_chance_below(DBL_MAX, wrs_key(1, DBL_TRUE_MIN)) == 1);
}
END_TEST

START_TEST(a_full_reservoir_spends_its_last_item)
{
    for (size_t k = 0; k <= 4; k++)
        for (size_t n = 0; n <= 5; n++) {
            wrs_reservoir *r = reservoir(_i, k);
            double probs[5] = {7, 7, 7, 7, 7}, given[5];
            size_t count = 9;
            OK(wrs_reservoir_add(rng, r, NULL, n, 0));
            OK(wrs_reservoir_probs(r, NULL, probs, &count));
            REQUIRE(count == (n < k ? n : k - (k > 0)) && probs[count] == 7);
            double weights[5] = {1, 1, 1, 1, 1};
            weights[count] = (double)NAN; /* not read */
            OK(wrs_reservoir_probs(r, weights, given, &count));
            for (size_t j = 0; j < count; j++)
                REQUIRE(given[j] == probs[j] && probs[j] > 0 && (probs[j] == 1) == (n < k));
            wrs_reservoir_free(r);
        }
}
END_TEST

/* An item's 1 / p, or 0 if it is left out, has the mean 1. Half of the ordinary ones are merged. */
START_TEST(each_item_is_counted_once_on_average_at_any_scale)
{
    enum {
        N = 12,
        K = 6,
        ROUNDS = 40000
    };
    const double scales[] = {1, DBL_TRUE_MIN, DBL_MAX / 16};
    double weights[N], sums[N] = {0}, squares[N] = {0}, p_values[N];
    for (size_t i = 0; i < N; i++)
        weights[i] = (double)(i * 5 % N + 1) * scales[_i / 2];
    for (int round = 0; round < ROUNDS; round++) {
        wrs_reservoir *r = reservoir(_i % 2, K), *other = reservoir(false, K);
        bool merges = round % 2 && _i % 2 == 0;
        uint64_t ids[K];
        double held[K], probs[K];
        size_t count;
        OK(wrs_reservoir_add(rng, r, weights, N / 3, 0));
        for (size_t i = N / 3; i < N; i++)
            OK(wrs_reservoir_offer(rng, merges ? other : r, weights[i], i, NULL));
        if (merges)
            OK(wrs_reservoir_merge(r, other));
        OK(wrs_reservoir_get(r, ids, NULL));
        for (size_t j = 0; j < K; j++)
            held[j] = weights[ids[j]];
        OK(wrs_reservoir_probs(r, held, probs, &count));
        for (size_t j = 0; j < count; j++) {
            sums[ids[j]] += 1 / probs[j];
            squares[ids[j]] += 1 / (probs[j] * probs[j]);
        }
        wrs_reservoir_free(r);
        wrs_reservoir_free(other);
    }
    for (size_t i = 0; i < N; i++)
        p_values[i] = normal_p((sums[i] - ROUNDS) / sqrt(squares[i] - sums[i] * sums[i] / ROUNDS));
    FITS(least_p(p_values, N));
}
END_TEST

START_TEST(refusals_write_nothing)
{
    wrs_reservoir *r = reservoir(_i, 3);
    double probs[2] = {7, 7};
    size_t count;
    OK(wrs_reservoir_probs(r, NULL, NULL, &count));
    OK(wrs_reservoir_add(rng, r, NULL, 9, 0));
    REQUIRE(wrs_reservoir_probs(NULL, NULL, probs, &count) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_probs(r, NULL, NULL, &count) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_probs(r, NULL, probs, NULL) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_probs(r, (double[]){1, (double)NAN}, probs, &count) == WRS_EWEIGHT);
    REQUIRE(wrs_reservoir_probs(r, (double[]){-1, 1}, probs, &count) == WRS_EWEIGHT);
    REQUIRE(count == 0 && probs[0] == 7 && probs[1] == 7);
    wrs_reservoir_free(r);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(a_chance_is_accurate_for_any_weight_and_threshold);
    tcase_add_loop_test(tests, a_full_reservoir_spends_its_last_item, 0, 2);
    tcase_add_loop_test(tests, each_item_is_counted_once_on_average_at_any_scale, 0, 6);
    tcase_add_loop_test(tests, refusals_write_nothing, 0, 2);
}
