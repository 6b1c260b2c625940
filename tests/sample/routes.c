/* The distribution of every sampler and route at sizes where its fast paths run. This is the
 * slice of `make validate` that `make check` has time for. */
#include "batch/batch.h"
#include "keys/pilot.h"
#include "keys/ranking.h"
#include "math/key.h"
#include "sample/sample.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

/* 1.5 million draws show a skew of 2% as 7 standard deviations. */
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

/* Several chunks, pools that fill, sorts beyond the cache, and ties. */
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

static const struct wrs_route *first_route(enum shape shape, size_t n, size_t k)
{
    static double weights[3000];
    fill_shape(shape, false, weights, n);
    struct wrs_request request = wrs_request_for(rng, weights, false, n, k, NULL);
    return wrs_plan(&request, &(struct wrs_history){0}, &(struct wrs_turn){0});
}

/* Each route at sizes for which it is not meant, too. Those with replacement make single draws. */
START_TEST(every_route_fits_when_it_is_forced)
{
    const size_t sizes[] = {9, WRS_PAIRWISE_KEYS, WRS_MOST_TOTALS, 3001};
    const struct named_sampler forced = {wrs_routes[_i].name, by_forced_route, false};
    forced_route = route_named(forced.name);
    REQUIRE(forced_route == wrs_routes + _i);
    for (size_t s = 0; s < COUNT(sizes); s++) {
        size_t n = sizes[s], k = forced_route->traits & WRS_DISTINCT ? n / 3 : 1, out[1001];
        double *weights = ARRAY(double, n);
        fill_shape(LOG_NORMAL, false, weights, n);
        if (n <= forced_route->most_n && forced_route->traits & WRS_DOUBLES)
            require_fit(&forced, s % 2 ? LOG_NORMAL : LINEAR_UP, n, k, wrs_min(20000 / k, 3000));
        else
            REQUIRE(by_forced_route(rng, weights, n, k, out) == WRS_EINVAL);
        if (n <= forced_route->most_n && forced_route->traits & WRS_DOUBLES && k > 1)
            require_fit(&forced, LINEAR_UP, n, n, 3);
    }
}
END_TEST

static wrs_status forced_on_logs(wrs_rng *source, const double *weights, size_t n, size_t k,
                                 size_t *out)
{
    static double logs[700];
    for (size_t i = 0; i < n; i++)
        logs[i] = log(weights[i]);
    wrs_options options = {.size = sizeof options, .flags = WRS_LOG_WEIGHTS};
    return wrs_sample_any(source, logs, false, n, k, out, &options, forced_route, NULL);
}

START_TEST(every_route_fits_on_log_weights)
{
    forced_route = wrs_routes + _i;
    size_t n = wrs_min(forced_route->most_n, 700),
           k = forced_route->traits & WRS_DISTINCT ? n / 3 : 1, out[700];
    double weights[700];
    fill_shape(LOG_NORMAL, false, weights, n);
    if (forced_route->traits & WRS_LOGS)
        FITS(transform_test(forced_on_logs, rng, weights, n, k, wrs_min(20000 / k, 3000)));
    else
        REQUIRE(forced_on_logs(rng, weights, n, k, out) == WRS_EINVAL);
}
END_TEST

/* Chunks of the output end within spans; one item fills several chunks, and some spans are empty.
 */
