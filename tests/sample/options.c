/* wrs_sample_with: flags, floats and log-weights. */
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

#define LOGS WRS_LOG_WEIGHTS
#define WITH(flag_bits) (&(wrs_options){.size = sizeof(wrs_options), .flags = (flag_bits)})

static const struct log_case {
    double logs[4], weights[4]; /* weights that give the same odds */
    size_t n, k;
} log_cases[] = {
    {{800, 801}, {0.26894, 0.73106}, 2, 1},
    {{-801, -800}, {0.26894, 0.73106}, 2, 1},
    {{0, -1e30, -1e30}, {1e300, 1, 1}, 3, 2},
    {{-INFINITY, 3, -INFINITY, 2}, {0, M_E, 0, 1}, 4, 2},
    {{5000, -3000, -3001, -9000}, {1e300, M_E, 1, 1e-300}, 4, 4},
    {{0, -1349.5, -1350.5, -1279}, {1e300, M_E, 1, 1e31}, 4, 3},
    {{FLT_MAX, -FLT_MAX, FLT_MAX, -FLT_MAX}, {1e300, 1, 1e300, 1}, 4, 3},
};

START_TEST(logs_far_apart_keep_their_odds)
{
    const struct log_case *c = &log_cases[_i];
    float narrow[4];
    for (size_t i = 0; i < c->n; i++)
        narrow[i] = (float)c->logs[i];
    struct sequences sequences = sequences_open(c->weights, c->n, c->k);
    for (size_t repeat = 0, out[4]; repeat < 40000; repeat++) {
        OK(repeat % 2 ? wrs_sample_with(rng, c->logs, c->n, c->k, out, WITH(LOGS))
                      : wrs_sample_with_float(rng, narrow, c->n, c->k, out, WITH(LOGS)));
        sequences_add(&sequences, out);
    }
    FITS(sequences_close(&sequences));
}
END_TEST

START_TEST(the_largest_logs_do_not_overflow)
{
    const double logs[] = {DBL_MAX, -DBL_MAX, DBL_MAX, -DBL_MAX}, weights[] = {1e300, 1, 1e300, 1};
    for (size_t k = 1, out[4]; k <= 4; k++) {
        struct sequences sequences = sequences_open(weights, 4, k);
        for (size_t repeat = 0; repeat < 4000; repeat++) {
            OK(wrs_sample_with(rng, logs, 4, k, out, WITH(LOGS)));
            sequences_add(&sequences, out);
        }
        FITS(sequences_close(&sequences));
    }
}
END_TEST

/* A vocabulary of which nine tenths are masked, drawn from within the rest and beyond it. */
START_TEST(masked_logits_fit)
{
    enum {
        N = 5000
    };
    const size_t ks[] = {1, 50, N / 10, N / 10 + 200};
    double *weights = ARRAY(double, N);
    float *logits = ARRAY(float, N);
    size_t *out = ARRAY(size_t, N), k = ks[_i];
    for (size_t i = 0; i < N; i++) {
        logits[i] = i % 10 == 3 ? (float)(wrs_rng_uniform(rng) * 8) : i % 2 ? -1e30f : -INFINITY;
        weights[i] = i % 10 == 3 ? exp((double)logits[i]) : i % 2 ? 1e-200 : 0;
    }
    struct transform *transform = transform_open(weights, N, k, false);
    for (size_t repeat = 0; repeat < 60000 / (k + 9); repeat++) {
        OK(wrs_sample_with_float(rng, logits, N, k, out, WITH(LOGS)));
        transform_add(transform, out);
    }
    FITS(transform_close(transform));
}
END_TEST

