/* The distribution of every sampler and route at sizes where its fast paths run. This is the
 * slice of `make validate` that `make check` has time for. */
#include "keys/pilot.h"
#include "keys/ranking.h"
#include "math/key.h"
#include "sample/draws.h"
#include "sample/lump.h"
#include "sample/sample.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

/* So many draws show a skew of 2% as 7 standard deviations. */
#define POWERFUL_DRAWS 1500000

static void require_fit(const struct named_sampler *named, enum shape shape, size_t n, size_t k,
                        size_t repeats)
{
    double *weights = ARRAY(double, n);
    fill_shape(shape, named->floats, weights, n);
    double p = transform_test(named->sample, rng, weights, n, k, repeats);
    ck_assert_msg(p > SIGNIFICANCE, "%s, %s, %zu of %zu: p = %g", named->name, shape_names[shape],
                  k, n, p);
}

static double powerful_test(sampler *sample)
{
    enum {
        N = 7,
        K = 4
    };
    double weights[N];
    for (size_t i = 0; i < N; i++)
        weights[i] = (double)(float)pow(1.08, (double)i);
    return sequence_test(sample, rng, weights, N, K, POWERFUL_DRAWS / K);
}

START_TEST(a_skew_of_two_percent_is_seen)
{
    enum {
        N = 400,
        K = 40
    };
    double weights[N];
    fill_shape(LINEAR_SHUFFLED, false, weights, N);
    sampler_skew = 0.02;
    ck_assert_double_lt(powerful_test(skewed_sample), SIGNIFICANCE);
    ck_assert_double_lt(transform_test(skewed_sample, rng, weights, N, K, POWERFUL_DRAWS / K),
                        SIGNIFICANCE);
    FITS(transform_test(wrs_sample, rng, weights, N, K, POWERFUL_DRAWS / K));
    FITS(transform_test(by_threshold, rng, weights, N, K, POWERFUL_DRAWS / K));
    FITS(powerful_test(draw_and_remove));
}
END_TEST

START_TEST(no_sampler_has_such_a_skew)
{
    FITS(powerful_test(samplers[_i].sample));
}
END_TEST

START_TEST(every_sampler_fits_on_every_shape)
{
    for (int shape = 0; shape < SHAPES; shape++) {
        require_fit(&samplers[_i], (enum shape)shape, 100, 9, 400);
        require_fit(&samplers[_i], (enum shape)shape, 300, 25, 200);
        require_fit(&samplers[_i], (enum shape)shape, 3001, 301, 10);
    }
    require_fit(&samplers[_i], LINEAR_SHUFFLED, 2 * WRS_CHUNK + 77, 9000, 2);
}
END_TEST

/* Several chunks, pools that fill, sorts of more than one piece, and ties. */
START_TEST(large_inputs_fit_on_every_route)
{
    enum {
        N = 2 * WRS_CHUNK + 77
    };
    require_fit(samplers, (enum shape)_i, N, 300, 50);
    require_fit(samplers, (enum shape)_i, N, 2000, 10);
    require_fit(samplers, (enum shape)_i, N, _i == MOSTLY_ZERO ? N / 10 : _i % 2 ? N / 2 : N, 1);
}
END_TEST

START_TEST(both_sides_of_each_switch_fit)
{
    const size_t sizes[] = {10, WRS_PAIRWISE_KEYS, WRS_PAIRWISE_KEYS + 1, 100, 256, 257, 3000};
    size_t switches = 0;
    for (size_t s = 0; s < COUNT(sizes); s++)
        for (size_t n = sizes[s], k = 1; k < n; k++)
            if (wrs_route_for(n, k) != wrs_route_for(n, k + 1) ||
                wrs_route_for_uneven(n, k) != wrs_route_for_uneven(n, k + 1) || k == n / 4) {
                require_fit(samplers, _i ? LINEAR_SHUFFLED : ZIPF, n, k, 30000 / k);
                require_fit(samplers, _i ? LINEAR_SHUFFLED : ZIPF, n, k + 1, 30000 / k);
                switches++;
            }
    ck_assert_uint_ge(switches, 2 * COUNT(sizes));
}
END_TEST

/* Flat weights but for one that the first look misses: low enough for darts, so high that they run
 * out, or too high to begin. Then half of them zero, so that the last items are hard to hit. */
START_TEST(darts_fit_however_far_they_get)
{
    enum {
        N = 1000
    };
    const double spikes[] = {1, 4, 9, 1e6};
    double weights[N];
    fill_shape(LINEAR_SHUFFLED, false, weights, N);
    for (size_t s = 0; s < COUNT(spikes); s++) {
        weights[N - 1] = N * spikes[s];
        FITS(transform_test(wrs_sample, rng, weights, N, 25, s ? 4000 : POWERFUL_DRAWS / 25));
    }
    for (size_t i = 0; i < N; i++)
        weights[i] = i % 50 < 20 ? 0 : 1 + (double)i / N;
    FITS(transform_test(wrs_sample, rng, weights, N, N * 2 / 5, 300));
}
END_TEST

