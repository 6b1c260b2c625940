/* The kernels that read log-weights, as doubles and as floats, against their definitions. */
#include "kernels/kernels.h"
#include "support/harness.h"

#define LONGEST 1200
#define ROOM (LONGEST + WRS_BLOCK)
#define SAME(a, b, count) REQUIRE(memcmp((void *)(a), (void *)(b), (count) * sizeof *(a)) == 0)

static const struct wrs_kernels *const portable = &wrs_kernels_generic;

struct logs {
    double *wide;
    float *narrow;
    const void *data;
};

/* Ordinary logits, any values, values whose sums overflow either way, or nothing but masks and
 * zeros. The input ends where its memory does. */
static struct logs logs_of(size_t n, bool floats, uint64_t kind)
{
    struct logs logs = {ARRAY(double, n), ARRAY(float, n), NULL};
    const double most = floats ? (double)FLT_MAX : DBL_MAX;
    for (size_t i = 0; i < n; i++) {
        double u = 2 * wrs_rng_uniform(rng) - 1;
        double l = kind == 0   ? 30 * u
                   : kind == 1 ? copysign(fmin(arbitrary_weight(), most), u)
                   : kind == 2 ? most * u
                   : u < 0.97  ? -HUGE_VAL
                               : -0.0;
        logs.narrow[i] = floats ? (float)l : 0;
        logs.wide[i] = floats ? (double)logs.narrow[i] : l;
    }
    logs.data = floats ? (void *)logs.narrow : logs.wide;
    return logs;
}

START_TEST(peaks_are_the_maxima_of_blocks)
{
    for (size_t n = 1; n <= LONGEST; n++) {
        struct logs logs = logs_of(n, _i, wrs_rng_below(rng, 4));
        double *peaks = ARRAY(double, wrs_divide_up(n, WRS_BLOCK)), highest = -HUGE_VAL;
        double top = top_of(logs.data, _i, n, peaks);
        for (size_t first = 0; first < n; first += WRS_BLOCK) {
            double peak = -HUGE_VAL;
            for (size_t i = first; i < wrs_min(n, first + WRS_BLOCK); i++)
                peak = fmax(peak, logs.wide[i] + 0.0);
            REQUIRE(wrs_bits(peaks[first / WRS_BLOCK]) == wrs_bits(peak));
            highest = fmax(highest, peak);
        }
        REQUIRE(wrs_bits(top) == wrs_bits(highest));
    }
}
END_TEST

START_TEST(a_bad_log_is_seen_at_every_place)
{
    const float bad[] = {NAN, -NAN, INFINITY};
    for (uint64_t kind = 0; kind < 4; kind++) {
        struct logs logs = logs_of(LONGEST, _i, kind);
        for (size_t j = 0; j < LONGEST * COUNT(bad); j++) {
            size_t i = j / COUNT(bad);
            logs.wide[i] = logs.narrow[i] = bad[j % COUNT(bad)];
            REQUIRE(!wrs_kernels()->top_log(logs.data, _i, LONGEST, NULL, &(double){0}));
            logs.wide[i] = logs.narrow[i] = kind % 2 ? -INFINITY : 1;
        }
    }
}
END_TEST

START_TEST(what_lies_above_is_listed)
{
    for (size_t n = 1; n <= WRS_TILE; n++) {
        struct logs logs = logs_of(n, _i, wrs_rng_below(rng, 4));
        uint16_t *list = ARRAY(uint16_t, (wrs_divide_up(n, WRS_STRIP) + 1) * WRS_STRIP);
        double floor = n % 3 == 0   ? -HUGE_VAL
                       : n % 3 == 1 ? logs.wide[n / 2]
                                    : nextafter(logs.wide[n / 2], -HUGE_VAL);
        size_t found = wrs_kernels()->list_above(logs.data, _i, n, floor, 5, list), right = 0;
        for (size_t i = 0; i < n; i++)
            if (logs.wide[i] > floor)
                REQUIRE(right < found && list[right++] == 5 + i);
        REQUIRE(found == right);
    }
}
END_TEST