START_TEST(floats_are_summed_as_doubles)
{
    enum {
        N = 65537,
        DRAWS = 200000,
        SINGLES = 3000
    };
    float *weights = ARRAY(float, N);
    size_t *out = ARRAY(size_t, DRAWS), ones = 0;
    for (size_t i = 0; i < N; i++)
        weights[i] = i ? 1 : 0x1p24f;
    OK(wrs_sample_with_float(rng, weights, N, DRAWS, out, WITH(WRS_REPLACE)));
    for (size_t j = 0; j < DRAWS; j++)
        ones += out[j] != 0;
    FITS(proportion_p(ones, DRAWS, 1 / 257.0));
    ones = 0;
    for (size_t j = 0; j < SINGLES; j++) {
        OK(wrs_sample_with_float(rng, weights, N, 1, out, NULL));
        ones += out[0] != 0;
    }
    FITS(proportion_p(ones, SINGLES, 1 / 257.0));
}
END_TEST

/* The same weights as doubles, floats, and the logs of each. */
enum {
    TYPES = 4
};
struct input {
    size_t n;
    double *weights, *logs;
    float *floats, *float_logs;
};

static struct input input_of(enum shape shape, size_t n)
{
    struct input in = {n, ARRAY(double, n), ARRAY(double, n), ARRAY(float, n), ARRAY(float, n)};
    fill_shape(shape, true, in.weights, n);
    for (size_t i = 0; i < n; i++) {
        in.floats[i] = (float)in.weights[i];
        in.logs[i] = log(in.weights[i]);
        in.float_logs[i] = (float)in.logs[i];
    }
    return in;
}

static wrs_status sample_as(int type, const struct input *in, size_t k, size_t *out, unsigned flags)
{
    if (type % 2)
        return wrs_sample_with_float(rng, type > 1 ? in->float_logs : in->floats, in->n, k, out,
                                     WITH(type > 1 ? flags | LOGS : flags));
    return wrs_sample_with(rng, type > 1 ? in->logs : in->weights, in->n, k, out,
                           WITH(type > 1 ? flags | LOGS : flags));
}

static int compare(const void *a, const void *b)
{
    size_t x = *(const size_t *)a, y = *(const size_t *)b;
    return (x > y) - (x < y);
}

/* From one seed, the flags for order give the set that draw order gives. Many ascending draws with
 * replacement come from counts instead, whose law routes.c tests. */
START_TEST(order_flags_keep_the_set)
{
    enum {
        N = 6000
    };
    const size_t ks[] = {1, 20, 300, N / 10, N / 2, N};
    const unsigned flags[] = {0,
                              WRS_ASCENDING,
                              WRS_ANY_ORDER,
                              WRS_REPLACE,
                              WRS_REPLACE | WRS_ASCENDING,
                              WRS_REPLACE | WRS_ANY_ORDER};
    size_t *plain = ARRAY(size_t, N), *out = ARRAY(size_t, N);
    for (int shape = 0; shape < SHAPES; shape++) {
        struct input in = input_of((enum shape)shape, N);
        for (size_t j = 0; j < COUNT(ks) && (shape != MOSTLY_ZERO || ks[j] <= N / 10); j++)
            for (size_t f = 0, k = ks[j]; f < COUNT(flags); f++) {
                gsl_rng_set(wrs_rng_gsl(rng), k);
                OK(sample_as(_i, &in, k, out, flags[f]));
                if (!(flags[f] & WRS_ASCENDING))
                    qsort(out, k, sizeof *out, compare);
                if (f % 3 == 0)
                    memcpy(plain, out, k * sizeof *out);
                bool counted = flags[f] == (WRS_REPLACE | WRS_ASCENDING) && k >= N / 10;
                REQUIRE(counted || memcmp(plain, out, k * sizeof *out) == 0);
                for (size_t i = 0; counted && i < k; i++)
                    REQUIRE(out[i] < N && in.weights[out[i]] > 0 &&
                            (i == 0 || out[i] >= out[i - 1]));
            }
    }
}
END_TEST

