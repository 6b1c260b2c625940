/* Log-weights that lie far apart: samples that reach below a mask, and draws under block maxima. */
#include "sample/routes.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"
#include "weights/envelope.h"

#define LOGS WRS_LOG_WEIGHTS
#define WITH(flag_bits) (&(wrs_options){.size = sizeof(wrs_options), .flags = (flag_bits)})

static void require_fit(int tiering, bool floats, size_t n, size_t k, bool replace, size_t repeats)
{
    double *logs = ARRAY(double, n);
    fill_tiers(tiering, floats, logs, n);
    double p = logs_transform_test(rng, logs, floats, n, k, replace, repeats);
    ck_assert_msg(p > SIGNIFICANCE, "tiering %d, floats %d, %zu of %zu: p = %g", tiering, floats, k,
                  n, p);
}

/* The sample ends in each layer and at its edge, and either side of where every item gets a key. */
START_TEST(samples_fit_however_deep_they_reach)
{
    enum {
        N = 800
    };
    const size_t ks[] = {2, 20, 21, 40, 41, 60, N / 4 + 30, (N - 66) / 2, (N - 64) / 2};
    for (size_t j = 0; j < COUNT(ks); j++)
        require_fit(_i, (_i + (int)j) % 2, N, ks[j], false, 20000 / (ks[j] + 40));
    require_fit(_i, false, 30, 5, false, 2000);
    require_fit(_i, true, 100, 10, false, 1000);
    require_fit(_i, _i % 2, WRS_CHUNK + 999, 5000, false, 1);
}
END_TEST

/* Of the second layer, some items start the sample by their keys, and the others start afresh. */
START_TEST(items_at_the_edge_of_reach_keep_their_odds)
{
    enum {
        N = 80,
        K = 5
    };
    double logs[N] = {0};
    logs[7] = 1e9;
    for (size_t i = 1; i <= 3; i++)
        logs[20 * i] = WRS_HEADROOM + 43.5 + 0.6 * (double)i;
    uint64_t counts[3][3] = {{0}};
    for (size_t repeat = 0, out[K]; repeat < 100000; repeat++) {
        OK(wrs_sample_with(rng, logs, N, K, out, WITH(LOGS)));
        REQUIRE(out[0] == 7 && logs[out[1]] > 0 && logs[out[2]] > 0 && logs[out[3]] > 0);
        counts[out[1] / 20 - 1][out[2] / 20 - 1]++;
    }
    double w[] = {1, exp(0.6), exp(1.2)}, total = w[0] + w[1] + w[2], chances[9];
    uint64_t flat[9];
    memcpy(flat, counts, sizeof flat);
    for (size_t i = 0; i < 9; i++)
        chances[i] = i / 3 == i % 3 ? 0 : w[i / 3] / total * w[i % 3] / (total - w[i / 3]);
    FITS(chi_square_p(flat, chances, 9));
}
END_TEST

START_TEST(one_deep_logit_comes_last)
{
    enum {
        N = 70000
    };
    double *logs = ARRAY(double, N);
    for (size_t i = 0; i < N; i++)
        logs[i] = i == N / 3 ? -1e9 : (double)(float)(4 * wrs_rng_uniform(rng));
    FITS(logs_transform_test(rng, logs, _i, N, N, false, 1));
    FITS(logs_transform_test(rng, logs, _i, N, N - 1, false, 1));
}
END_TEST

/* Nearly every item is wanted, and a share of them are masked alike, but for one that lies lower.
 */
START_TEST(nearly_all_fit_among_masks)
{
    const size_t sizes[] = {70, 300, 5000};
    for (size_t s = 0; s < COUNT(sizes); s++)
        for (size_t n = sizes[s], tenths = 1; tenths < 10; tenths += 4) {
            double *logs = ARRAY(double, n);
            for (size_t i = 0; i < n; i++)
                logs[i] = wrs_rng_below(rng, 10) < tenths
                              ? -0x1p30
                              : (double)(float)(4 * wrs_rng_uniform(rng));
            logs[n / 3] = -0x1p100;
            FITS(logs_transform_test(rng, logs, _i, n, n, false, 20000 / n));
            FITS(logs_transform_test(rng, logs, _i, n, n - 2, false, 20000 / n));
        }
}
END_TEST

