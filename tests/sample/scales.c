/* Every route on weights at the ends of the range of doubles, and on weights that mislead it. */
#include "keys/pilot.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

static double *weights_of(enum shape shape, enum scale scale, size_t n)
{
    double *weights = ARRAY(double, n);
    fill_shape(shape, false, weights, n);
    rescale(scale, weights, n);
    return weights;
}

/* Few, keys, draws, screened keys, and keys for most items. */
static const struct size {
    size_t n, k;
} sizes[] = {{5, 1},   {200, 1},   {200, 12},   {200, 90},
             {700, 2}, {5000, 25}, {5000, 300}, {5000, 2000}};

START_TEST(every_route_fits)
{
    const enum shape shapes[] = {EQUAL, LINEAR_UP, LOG_NORMAL, GEOMETRIC_SHUFFLED};
    for (size_t shape = 0; shape < COUNT(shapes); shape++)
        for (const struct size *s = sizes; s < sizes + COUNT(sizes); s++) {
            double p =
                transform_test(wrs_sample, rng, weights_of(shapes[shape], (enum scale)_i, s->n),
                               s->n, s->k, 10000 / (s->k + 4));
            ck_assert_msg(p > SIGNIFICANCE, "%s, %zu of %zu: p = %g", shape_names[shapes[shape]],
                          s->k, s->n, p);
        }
}
END_TEST

START_TEST(named_methods_fit)
{
    double *weights = weights_of(LOG_NORMAL, (enum scale)_i, 4000);
    for (size_t method = 1; method < PUBLIC_SAMPLERS; method++)
        FITS(transform_test(samplers[method].sample, rng, weights, 4000, 400, 15));
}
END_TEST

/* Running totals, block sums, and an alias table of each. */
START_TEST(replacement_fits)
{
    const struct size cases[] = {{100, 7}, {100, 164}, {100, 165}, {5000, 633}, {5000, 634}};
    const wrs_options options = {.size = sizeof options, .flags = WRS_REPLACE};
    for (const struct size *s = cases; s < cases + COUNT(cases); s++) {
        double *weights = weights_of(LINEAR_SHUFFLED, (enum scale)_i, s->n);
        struct transform *transform = transform_open(weights, s->n, s->k, true);
        for (size_t made = 0, out[634]; made < 20000; made += s->k) {
            OK(wrs_sample_with(rng, weights, s->n, s->k, out, &options));
            transform_add(transform, out);
        }
        FITS(transform_close(transform));
    }
}
END_TEST

/* As the heavy items go, the total falls from overflow to the subnormals. */
START_TEST(a_sample_may_cross_the_whole_range)
{
    const double layers[] = {0x1p1023, 1, 0x1p-1072};
    const size_t n = _i == 0 ? 250 : 6000, heavy = _i == 2 ? 100 : 8, k = 3 * heavy;
    double *weights = ARRAY(double, n);
    for (size_t i = 0; i < n; i++)
        weights[i] = layers[i < heavy ? 0 : i < 2 * heavy ? 1 : 2] * (1 + wrs_rng_uniform(rng));
    OK(wrs_shuffle(rng, weights, n, sizeof *weights));
    FITS(transform_test(wrs_sample, rng, weights, n, k, 40000 / k));
}
END_TEST

START_TEST(a_pilot_shifts_only_at_the_ends)
{
    enum {
        N = 50000,
        K = 500
    };
    const int signs[SCALES] = {
        [AT_THE_TOP] = -1, [HUGE_SUM] = -1, [NEARLY_SUBNORMAL] = 1, [SUBNORMAL] = 1};
    double *weights = weights_of(LINEAR_SHUFFLED, (enum scale)_i, N), count = 0;
    struct wrs_threshold t = wrs_pilot(rng, &(struct wrs_weights){.data = weights, .n = N}, K);
    ck_assert_int_eq((t.shift > 0) - (t.shift < 0), signs[_i]);
    for (size_t i = 0; i < N; i++)
        count -= expm1(-ldexp(weights[i], t.shift) / t.scale);
    REQUIRE(count > 0.95 * K && count < 1.5 * K);
}
END_TEST