START_TEST(replacement_fits_by_both_methods)
{
    enum {
        N = 1000,
        MOST = 70000
    };
    const size_t ks[] = {1, 100, 200, MOST};
    size_t *out = ARRAY(size_t, MOST);
    for (size_t j = 0; j < COUNT(ks); j++) {
        struct input in = input_of(j % 2 ? MOSTLY_ZERO : LOG_NORMAL, N);
        struct transform *transform = transform_open(in.weights, N, ks[j], true);
        for (size_t repeat = 0; repeat <= MOST / (ks[j] + 9); repeat++) {
            OK(sample_as(_i, &in, ks[j], out, WRS_REPLACE));
            transform_add(transform, out);
        }
        FITS(transform_close(transform));
    }
}
END_TEST

START_TEST(replacement_takes_any_scale)
{
    const double scales[] = {DBL_TRUE_MIN, 0.5e308}, thirds[] = {1 / 6.0, 0, 1 / 3.0, 1 / 2.0};
    for (size_t i = 0, out[1000]; i < 2 * COUNT(scales); i++) {
        double scale = scales[i / 2], weights[] = {scale, 0, 2 * scale, 3 * scale};
        uint64_t counts[4] = {0};
        for (size_t k = i % 2 ? COUNT(out) : 2, drawn = 0; drawn < 20000; drawn += k) {
            OK(wrs_sample_with(rng, weights, 4, k, out, WITH(WRS_REPLACE)));
            for (size_t j = 0; j < k; j++)
                counts[out[j]]++;
        }
        FITS(chi_square_p(counts, thirds, 4));
    }
}
END_TEST

START_TEST(bad_values_are_refused_in_every_type)
{
    enum {
        N = 2100
    };
    struct input in = input_of(MOSTLY_ZERO, N), empty = {0};
    const unsigned flags[] = {0, WRS_REPLACE, WRS_ASCENDING};
    size_t out[N] = {0};
    REQUIRE(sample_as(_i, &in, N / 10 + 1, out, 0) == WRS_ETOOFEW);
    for (size_t f = 0; f < COUNT(flags); f++) {
        OK(sample_as(_i, &empty, 0, NULL, flags[f]));
        REQUIRE(sample_as(_i, &empty, 1, out, flags[f]) == WRS_ETOOFEW);
        in.weights[N - 1] = in.logs[N - 1] = in.floats[N - 1] = in.float_logs[N - 1] =
            f % 2 ? NAN : INFINITY;
        for (size_t k = 0; k < N; k = 10 * k + 1)
            REQUIRE(sample_as(_i, &in, k, out, flags[f]) == WRS_EWEIGHT);
    }
    REQUIRE(wrs_sample_with(rng, (double[]){-INFINITY}, 1, 1, out, WITH(LOGS | WRS_REPLACE)) ==
            WRS_ETOOFEW);
    for (size_t j = 0; j < N; j++)
        REQUIRE(out[j] == 0);
}
END_TEST

/* Every route, with k below the supply, above it, and above n. */
START_TEST(at_most_draws_what_there_is)
{
    const size_t sizes[] = {1, 25, 200, 3000};
    const unsigned orders[] = {0, WRS_ASCENDING, WRS_ANY_ORDER};
    for (size_t s = 0; s < COUNT(sizes); s++) {
        size_t n = sizes[s], positive = (n + 9) / 10, *out = ARRAY(size_t, n + 6);
        const size_t ks[] = {1, positive, positive + 1, n, n + 5};
        struct input in = input_of(MOSTLY_ZERO, n);
        for (size_t j = 0; j < COUNT(ks) * COUNT(orders); j++) {
            size_t k = ks[j / COUNT(orders)], drawn = k < positive ? k : positive;
            unsigned order = orders[j % COUNT(orders)];
            out[k] = 77;
            OK(sample_as(_i, &in, k, out, WRS_AT_MOST | order));
            require_sample(in.weights, n, drawn, out);
            for (size_t at = 1; at < k; at++)
                REQUIRE(at >= drawn ? out[at] == WRS_NONE
                                    : order != WRS_ASCENDING || out[at - 1] < out[at]);
            OK(sample_as(_i, &in, k, out, WRS_AT_MOST | WRS_REPLACE | order));
            for (size_t at = 0; at < k; at++)
                REQUIRE(out[at] < n && in.weights[out[at]] > 0);
            REQUIRE(out[k] == 77);
        }
        struct transform *transform = transform_open(in.weights, n, positive, false);
        for (size_t repeat = 0; repeat < 10000 / (positive + 4); repeat++) {
            OK(sample_as(_i, &in, positive + 2, out, WRS_AT_MOST));
            transform_add(transform, out);
        }
        FITS(transform_close(transform));
    }
}
END_TEST

