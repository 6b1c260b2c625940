/* What a particle filter needs: softmax, and stratified and residual resampling. */
#include "kernels/kernels.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

static const size_t sizes[] = {1, 2, 7, 64, 257, 513, 3000, 20001};

/* The bounds are those of the manual. */
static void require_softmax(const double *logs, size_t n)
{
    double *probs = ARRAY(double, n + 1), top = -HUGE_VAL, log_total, effective;
    long double *weights = ARRAY(long double, n), total = 0, squares = 0, sum = 0;
    probs[n] = 7;
    OK(wrs_softmax(logs, n, probs, &log_total, &effective));
    for (size_t i = 0; i < n; i++)
        top = fmax(top, logs[i]);
    for (size_t i = 0; i < n; i++) {
        total += weights[i] = expl((long double)logs[i] - top);
        squares += weights[i] * weights[i];
        sum += probs[i];
    }
    for (size_t i = 0; i < n; i++) {
        long double exact = weights[i] / total;
        REQUIRE(fabsl(probs[i] - exact) <= 3e-13 * exact + DBL_TRUE_MIN);
        REQUIRE(probs[i] >= 0 && probs[i] <= 1 && (logs[i] > -HUGE_VAL || probs[i] == 0));
    }
    REQUIRE(fabsl(sum - 1) < 1e-14 && probs[n] == 7);
    REQUIRE(fabsl(log_total - (top + logl(total))) <= 5e-14 + fabs(log_total) * 0x1p-52);
    REQUIRE(fabsl(effective * squares / (total * total) - 1) < 1e-13);
    REQUIRE(effective >= 1 && effective <= (double)n);
}

START_TEST(softmax_agrees_with_long_doubles)
{
    const double spreads[] = {0, 1e-300, 1e-9, 1, 40, 760, 3000, 1e300},
                 offsets[] = {0, 800, -2000, 1e15};
    size_t n = sizes[_i];
    double *logs = ARRAY(double, n);
    for (size_t trial = 0; trial < COUNT(spreads) * COUNT(offsets); trial++) {
        for (size_t i = 0; i < n; i++)
            logs[i] = i % 5 == 1 && trial % 3 == 0
                          ? -HUGE_VAL
                          : offsets[trial / COUNT(spreads)] -
                                spreads[trial % COUNT(spreads)] * wrs_rng_uniform(rng);
        require_softmax(logs, n);
    }
    for (size_t i = 0; i < n; i++)
        logs[i] = arbitrary_weight() * (i % 2 ? -1 : 1);
    require_softmax(logs, n);
}
END_TEST

START_TEST(softmax_of_known_cases)
{
    double probs[3], log_total, effective;
    OK(wrs_softmax((double[]){-2000, -2001}, 2, probs, &log_total, &effective));
    REQUIRE(fabs(probs[0] - 0.73106) < 1e-5 && fabs(probs[1] - 0.26894) < 1e-5);
    REQUIRE(fabs(log_total + 1999.68674) < 1e-5 && fabs(effective - 1.64805) < 1e-5);
    OK(wrs_softmax((double[]){-HUGE_VAL, 0.1, -1e30}, 3, probs, &log_total, &effective));
    REQUIRE(probs[0] == 0 && probs[1] == 1 && probs[2] == 0 && log_total == 0.1 && effective == 1);
    OK(wrs_softmax((double[]){DBL_MAX, -DBL_MAX, DBL_MAX}, 3, probs, &log_total, &effective));
    REQUIRE(fabs(probs[0] - 0.5) < 1e-15 && probs[1] == 0 && log_total == DBL_MAX);
}
END_TEST

START_TEST(softmax_works_in_place_and_without_outputs)
{
    size_t n = sizes[_i];
    double *logs = ARRAY(double, n), *probs = ARRAY(double, n), all[2], alone[2];
    fill_shape(LOG_NORMAL, false, logs, n);
    OK(wrs_softmax(logs, n, probs, &all[0], &all[1]));
    OK(wrs_softmax(logs, n, NULL, &alone[0], NULL));
    OK(wrs_softmax(logs, n, NULL, NULL, &alone[1]));
    OK(wrs_softmax(logs, n, NULL, NULL, NULL));
    REQUIRE(all[0] == alone[0] && all[1] == alone[1]);
    wrs_kernels_in_use = &wrs_kernels_generic;
    OK(wrs_softmax(logs, n, logs, &alone[0], &alone[1]));
    REQUIRE(all[0] == alone[0] && all[1] == alone[1]);
    for (size_t i = 0; i < n; i++)
        REQUIRE(logs[i] == probs[i]);
}
END_TEST

