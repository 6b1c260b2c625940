/* What rows and groups refuse, and which failure they report. */
#include "batch/batches.h"

START_TEST(bad_arguments_are_refused)
{
    const double weights[] = {1, 2, 3, 4};
    const wrs_group group = {1, 2, 1};
    size_t out[2];
    for (enum form form = DOUBLES; form < FORMS; form++) {
        struct input input = input_as_is(form, weights, 4);
        const wrs_options bad[] = {with(WRS_ASCENDING | WRS_ANY_ORDER), with(32), {.size = 1}};
        for (size_t i = 0; i < COUNT(bad); i++)
            REQUIRE(rows_of(rng, input, 2, 2, 2, 1, out, bad[i]) == WRS_EINVAL &&
                    groups_of(rng, input, &group, 1, out, bad[i]) == WRS_EINVAL);
        REQUIRE(rows_of(NULL, input, 2, 2, 2, 1, out, with(0)) == WRS_EINVAL &&
                rows_of(rng, input, 2, 2, 2, 1, NULL, with(0)) == WRS_EINVAL);
        REQUIRE(groups_of(NULL, input, &group, 1, out, with(0)) == WRS_EINVAL &&
                groups_of(rng, input, NULL, 1, out, with(0)) == WRS_EINVAL &&
                groups_of(rng, input, &group, 1, NULL, with(0)) == WRS_EINVAL);
        const wrs_group past[] = {
            {0, 5, 1}, {4, 1, 0}, {5, 0, 0}, {2, SIZE_MAX, 1}, {SIZE_MAX, 2, 1}};
        for (size_t i = 0; i < COUNT(past); i++)
            REQUIRE(groups_of(rng, input, &past[i], 1, out, with(WRS_AT_MOST)) == WRS_EINVAL);
    }
}
END_TEST

START_TEST(sizes_that_overflow_are_refused)
{
    const double weights[] = {1, 2, 3, 4};
    const size_t half = SIZE_MAX / 2 + 1;
    const wrs_group two[] = {{0, 4, half}, {0, 4, half}};
    size_t out[4];
    for (enum form form = DOUBLES; form < FORMS; form++)
        for (size_t set = 0; set < FLAG_SETS; set++) {
            struct input input = input_as_is(form, weights, 4);
            wrs_options options = with(flag_set(set));
            REQUIRE(rows_of(rng, input, half, 4, 0, 2, out, options) == WRS_EINVAL);
            REQUIRE(rows_of(rng, input, half, 4, 0, 1, out, options) == WRS_EINVAL);
            REQUIRE(rows_of(rng, input, 2, 4, 0, half, out, options) == WRS_EINVAL);
            REQUIRE(rows_of(rng, input, 3, 1, half, 1, out, options) == WRS_EINVAL);
            REQUIRE(rows_of(rng, input, 2, 4, SIZE_MAX - 1, 1, out, options) == WRS_EINVAL);
            REQUIRE(groups_of(rng, input, two, 2, out, options) == WRS_EINVAL);

            /* No array is so long, but a shortage needs none. */
            wrs_status status =
                options.flags & (WRS_REPLACE | WRS_AT_MOST) ? WRS_EINVAL : WRS_ETOOFEW;
            REQUIRE(rows_of(rng, input, 1, 4, 4, SIZE_MAX, out, options) == status);
            REQUIRE(rows_of(rng, input, 9, 4, 0, SIZE_MAX / 9, out, options) == status);
            REQUIRE(groups_of(rng, input, two, 1, out, options) == status);
        }
}
END_TEST