START_TEST(at_most_takes_nothing_from_nothing_and_still_checks)
{
    const size_t sizes[] = {0, 3, 100, 700};
    for (size_t s = 0; s < 2 * COUNT(sizes); s++) {
        size_t n = sizes[s / 2];
        unsigned flags = WRS_AT_MOST | (s % 2 ? WRS_REPLACE : 0);
        struct input in = input_of(EQUAL, n);
        for (size_t i = 0; i < n; i++) {
            in.weights[i] = in.floats[i] = 0;
            in.logs[i] = in.float_logs[i] = -INFINITY;
        }
        for (size_t k = 1; k < 100; k *= 7) {
            size_t out[100] = {0};
            OK(sample_as(_i, &in, k, out, flags));
            REQUIRE(out[0] == WRS_NONE && out[k - 1] == WRS_NONE && out[k] == 0);
        }
        if (n == 0)
            continue;
        in.weights[n - 1] = in.logs[n - 1] = in.floats[n - 1] = in.float_logs[n - 1] = NAN;
        size_t out[5] = {0};
        REQUIRE(sample_as(_i, &in, 5, out, flags) == WRS_EWEIGHT && out[0] == 0 && out[4] == 0);
        REQUIRE(sample_as(_i, &in, SIZE_MAX, out, WRS_AT_MOST) == WRS_ENOMEM);
    }
}
END_TEST

START_TEST(options_are_checked)
{
    const double weights[] = {1, 2};
    size_t out[2];
    struct {
        wrs_options known;
        uint64_t added;
    } later = {WRS_OPTIONS_INIT, 0};
    OK(wrs_sample_with(rng, weights, 2, 2, out, NULL));
    REQUIRE(wrs_sample_with(NULL, weights, 2, 2, out, NULL) == WRS_EINVAL);
    REQUIRE(wrs_sample_with(rng, weights, 2, 2, out, WITH(32)) == WRS_EINVAL);
    REQUIRE(wrs_sample_with(rng, weights, 2, 2, out, WITH(WRS_ASCENDING | WRS_ANY_ORDER)) ==
            WRS_EINVAL);
    REQUIRE(wrs_sample_with(rng, weights, 2, SIZE_MAX, out, WITH(WRS_REPLACE)) == WRS_ENOMEM);
    later.known.size = sizeof later;
    OK(wrs_sample_with(rng, weights, 2, 2, out, &later.known));
    later.added = 1;
    REQUIRE(wrs_sample_with(rng, weights, 2, 2, out, &later.known) == WRS_EINVAL);
    later.known.size = sizeof later.known - 1;
    REQUIRE(wrs_sample_with(rng, weights, 2, 2, out, &later.known) == WRS_EINVAL);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(logs_far_apart_keep_their_odds, log_cases);
    ADD(the_largest_logs_do_not_overflow);
    tcase_add_loop_test(tests, masked_logits_fit, 0, 4);
    ADD(floats_are_summed_as_doubles);
    tcase_add_loop_test(tests, order_flags_keep_the_set, 0, TYPES);
    tcase_add_loop_test(tests, replacement_fits_by_both_methods, 0, TYPES);
    ADD(replacement_takes_any_scale);
    tcase_add_loop_test(tests, bad_values_are_refused_in_every_type, 0, TYPES);
    tcase_add_loop_test(tests, at_most_draws_what_there_is, 0, TYPES);
    tcase_add_loop_test(tests, at_most_takes_nothing_from_nothing_and_still_checks, 0, TYPES);
    ADD(options_are_checked);
}