/* A pilot sees few positive weights, and then every one of them gets a key. */
START_TEST(sparse_weights_need_no_threshold)
{
    enum {
        N = 30000,
        POSITIVE = 150
    };
    double *weights = ARRAY(double, N);
    size_t out[POSITIVE];
    for (size_t i = 0; i < POSITIVE; i++)
        weights[i * 199] = 1 + (double)i;
    rescale((enum scale)_i, weights, N);
    ck_assert_double_eq(
        wrs_pilot(rng, &(struct wrs_weights){.data = weights, .n = N}, POSITIVE).scale, 0);
    FITS(transform_test(wrs_sample, rng, weights, N, POSITIVE, 100));
    FITS(transform_test(wrs_sample, rng, weights, N, 100, 100));
    weights[N - 1] = -DBL_TRUE_MIN;
    ck_assert_int_eq(wrs_sample(rng, weights, N, POSITIVE, out), WRS_EWEIGHT);
}
END_TEST

START_TEST(a_bad_weight_is_seen_through_a_shift)
{
    enum {
        N = 5000,
        K = 300
    };
    const double bad[] = {NAN, INFINITY, -DBL_TRUE_MIN, -DBL_MAX};
    double *weights = weights_of(LOG_NORMAL, (enum scale)_i, N);
    size_t out[K];
    for (size_t i = N - 1; i > 1000; i -= 97) {
        double weight = weights[i];
        weights[i] = bad[i % COUNT(bad)];
        REQUIRE(wrs_sample(rng, weights, N, K, out) == WRS_EWEIGHT &&
                wrs_sample(rng, weights, N, 3, out) == WRS_EWEIGHT);
        weights[i] = weight;
    }
}
END_TEST

START_TEST(an_outlier_and_nearly_all_of_flat_weights_fit)
{
    enum {
        N = 70000
    };
    double *weights = weights_of(EQUAL, AS_GIVEN, N);
    FITS(transform_test(wrs_sample, rng, weights, N, (size_t)N / 20 * 19, 1));
    weights[N / 7] = 1e12;
    FITS(transform_test(wrs_sample, rng, weights, N, 100, 300));
}
END_TEST

START_TEST(extreme_bits_give_a_sample)
{
    size_t *out = ARRAY(size_t, 2000);
    for (const struct size *s = sizes; s < sizes + COUNT(sizes); s++) {
        double *weights = weights_of(LOG_NORMAL, (enum scale)_i, s->n);
        for (size_t i = 0; i < s->n; i++)
            weights[i] *= i % 3 > 0 && i + 1 < s->n;
        for (size_t round = 0; round < 20; round++) {
            const uint64_t word = round % 2 ? UINT64_MAX : 0;
            struct script script = {&word, 1, (size_t)1 << (round / 2 + 3), 0};
            OK(wrs_sample(scripted(&script), weights, s->n, s->k, out));
            require_sample(weights, s->n, s->k, out);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_route_fits, AS_GIVEN + 1, SCALES);
    tcase_add_loop_test(tests, named_methods_fit, AS_GIVEN + 1, SCALES);
    ADD_EACH(replacement_fits, scale_names);
    tcase_add_loop_test(tests, a_sample_may_cross_the_whole_range, 0, 3);
    ADD_EACH(a_pilot_shifts_only_at_the_ends, scale_names);
    ADD_EACH(sparse_weights_need_no_threshold, scale_names);
    ADD_EACH(a_bad_weight_is_seen_through_a_shift, scale_names);
    ADD(an_outlier_and_nearly_all_of_flat_weights_fit);
    ADD_EACH(extreme_bits_give_a_sample, scale_names);
}