START_TEST(softmax_refuses_bad_input_and_writes_nothing)
{
    enum {
        N = 601
    };
    double logs[N], log_total = 7, effective = 7;
    for (size_t i = 0; i < N; i++)
        logs[i] = -HUGE_VAL;
    REQUIRE(wrs_softmax(logs, N, logs, &log_total, &effective) == WRS_ETOOFEW);
    REQUIRE(wrs_softmax(NULL, 0, NULL, &log_total, &effective) == WRS_ETOOFEW);
    REQUIRE(wrs_softmax(NULL, 1, logs, &log_total, &effective) == WRS_EINVAL);
    for (size_t i = 0; i < N; i++) {
        REQUIRE(logs[i] == -HUGE_VAL);
        logs[i] = i % 2 ? HUGE_VAL : (double)NAN;
        REQUIRE(wrs_softmax(logs, N, logs, &log_total, &effective) == WRS_EWEIGHT);
        logs[i] = 3;
    }
    REQUIRE(logs[0] == 3 && log_total == 7 && effective == 7);
}
END_TEST

/* Where each item starts on a line of length k, and where the last one ends. */
static long double *line_of(const double *weights, size_t n, size_t k)
{
    long double *starts = ARRAY(long double, n + 1);
    for (size_t i = 0; i < n; i++)
        starts[i + 1] = starts[i] + weights[i];
    for (size_t i = 0; i <= n; i++)
        starts[i] = starts[i] / starts[n] * k;
    return starts;
}

/* More than the rounding of a place on the line. */
#define HAIR 1e-9

static void resample(sampler *scheme, wrs_rng *source, const double *weights, size_t n, size_t k,
                     size_t *out)
{
    out[k] = WRS_NONE;
    OK(scheme(source, weights, n, k, out));
    for (size_t j = 0; j < k; j++)
        REQUIRE(out[j] < n && weights[out[j]] > 0 && (j == 0 || out[j - 1] <= out[j]));
    REQUIRE(out[k] == WRS_NONE);
}

/* Requires that item j reaches into unit j, and returns a uniform point of that overlap. */
static double point_in_unit(const long double *starts, const size_t *out, size_t j)
{
    long double low = fmaxl(starts[out[j]] - j, 0), high = fminl(starts[out[j] + 1] - j, 1);
    REQUIRE(high > low - HAIR);
    return fmin(fmax((double)(low + (high - low) * wrs_rng_uniform(rng)), 0), 1);
}

/* The points are uniform, and so are the steps between them, modulo 1, if they are independent. */
static double stratified_p(sampler *scheme, const double *weights, size_t n, size_t k)
{
    const long double *starts = line_of(weights, n, k);
    size_t *out = ARRAY(size_t, k + 1);
    struct uniformity points = {0}, steps = {0}, firsts = {0};
    for (size_t repeat = 0; repeat <= 400000 / (n + 20 * k); repeat++) {
        resample(scheme, rng, weights, n, k, out);
        double before = 0;
        for (size_t j = 0; j < k; j++) {
            double point = point_in_unit(starts, out, j);
            uniformity_add(&points, point);
            uniformity_add(j ? &steps : &firsts, fmod(point - before + 1, 1));
            before = point;
        }
    }
    double p[] = {uniformity_p(&points), uniformity_p(&steps), uniformity_p(&firsts)};
    return least_p(p, COUNT(p));
}

/* Requires the sure copies, and moves the others to the front. Returns how many those are. */
static size_t remove_sure_copies(const long double *starts, size_t n, size_t k, size_t *out)
{
    size_t extra = 0;
    for (size_t i = 0, j = 0; i < n; i++) {
        for (size_t sure = (size_t)(starts[i + 1] - starts[i] + HAIR); sure > 0; sure--)
            REQUIRE(j < k && out[j++] == i);
        for (; j < k && out[j] == i; j++)
            out[extra++] = i;
    }
    return extra;
}

/* In random order, the other copies are independent draws from the fractions. */
static double residual_p(const double *weights, size_t n, size_t k)
{
    const long double *starts = line_of(weights, n, k);
    double *fractions = ARRAY(double, n);
    size_t *out = ARRAY(size_t, k + 1), extra = k;
    for (size_t i = 0; i < n; i++) {
        long double length = starts[i + 1] - starts[i];
        fractions[i] = fmax((double)(length - floorl(length + HAIR)), 0);
        extra -= (size_t)(length + HAIR);
    }
    struct transform *transform = transform_open(fractions, n, extra, true);
    for (size_t repeat = 0; repeat <= 200000 / (n + 10 * k); repeat++) {
        resample(wrs_resample_residual, rng, weights, n, k, out);
        REQUIRE(remove_sure_copies(starts, n, k, out) == extra);
        OK(wrs_shuffle(rng, out, extra, sizeof *out));
        transform_add(transform, out);
    }
    return transform_close(transform);
}