START_TEST(ascending_draws_come_by_counts)
{
    enum {
        N = 5 * WRS_SPAN + 77,
        K = 400000
    };
    double *shares = ARRAY(double, N), *values = ARRAY(double, N), total = 0;
    float *narrow = ARRAY(float, N);
    bool floats = _i % 2, logs = _i / 2 == 1;
    for (size_t i = 0; i < N; i++) {
        narrow[i] = i == 700 ? 12000 : i / WRS_SPAN % 2 || i % 9 == 4 ? 0 : (float)(1 + i % 13);
        narrow[i] = logs ? logf(narrow[i]) : narrow[i];
        values[i] = _i == 4 ? 1e304 * (double)narrow[i] : (double)narrow[i];
        total += shares[i] = logs ? exp((double)narrow[i]) : (double)narrow[i];
    }
    size_t *out = ARRAY(size_t, K);
    uint64_t *counts = memset(ARRAY(uint64_t, N), 0, N * sizeof *counts);
    wrs_options options = {.size = sizeof options,
                           .flags = WRS_REPLACE | WRS_ASCENDING | (logs ? WRS_LOG_WEIGHTS : 0)};
    OK(wrs_sample_any(rng, floats ? (void *)narrow : values, floats, N, K, out, &options,
                      wrs_routes + WRS_BY_COUNTS, NULL));
    for (size_t j = 0; j < K; j++) {
        REQUIRE(out[j] < N && shares[out[j]] > 0 && (j == 0 || out[j] >= out[j - 1]));
        counts[out[j]]++;
    }
    for (size_t i = 0; i < N; i++)
        shares[i] /= total;
    FITS(chi_square_p(counts, shares, N));
}
END_TEST

START_TEST(a_refusal_says_where_the_fault_lies)
{
    double weights[600] = {[7] = 1, [300] = 2};
    size_t out[3];
    struct wrs_fault fault;
    REQUIRE(wrs_sample_any(rng, weights, false, 600, 3, out, NULL, NULL, &fault) == WRS_ETOOFEW);
    REQUIRE(fault.item == WRS_NONE && fault.available == 2);
    weights[599] = weights[450] = -1;
    REQUIRE(wrs_sample_any(rng, weights, false, 600, 3, out, NULL, NULL, &fault) == WRS_EWEIGHT);
    REQUIRE(fault.item == 450);

    struct wrs_batch rows = {wrs_request_for(rng, weights, false, 200, 1, out), .count = 3,
                             .stride = 200};
    REQUIRE(wrs_sample_any_batch(rows, NULL, &fault) == WRS_EWEIGHT);
    REQUIRE(fault.group == 2 && fault.item == 50);

    size_t labels[600];
    for (size_t i = 0; i < 600; i++)
        labels[i] = i % 4;
    struct wrs_request all = wrs_request_for(rng, weights, false, 600, 0, out);
    REQUIRE(wrs_sample_any_strata(all, labels, (size_t[]){1, 0, 0, 1}, 4, NULL, &fault) ==
            WRS_EWEIGHT);
    REQUIRE(fault.group == 2 && fault.item == 450);
    REQUIRE(wrs_sample_any_strata(all, labels, (size_t[]){1, 1, 0, 1}, 4, NULL, &fault) ==
            WRS_ETOOFEW);
    REQUIRE(fault.group == 1 && fault.available == 0);
}
END_TEST

START_TEST(both_sides_of_each_switch_fit)
{
    const size_t sizes[] = {10, WRS_PAIRWISE_KEYS, WRS_PAIRWISE_KEYS + 1, 100, 256, 257, 3000};
    enum shape shape = _i ? LINEAR_SHUFFLED : ZIPF;
    size_t switches = 0;
    for (size_t s = 0; s < COUNT(sizes); s++)
        for (size_t n = sizes[s], k = 1; k < n; k++)
            if (first_route(shape, n, k) != first_route(shape, n, k + 1)) {
                require_fit(samplers, shape, n, k, 30000 / k);
                require_fit(samplers, shape, n, k + 1, 30000 / k);
                switches++;
            }
    ck_assert_uint_ge(switches, 11);
}
END_TEST

/* Flat weights but for one that the first look misses: low enough for acceptance, so high that
 * the trials run out, or too high to begin. Then half of them zero, so that the last items are hard
 * to hit. */
START_TEST(acceptance_fits_however_far_it_gets)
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