START_TEST(empty_requests_succeed)
{
    const double weights[] = {1, 2};
    const wrs_group empty[] = {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}};
    size_t out[3];
    OK(wrs_sample_rows(rng, NULL, 0, 0, 0, 0, NULL, NULL));
    OK(wrs_sample_groups(rng, NULL, 0, NULL, 0, NULL, NULL));
    for (enum form form = DOUBLES; form < FORMS; form++) {
        struct input input = input_as_is(form, weights, 2);
        OK(rows_of(rng, input, 0, 50, 0, 100, NULL, with(0)));
        OK(rows_of(rng, input, 0, 50, 50, 1, NULL, with(0)));
        OK(rows_of(rng, input, SIZE_MAX, 2, 0, 0, NULL, with(0)));
        OK(groups_of(rng, input, empty, 3, NULL, with(0)));
        for (size_t stride = 0; stride < 2; stride++)
            for (unsigned flags = 0; flags <= WRS_REPLACE; flags++) {
                REQUIRE(rows_of(rng, input, 3, 0, stride, 1, out, with(flags)) == WRS_ETOOFEW);
                memset(out, 0, sizeof out);
                OK(rows_of(rng, input, 3, 0, stride, 1, out, with(flags | WRS_AT_MOST)));
                REQUIRE(out[0] == WRS_NONE && out[1] == WRS_NONE && out[2] == WRS_NONE);
            }
    }
}
END_TEST

static const size_t lengths[] = {1, 3, 8, 13, 64, 127, 300};

/* In every lane and at every place of a row, whatever k is. */
START_TEST(every_weight_is_checked)
{
    enum {
        ROWS = 11
    };
    const double bad[] = {NAN, INFINITY, -NAN, -1, -FLT_TRUE_MIN, -INFINITY};
    size_t n = lengths[_i], *out = ARRAY(size_t, ROWS * n), ks[] = {0, 1, n / 5, n};
    double *values = ARRAY(double, ROWS *n);
    fill_shape(LINEAR_SHUFFLED, true, values, ROWS * n);
    for (enum form form = DOUBLES; form < NO_WEIGHTS; form++)
        for (size_t trial = 0; trial < n + ROWS; trial++) {
            size_t row = trial % ROWS, at = row * n + trial % n;
            double good = values[at];
            values[at] = bad[wrs_rng_below(rng, is_logs(form) ? 3 : COUNT(bad))];
            struct input input = input_as_is(form, values, ROWS * n),
                         one = input_as_is(form, values + row * n, n);
            for (size_t i = 0; i < COUNT(ks); i++) {
                wrs_options options = with(flag_set((size_t)wrs_rng_below(rng, FLAG_SETS)));
                REQUIRE(rows_of(rng, input, ROWS, n, n, ks[i], out, options) == WRS_EWEIGHT);
                REQUIRE(rows_of(rng, one, ROWS, n, 0, ks[i], out, options) == WRS_EWEIGHT);
            }
            values[at] = good;
        }
}
END_TEST

enum {
    N = 4000,
    ZEROS = 1000, /* from here to 1300 */
    INVALID = 2000
};

static wrs_group failing_group(wrs_status status)
{
    size_t n = 1 + (size_t)wrs_rng_below(rng, (uint64_t)2 << wrs_rng_below(rng, 8)),
           k = 1 + (size_t)wrs_rng_below(rng, 2);
    return (wrs_group){status == WRS_EINVAL ? N : status == WRS_ETOOFEW ? ZEROS : INVALID, n, k};
}

/* Two groups fail in different ways: side by side, some strips apart, or chunks apart. */
START_TEST(the_first_group_that_fails_gives_the_status)
{
    const wrs_status ways[] = {WRS_EINVAL, WRS_EWEIGHT, WRS_ETOOFEW};
    size_t count = _i ? 20000 : 40, *out = ARRAY(size_t, 2 * count);
    double weights[N];
    for (size_t i = 0; i < N; i++)
        weights[i] = i == INVALID ? (double)NAN : i - ZEROS >= 300;
    wrs_group *groups = ARRAY(wrs_group, count);
    for (size_t i = 0; i < count; i++)
        groups[i] = (wrs_group){i % 500, 2 + i * i % 199, 1 + i % 2};
    for (size_t trial = 0; trial < (_i ? 60 : 3000); trial++) {
        uint64_t at[2], way[2];
        OK(wrs_choose(rng, count, 2, at, WRS_ASCENDING));
        OK(wrs_choose(rng, COUNT(ways), 2, way, 0));
        wrs_group good[] = {groups[at[0]], groups[at[1]]};
        for (size_t i = 0; i < 2; i++)
            groups[at[i]] = failing_group(ways[way[i]]);
        wrs_options options = with(0);
        options.threads = (unsigned)_i;
        REQUIRE(wrs_sample_groups(rng, weights, N, groups, count, out, &options) == ways[way[0]]);
        for (size_t i = 0; i < 2; i++)
            groups[at[i]] = good[i];
    }
}
END_TEST