static bool is_weight_at(double weight, long double depth)
{
    if (depth < -WRS_LOG_DEPTH + 1e-9)
        return weight == 0 || depth > -WRS_LOG_DEPTH - 1e-9;
    return fabsl(weight / ldexpl(expl(depth), WRS_LOG_TOP) - 1) < 3e-14 + 5e-16 * fabsl(depth);
}

START_TEST(weights_are_exponentials_at_any_temperature)
{
    double weights[2][ROOM], bounds[ROOM];
    for (size_t n = 1; n <= 300; n++) {
        struct logs logs = logs_of(n, _i, n % 2 ? 0 : wrs_rng_below(rng, 3));
        double top = top_of(logs.data, _i, n, NULL);
        /* A deep sample is seen from below its top. */
        double seen_from = n % 2 ? top - 54 : top;
        wrs_kernels()->exps(logs.data, _i, n, seen_from, weights[0]);
        portable->exps(logs.wide, false, n, seen_from, weights[1]);
        SAME(weights[0], weights[1], n);
        wrs_kernels()->exp_bounds(logs.data, _i, n, seen_from, bounds);
        for (size_t i = 0; i < n; i++)
            REQUIRE(is_weight_at(weights[0][i], (long double)logs.wide[i] - seen_from) &&
                    bounds[i] >= weights[0][i] && bounds[i] <= DBL_MAX);

        struct wrs_tempering by = {top, exp2((n % 3 ? 6 : 200) * (2 * wrs_rng_uniform(rng) - 1)),
                                   n % 5 ? -HUGE_VAL : logs.wide[0]};
        wrs_kernels()->tempered(logs.data, _i, n, by, weights[0]);
        portable->tempered(logs.wide, false, n, by, weights[1]);
        SAME(weights[0], weights[1], n);
        for (size_t i = 0; i < n; i++)
            REQUIRE(logs.wide[i] < by.floor
                        ? weights[0][i] == 0
                        : is_weight_at(weights[0][i], ((long double)logs.wide[i] - top) * by.rate));
    }
}
END_TEST

START_TEST(masses_are_within_their_bounds)
{
    double weights[ROOM], peaks[ROOM / WRS_BLOCK], sums[2][2];
    for (size_t n = 1; n <= LONGEST; n += 7) {
        struct logs logs = logs_of(n, true, 0);
        double top = top_of(logs.data, true, n, peaks), rate = exp2(8 * wrs_rng_uniform(rng) - 6);
        double sum = 0, squares = 0, mass = 0;
        for (size_t i = 0; i < n; i++) {
            sum += exp(logs.wide[i] - top);
            squares += exp(2 * (logs.wide[i] - top));
            mass += logs.wide[i] > logs.wide[0] ? exp((logs.wide[i] - top) * rate) : 0;
        }
        double rough = wrs_kernels()->rough_mass(logs.narrow, n, peaks, top, rate, logs.narrow[0]);
        REQUIRE(rough >= 0.999 * mass && rough <= 1.07 * mass);
        wrs_kernels()->exps(logs.data, true, n, top, weights);
        wrs_kernels()->moments(weights, n, sums[0]);
        portable->moments(weights, n, sums[1]);
        SAME(sums[0], sums[1], 2);
        REQUIRE(fabs(sums[0][0] / sum - 1) < 1e-13 && fabs(sums[0][1] / squares - 1) < 1e-13);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, peaks_are_the_maxima_of_blocks, 0, 2);
    tcase_add_loop_test(tests, a_bad_log_is_seen_at_every_place, 0, 2);
    tcase_add_loop_test(tests, what_lies_above_is_listed, 0, 2);
    tcase_add_loop_test(tests, weights_are_exponentials_at_any_temperature, 0, 2);
    ADD(masses_are_within_their_bounds);
}