/* A few heavy items that keep coming back, so that running totals hand back again and again. */
START_TEST(totals_fit_beside_heavy_items)
{
    enum {
        N = WRS_MOST_TOTALS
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

static const struct steep {
    size_t n, k, heavy;
    double ratio; /* from one weight to the next, down to the first of the light ones */
} steeps[] = {
    {100, 10, 100, 2}, {WRS_MOST_TOTALS, 18, 20, 2}, {70, 16, 17, 2},  {33, 8, 3, 1e3},
    {89, 5, 89, 4e6},  {200, 31, 200, 1.45},         {64, 6, 1, 1e12}, {3000, 34, 1000, 2},
    {5000, 47, 30, 3}};

/* The light weights are about equal, so their one key often comes up. With over 256 items,
 * inversion starts, and hands back. */
START_TEST(steep_weights_fit)
{
    const struct steep s = steeps[_i];
    double *weights = ARRAY(double, s.n), *logs = ARRAY(double, s.n);
    for (size_t i = 0; i < s.n; i++) {
        size_t item = i * 47 % s.n;
        logs[item] = 690 - log(s.ratio) * (double)wrs_min(i, s.heavy) - wrs_rng_uniform(rng) / 4;
        weights[item] = exp(logs[item]);
    }
    struct wrs_request request = wrs_request_for(rng, weights, false, s.n, s.k, ARRAY(size_t, s.k));
    size_t handed_back = 0;
    for (size_t run = 0; run < 100; run++) {
        struct wrs_turn turn;
        const struct wrs_route *route = wrs_plan(&request, &(struct wrs_history){0}, &turn);
        REQUIRE(route == wrs_routes + (s.n > WRS_MOST_TOTALS ? WRS_BY_DISTINCT_INVERSION
                                                             : WRS_BY_PAIRWISE_KEYS));
        OK(route->draw(&request, &turn));
        REQUIRE(turn.drawn > 0);
        handed_back += turn.drawn < s.k;
    }
    REQUIRE(handed_back > 10 || (s.heavy == s.n && s.k <= 10));
    FITS(transform_test(wrs_sample, rng, weights, s.n, s.k, 300000 / s.k));
    FITS(logs_transform_test(rng, logs, false, s.n, s.k, false, 50000 / s.k));
}
END_TEST

/* Given the draws before it, a draw is light with the light items' share of what is left. Over all
 * draws, this sees an error of 3% in the weight of their one key. */
START_TEST(light_items_come_as_often_as_they_should)
{
    enum {
        N = 100,
        K = 8,
        HEAVY = 9
    };
    double weights[N], excess = 0, variance = 0;
    for (size_t i = 0; i < N; i++)
        weights[i] = i < HEAVY ? ldexp(1, 2 * (int)i + 5) : 1;
    for (size_t run = 0, out[K]; run < 400000; run++) {
        OK(wrs_sample(rng, weights, N, K, out));
        double light = N - HEAVY, heavy = 0;
        for (size_t i = 0; i < HEAVY; i++)
            heavy += weights[i];
        for (size_t j = 0; j < K; j++) {
            double chance = light / (light + heavy);
            excess += (out[j] >= HEAVY) - chance;
            variance += chance * (1 - chance);
            *(out[j] >= HEAVY ? &light : &heavy) -= weights[out[j]];
        }
    }
    FITS(normal_p(excess / sqrt(variance)));
}
END_TEST

/* These routes learn of a shortage only on their way. */
START_TEST(a_shortage_among_few_writes_nothing)
{
    const size_t sizes[] = {20, 100, WRS_MOST_TOTALS};
    for (size_t s = 0; s < COUNT(sizes); s++)
        for (size_t n = sizes[s], k = 2; k <= n; k++) {
            double weights[WRS_MOST_TOTALS] = {0};
            size_t out[WRS_MOST_TOTALS] = {WRS_NONE};
            for (size_t i = 1; i < k; i++)
                weights[i * 47 % n] = ldexp(1, 3 * _i * (int)i);
            REQUIRE(wrs_sample(rng, weights, n, k, out) == WRS_ETOOFEW && out[0] == WRS_NONE);
            weights[0] = DBL_TRUE_MIN;
            OK(wrs_sample(rng, weights, n, k, out));
            require_sample(weights, n, k, out);
        }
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

/* A quarter of each period is positive. No period may hide that part from most pilots. */
START_TEST(a_pilot_falls_in_with_no_period)
{
    enum {
        N = 4000000,
        PILOTS = 8
    };
    const size_t periods[] = {369, 925, 1234, 1850, 3906, 4096};
    double *weights = ARRAY(double, N), seen[WRS_TILE];
    for (size_t p = 0; p < COUNT(periods); p++) {
        for (size_t i = 0; i < N; i++)
            weights[i] = i % periods[p] < periods[p] / 4;
        for (int pilot = 0; pilot < PILOTS; pilot++) {
            wrs_weights_spread(&(struct wrs_weights){.data = weights, .n = N}, wrs_rng_u64(rng), 10,
                               seen);
            FITS(
                proportion_p(wrs_kernels()->count_above(seen, false, WRS_TILE, 0), WRS_TILE, 0.25));
        }
    }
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

static int bits_left;

/* Leaves few bits of each key's fraction, so that ties are the rule. */
static wrs_status by_coarse_keys(struct wrs_request *request, struct wrs_turn *turn)
{
    struct wrs_pool pool;
    OK(wrs_pool_open(&pool, request, WRS_KEY_NEVER));
    pool.index_mask = (UINT64_C(1) << (WRS_KEY_FRACTION_BITS - bits_left)) - 1;
    OK(wrs_pool_enter_all(&pool));
    OK(wrs_pool_list(&pool, turn->drawn, request->out));
    wrs_pool_close(&pool);
    return WRS_OK;
}

static wrs_status with_coarse_keys(wrs_rng *source, const double *weights, size_t n, size_t k,
                                   size_t *out)
{
    const struct wrs_route coarse = {"coarse", by_coarse_keys, SIZE_MAX,
                                     WRS_DISTINCT | WRS_DOUBLES};
    return wrs_sample_any(source, weights, false, n, k, out, NULL, &coarse, NULL);
}

START_TEST(ties_are_settled_with_the_right_odds)
{
    const double weights[] = {1, 7, 2, 20};
    bits_left = 1;
    FITS(sequence_test(with_coarse_keys, rng, weights, 4, _i ? 1 : 3, 1000000));
}
END_TEST

START_TEST(ties_may_cross_chunks)
{
    bits_left = 10;
    require_fit(&(struct named_sampler){"coarse keys", with_coarse_keys, false}, LINEAR_SHUFFLED,
                3 * WRS_CHUNK, 3 * WRS_CHUNK, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(a_skew_of_two_percent_is_seen);
    ADD_EACH(every_route_fits_when_it_is_forced, wrs_routes);
    ADD_EACH(every_route_fits_on_log_weights, wrs_routes);
    tcase_add_loop_test(tests, ascending_draws_come_by_counts, 0, 5);
    ADD(a_refusal_says_where_the_fault_lies);
    ADD_EACH(no_sampler_has_such_a_skew, samplers);
    ADD_EACH(every_sampler_fits_on_every_shape, samplers);
    ADD_EACH(large_inputs_fit_on_every_route, shape_names);
    tcase_add_loop_test(tests, both_sides_of_each_switch_fit, 0, 2);
    ADD(acceptance_fits_however_far_it_gets);
    tcase_add_loop_test(tests, totals_fit_beside_heavy_items, 0, 2);
    ADD_EACH(steep_weights_fit, steeps);
    ADD(light_items_come_as_often_as_they_should);
    tcase_add_loop_test(tests, a_shortage_among_few_writes_nothing, 0, 2);
    ADD(hopeless_tiles_are_still_checked);
    ADD(a_pilot_falls_in_with_no_period);
    ADD(ties_may_cross_chunks);
    tcase_add_loop_test(tests, a_misled_pilot_costs_only_time, 0, 2);
    tcase_add_loop_test(tests, ties_are_settled_with_the_right_odds, 0, 2);
}