static const struct size {
    size_t n, k;
} cases[] = {{1, 3}, {5, 1}, {5, 7}, {70, 70}, {40, 1000}, {1100, 1100}, {1300, 15}, {6000, 80}};

START_TEST(schemes_follow_their_definitions)
{
    size_t n = cases[_i].n, k = cases[_i].k;
    double *weights = ARRAY(double, n);
    for (enum shape shape = EQUAL; shape < SHAPES; shape++) {
        fill_shape(shape, false, weights, n);
        FITS(stratified_p(wrs_resample_stratified, weights, n, k));
        FITS(residual_p(weights, n, k));
    }
}
END_TEST

START_TEST(the_test_tells_systematic_from_stratified)
{
    double weights[100];
    fill_shape(LINEAR_SHUFFLED, false, weights, COUNT(weights));
    REQUIRE(stratified_p(wrs_resample, weights, COUNT(weights), 50) < SIGNIFICANCE);
}
END_TEST

static const double scales[] = {1, DBL_TRUE_MIN, 0x1p1019};

START_TEST(scale_does_not_matter)
{
    const double s = scales[_i], weights[] = {11 * s, 0, 26 * s, -0.0, 3 * s, 19 * s};
    FITS(stratified_p(wrs_resample_stratified, weights, COUNT(weights), 10));
    FITS(residual_p(weights, COUNT(weights), 10));
}
END_TEST

START_TEST(a_whole_length_gets_no_residual_copy)
{
    enum {
        REPEATS = 10000
    };
    const double weights[] = {0.55, 0.3, 0.15};
    uint64_t sixes = 0;
    for (size_t repeat = 0, out[11]; repeat < REPEATS; repeat++) {
        size_t counts[3] = {0};
        resample(wrs_resample_residual, rng, weights, 3, 10, out);
        for (size_t j = 0; j < 10; j++)
            counts[out[j]]++;
        REQUIRE(counts[1] == 3 && (counts[0] == 5 || counts[0] == 6));
        sixes += counts[0] == 6;
    }
    FITS(proportion_p(sixes, REPEATS, 0.5));
}
END_TEST

START_TEST(equal_weights_give_each_item_once)
{
    enum {
        MOST = 1500
    };
    static double weights[MOST];
    static size_t out[MOST + 1];
    for (size_t n = 1; n < MOST; n += 1 + n / 50) {
        for (size_t i = 0; i < n; i++)
            weights[i] = 1 / (double)n;
        resample(_i ? wrs_resample_residual : wrs_resample_stratified, rng, weights, n, n, out);
        for (size_t i = 0; i < n; i++)
            REQUIRE(out[i] == i);
    }
}
END_TEST

/* Lengths of 1.9, 0.6, 2.3 and 1.2 leave two draws. The items lie together, or far apart. */
START_TEST(residual_draws_are_independent)
{
    const double lengths[] = {1.9, 0.6, 2.3, 1.2}, fractions[] = {0.9, 0.6, 0.3, 0.2};
    size_t apart = _i ? 300 : 1, n = 4 * apart, out[7];
    double *weights = ARRAY(double, n), chances[16];
    uint64_t counts[16] = {0};
    for (size_t i = 0; i < 4; i++)
        weights[i * apart] = lengths[i];
    const long double *starts = line_of(weights, n, 6);
    for (size_t repeat = 0; repeat < 8000; repeat++) {
        resample(wrs_resample_residual, rng, weights, n, 6, out);
        REQUIRE(remove_sure_copies(starts, n, 6, out) == 2);
        OK(wrs_shuffle(rng, out, 2, sizeof *out));
        counts[out[0] / apart * 4 + out[1] / apart]++;
    }
    for (size_t cell = 0; cell < 16; cell++)
        chances[cell] = fractions[cell / 4] * fractions[cell % 4] / 4;
    FITS(chi_square_p(counts, chances, 16));
}
END_TEST