/* A second thread starts halfway, and so meets the later failure first. */
START_TEST(the_first_row_that_fails_gives_the_status)
{
    enum {
        ROWS = 200000,
        EACH = 4
    };
    double *weights = ARRAY(double, (size_t)ROWS *EACH);
    size_t *out = ARRAY(size_t, ROWS);
    for (size_t row = 0; row < ROWS; row++)
        weights[row * EACH] = 1;
    for (size_t trial = 0; trial < 12; trial++) {
        size_t first = ROWS / 2 - 10000, second = trial % 3 ? ROWS / 2 + 5000 * trial : first + 1;
        weights[first * EACH] = trial % 2 ? 0 : -1;
        weights[second * EACH] = trial % 2 ? -1 : 0;
        wrs_options options = with(0);
        options.threads = (unsigned)_i;
        ck_assert_int_eq(wrs_sample_rows(rng, weights, ROWS, EACH, EACH, 1, out, &options),
                         trial % 2 ? WRS_ETOOFEW : WRS_EWEIGHT);
        weights[second * EACH] = 1;
    }
}
END_TEST

/* Arbitrary weights, sizes and flags: the status is that of a loop over wrs_sample_with. */
START_TEST(any_batch_ends_as_a_loop_would)
{
    enum {
        MOST = 300,
        GROUPS = 12
    };
    double weights[MOST];
    wrs_group groups[GROUPS];
    size_t *out = ARRAY(size_t, (size_t)GROUPS * (MOST + 1)), succeeded = 0;
    for (size_t trial = 0; trial < 3000; trial++) {
        for (size_t i = 0; i < MOST; i++)
            weights[i] = trial % 5 == 0 && wrs_rng_below(rng, 8) ? 0 : arbitrary_weight();
        wrs_options options = with(flag_set(trial % FLAG_SETS));
        size_t count = 1 + (size_t)wrs_rng_below(rng, GROUPS);
        bool repeats = wrs_rng_below(rng, 2);
        wrs_status expected = WRS_OK;
        for (size_t i = 0; i < count; i++) {
            size_t n = (size_t)wrs_rng_below(rng, MOST >> wrs_rng_below(rng, 7));
            wrs_group group = {(size_t)wrs_rng_below(rng, MOST - n), n,
                               (size_t)wrs_rng_below(rng, n + 2) >> wrs_rng_below(rng, 5)};
            group = groups[i] = repeats && i > 0 ? groups[0] : group;
            if (expected == WRS_OK)
                expected =
                    wrs_sample_with(rng, weights + group.first, group.n, group.k, out, &options);
        }
        const double *from = weights + (repeats ? groups[0].first : 0);
        REQUIRE(expected ==
                (repeats
                     ? wrs_sample_rows(rng, from, count, groups[0].n, 0, groups[0].k, out, &options)
                     : wrs_sample_groups(rng, from, MOST, groups, count, out, &options)));
        succeeded += expected == WRS_OK;
        for (size_t i = 0, at = 0; expected == WRS_OK && i < count; at += groups[i++].k) {
            groups[i].first *= !repeats;
            require_valid((struct samples){from, groups[i], options.flags, out + at, 1, 0});
        }
    }
    REQUIRE(succeeded > 1500 && succeeded < 2900);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(bad_arguments_are_refused);
    ADD(sizes_that_overflow_are_refused);
    ADD(empty_requests_succeed);
    ADD_EACH(every_weight_is_checked, lengths);
    tcase_add_loop_test(tests, the_first_group_that_fails_gives_the_status, 0, 4);
    tcase_add_loop_test(tests, the_first_row_that_fails_gives_the_status, 1, 5);
    ADD(any_batch_ends_as_a_loop_would);
}