static int compare(const void *a, const void *b)
{
    size_t x = *(const size_t *)a, y = *(const size_t *)b;
    return (x > y) - (x < y);
}

START_TEST(flags_keep_the_set)
{
    enum {
        N = 2000
    };
    const unsigned flags[] = {0, WRS_ASCENDING, WRS_ANY_ORDER, WRS_AT_MOST | WRS_ASCENDING};
    double logs[N];
    size_t plain[N], out[N];
    fill_tiers(_i, false, logs, N);
    for (size_t k = 51; k < N / 2 + 50; k += 123)
        for (size_t f = 0; f < COUNT(flags); f++) {
            gsl_rng_set(wrs_rng_gsl(rng), k);
            OK(wrs_sample_with(rng, logs, N, k, out, WITH(LOGS | flags[f])));
            if (!(flags[f] & WRS_ASCENDING))
                qsort(out, k, sizeof *out, compare);
            if (f == 0)
                memcpy(plain, out, k * sizeof *out);
            REQUIRE(memcmp(plain, out, k * sizeof *out) == 0);
        }
}
END_TEST

START_TEST(extreme_bits_give_a_sample)
{
    enum {
        N = 1200
    };
    double logs[N], weights[N];
    size_t out[N];
    fill_tiers(_i, false, logs, N);
    weights_like(logs, N, weights);
    for (size_t round = 0; round < 60; round++) {
        const uint64_t word = round % 2 ? UINT64_MAX : 0;
        size_t k = 1 + round / 2 * 20;
        struct script script = {&word, 1, (size_t)wrs_rng_below(rng, 3 * (uint64_t)N), 0};
        OK(wrs_sample_with(scripted(&script), logs, N, k, out, WITH(LOGS)));
        require_sample(weights, N, k, out);
    }
}
END_TEST

/* With and without blocks, a last block that is short, and either side of where inversion takes
 * over.
 */
START_TEST(independent_draws_fit)
{
    const size_t sizes[] = {256, 257, WRS_MOST_UNBLOCKED, WRS_MOST_UNBLOCKED + 1, 3001};
    for (size_t s = 0; s < COUNT(sizes); s++) {
        size_t n = sizes[s], most = 16 + n / 128;
        require_fit(_i, s % 2, n, 1, false, 1500);
        require_fit(_i, s % 2 == 0, n, most, true, 200);
        require_fit(_i, s % 2, n, most + 1, true, 200);
    }
}
END_TEST

/* Warm, cold, and masked in two ways; the larger vocabulary needs an allocation. */
START_TEST(a_vocabulary_fits)
{
    const size_t n = _i % 2 ? 128000 : WRS_LOCAL_MAXIMA * WRS_BLOCK + 1;
    double *logs = ARRAY(double, n);
    for (size_t i = 0; i < n; i++) {
        double logit = 10 * wrs_rng_uniform(rng) / (_i == 1 ? 0.001 : 1);
        logs[i] = _i < 2 || i % 2560 == 0 ? (double)(float)logit : _i == 2 ? -1e9 : -HUGE_VAL;
    }
    FITS(logs_transform_test(rng, logs, true, n, 100, true, 200));
    FITS(logs_transform_test(rng, logs, true, n, 1, false, 500));
    FITS(logs_transform_test(rng, logs, true, n, 40, false, 50));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, samples_fit_however_deep_they_reach, 0, TIERINGS);
    tcase_add_loop_test(tests, nearly_all_fit_among_masks, 0, 2);
    ADD(items_at_the_edge_of_reach_keep_their_odds);
    tcase_add_loop_test(tests, one_deep_logit_comes_last, 0, 2);
    tcase_add_loop_test(tests, flags_keep_the_set, 0, TIERINGS);
    tcase_add_loop_test(tests, extreme_bits_give_a_sample, 0, TIERINGS);
    tcase_add_loop_test(tests, independent_draws_fit, 0, TIERINGS);
    tcase_add_loop_test(tests, a_vocabulary_fits, 0, 4);
}