/* Many items just too light to be heavy, so that the lump often comes up among the heavy ones. */
START_TEST(a_lump_is_drawn_with_the_right_odds)
{
    enum {
        N = WRS_FEW
    };
    double weights[N];
    for (size_t i = 0; i < N; i++)
        weights[i] = 0.5 + 0.49 * wrs_rng_uniform(rng);
    weights[N / 2] = 0x1p15;
    for (size_t i = 1; i < 9; i++)
        weights[i * 29] = 12 * (double)i;
    FITS(transform_test(wrs_sample, rng, weights, N, 6, 100000));
    for (size_t i = 0; i < N; i++)
        weights[i] = ldexp(1, 3 * (int)(i * 101 % N) - 1074 + _i * 1332);
    FITS(transform_test(wrs_sample, rng, weights, N, 40, 2000));
}
END_TEST

/* A pilot sees one item in dozens. It nearly always misses a few heavy ones, and so lets through
 * too many keys; with many of them, it often sees more than their share, and falls short. */
START_TEST(a_misled_pilot_costs_only_time)
{
    enum {
        N = 20000,
        K = 400,
        PILOTS = 1000
    };
    double *weights = ARRAY(double, N);
    fill_shape(LINEAR_SHUFFLED, false, weights, N);
    for (size_t i = 0; i < N; i++)
        weights[i] *= weights[i] <= (_i ? K - 20 : K / 8) ? 1e12 : 1;
    size_t short_of = 0, lavish = 0;
    for (size_t pilot = 0; pilot < PILOTS; pilot++) {
        double scale = wrs_pilot(rng, &(struct wrs_weights){.data = weights, .n = N}, K).scale,
               count = 0;
        for (size_t i = 0; i < N; i++)
            count -= expm1(-weights[i] / scale);
        short_of += count < K;
        lavish += count > 1.25 * K;
    }
    REQUIRE(_i ? short_of > PILOTS / 100 && short_of < PILOTS / 8 : lavish > PILOTS / 10);
    FITS(transform_test(wrs_sample, rng, weights, N, K, 600));
}
END_TEST

/* Whole tiles are skipped where no key can be below the threshold. */
START_TEST(hopeless_tiles_are_still_checked)
{
    enum {
        N = 9 * WRS_TILE,
        K = 200
    };
    double *weights = ARRAY(double, N);
    size_t out[K];
    for (size_t i = 0; i < N; i++)
        weights[i] = i / WRS_TILE % 4 == 3 ? 1 + (double)i : i % 2 ? 1e-30 : 0;
    FITS(transform_test(wrs_sample, rng, weights, N, K, 500));
    for (size_t i = 5; i < N; i += WRS_TILE) {
        double weight = weights[i];
        weights[i] = -1e-30;
        ck_assert_int_eq(wrs_sample(rng, weights, N, K, out), WRS_EWEIGHT);
        weights[i] = weight;
    }
}
END_TEST

static bool ties_as_set;
static int bits_left;

/* Leaves few bits of each key's fraction, so that ties are the rule. */
static wrs_status by_coarse_keys(struct wrs_request *request)
{
    struct wrs_pool pool;
    uint64_t set = 0;
    OK(wrs_pool_open(&pool, request, request->k, WRS_KEY_NEVER));
    pool.index_mask = (UINT64_C(1) << (WRS_KEY_FRACTION_BITS - bits_left)) - 1;
    OK(wrs_pool_enter_all(&pool));
    OK(ties_as_set ? wrs_pool_mark(&pool, 1, &set)
                   : wrs_pool_list(&pool, request->k, request->out));
    if (ties_as_set)
        request->out[0] = (size_t)wrs_top_bit(set);
    wrs_pool_close(&pool);
    return WRS_OK;
}

static wrs_status with_coarse_keys(wrs_rng *source, const double *weights, size_t n, size_t k,
                                   size_t *out)
{
    return wrs_sample_by(by_coarse_keys, source, weights, n, k, out);
}

START_TEST(ties_are_settled_with_the_right_odds)
{
    const double weights[] = {1, 7, 2, 20};
    ties_as_set = _i;
    bits_left = 1;
    FITS(sequence_test(with_coarse_keys, rng, weights, 4, ties_as_set ? 1 : 3, 1000000));
}
END_TEST

START_TEST(ties_may_cross_chunks)
{
    ties_as_set = false;
    bits_left = 10;
    require_fit(&(struct named_sampler){"coarse keys", with_coarse_keys, false}, LINEAR_SHUFFLED,
                3 * WRS_CHUNK, 3 * WRS_CHUNK, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(a_skew_of_two_percent_is_seen);
    ADD_EACH(no_sampler_has_such_a_skew, samplers);
    ADD_EACH(every_sampler_fits_on_every_shape, samplers);
    ADD_EACH(large_inputs_fit_on_every_route, shape_names);
    tcase_add_loop_test(tests, both_sides_of_each_switch_fit, 0, 2);
    ADD(darts_fit_however_far_they_get);
    tcase_add_loop_test(tests, a_lump_is_drawn_with_the_right_odds, 0, 2);
    ADD(hopeless_tiles_are_still_checked);
    ADD(ties_may_cross_chunks);
    tcase_add_loop_test(tests, a_misled_pilot_costs_only_time, 0, 2);
    tcase_add_loop_test(tests, ties_are_settled_with_the_right_odds, 0, 2);
}