/* Lengths that are whole but for rounding, ones that are lost in it, and arbitrary ones. */
START_TEST(no_bits_give_a_zero_weight_or_another_size)
{
    for (size_t n = 3; n < 1200; n += 1 + n / 20) {
        double *weights = ARRAY(double, n);
        for (size_t i = 1; i + 1 < n; i++)
            weights[i] = _i == 0 ? 0.1 : _i == 1 ? 1e-17 : arbitrary_weight();
        weights[1] = 0.1;
        const size_t ks[] = {1, 3 * (n - 2), 1 + (size_t)wrs_rng_below(rng, n)};
        size_t *out = ARRAY(size_t, 3 * n);
        for (size_t trial = 0; trial < 2 * COUNT(ks); trial++) {
            size_t k = ks[trial / 2];
            const long double *starts = line_of(weights, n, k);
            struct script script = {&(uint64_t){trial % 2 ? UINT64_MAX : 0}, 1, 2 * n, 0};
            resample(wrs_resample_stratified, scripted(&script), weights, n, k, out);
            for (size_t j = 0; j < k; j++)
                point_in_unit(starts, out, j);
            script.used = 0;
            resample(wrs_resample_residual, scripted(&script), weights, n, k, out);
            size_t *copies = ARRAY(size_t, n);
            for (size_t j = 0; j < k; j++)
                copies[out[j]]++;
            for (size_t i = 0; i < n; i++)
                REQUIRE((double)copies[i] + 1 + HAIR > starts[i + 1] - starts[i]);
        }
    }
}
END_TEST

static sampler *const schemes[] = {wrs_resample_stratified, wrs_resample_residual};

START_TEST(one_seed_gives_one_sample_on_every_instruction_set)
{
    enum {
        N = 3001
    };
    const struct wrs_kernels *isas[] = {&wrs_kernels_generic, wrs_kernels()};
    static double weights[N];
    static size_t outs[2][N + 1];
    for (enum shape shape = EQUAL; shape < SHAPES; shape++) {
        size_t k = shape % 2 ? N : 20;
        fill_shape(shape, false, weights, N);
        for (size_t i = 0; i < 2; i++) {
            wrs_kernels_in_use = isas[i];
            gsl_rng_set(wrs_rng_gsl(rng), 2);
            resample(schemes[_i], rng, weights, N, k, outs[i]);
        }
        REQUIRE(memcmp(outs[0], outs[1], k * sizeof **outs) == 0);
    }
}
END_TEST

START_TEST(resampling_refuses_bad_input_and_writes_nothing)
{
    sampler *scheme = schemes[_i];
    const double good[] = {1, 0}, zeros[] = {0, -0.0}, bad[] = {NAN, INFINITY, -1};
    size_t out[1] = {7};
    for (size_t i = 0; i < 2 * COUNT(bad); i++)
        REQUIRE(scheme(rng, (double[]){1, bad[i / 2]}, 2, i % 2, out) == WRS_EWEIGHT);
    REQUIRE(scheme(rng, zeros, 2, 1, out) == WRS_ETOOFEW);
    REQUIRE(scheme(rng, NULL, 0, 1, out) == WRS_ETOOFEW);
    REQUIRE(scheme(rng, good, 2, SIZE_MAX, out) == WRS_ENOMEM);
    REQUIRE(scheme(NULL, good, 2, 1, out) == WRS_EINVAL);
    REQUIRE(scheme(rng, NULL, 2, 1, out) == WRS_EINVAL);
    REQUIRE(scheme(rng, good, 2, 1, NULL) == WRS_EINVAL);
    OK(scheme(rng, zeros, 2, 0, NULL));
    OK(scheme(rng, NULL, 0, 0, NULL));
    REQUIRE(out[0] == 7);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(softmax_agrees_with_long_doubles, sizes);
    ADD(softmax_of_known_cases);
    ADD_EACH(softmax_works_in_place_and_without_outputs, sizes);
    ADD(softmax_refuses_bad_input_and_writes_nothing);
    ADD_EACH(schemes_follow_their_definitions, cases);
    ADD(the_test_tells_systematic_from_stratified);
    ADD_EACH(scale_does_not_matter, scales);
    ADD(a_whole_length_gets_no_residual_copy);
    tcase_add_loop_test(tests, equal_weights_give_each_item_once, 0, 2);
    tcase_add_loop_test(tests, residual_draws_are_independent, 0, 2);
    tcase_add_loop_test(tests, no_bits_give_a_zero_weight_or_another_size, 0, 3);
    ADD_EACH(one_seed_gives_one_sample_on_every_instruction_set, schemes);
    ADD_EACH(resampling_refuses_bad_input_and_writes_nothing, schemes);
}
