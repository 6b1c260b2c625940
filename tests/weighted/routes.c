/* The distribution of every sampler and route at sizes where its fast paths run. This is the
 * slice of `make validate` that `make check` has time for. */
#include "kernels/key.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"
#include "weighted/pilot.h"
#include "weighted/pool.h"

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
    const size_t sizes[] = {10, 100, 256, 257, 3000};
    size_t switches = 0;
    for (size_t s = 0; s < COUNT(sizes); s++)
        for (size_t n = sizes[s], k = 1; k < n; k++)
            if (wrs_route_for(n, k) != wrs_route_for(n, k + 1) || k == n / 3) {
                require_fit(samplers, LINEAR_SHUFFLED, n, k, 30000 / k);
                require_fit(samplers, LINEAR_SHUFFLED, n, k + 1, 30000 / k);
                switches++;
            }
    ck_assert_uint_ge(switches, 2 * COUNT(sizes));
}
END_TEST

/* The items that the pilot reads are made heavy, so its thresholds fall short; or light, so
 * that they let through far too many. */
START_TEST(a_misled_pilot_costs_only_time)
{
    enum {
        N = 20000,
        K = 400
    };
    double *weights = ARRAY(double, N);
    fill_shape(LINEAR_SHUFFLED, false, weights, N);
    double honest = wrs_pilot(&(struct wrs_weights){.data = weights, .n = N}, K);
    for (uint64_t i = 1, low; i <= 512; i++)
        weights[wrs_multiply(i * WRS_GOLDEN, N, &low)] *= _i ? 1e-3 : 4;
    double misled = wrs_pilot(&(struct wrs_weights){.data = weights, .n = N}, K);
    REQUIRE(_i ? misled < honest / 100 : misled > 3 * honest);
    FITS(transform_test(wrs_sample, rng, weights, N, K, 300));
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
    ADD(both_sides_of_each_switch_fit);
    ADD(ties_may_cross_chunks);
    tcase_add_loop_test(tests, a_misled_pilot_costs_only_time, 0, 2);
    tcase_add_loop_test(tests, ties_are_settled_with_the_right_odds, 0, 2);
}
