/* A sample from each group of one array. */
#include "batch/batches.h"
#include "support/pages.h"

/* Samples a list of groups `rounds` times over in one call, and tests each group's law. */
static void require_groups(struct input input, const double *weights, const wrs_group *kinds,
                           size_t count, size_t rounds, unsigned flags)
{
    wrs_group *groups = ARRAY(wrs_group, rounds * count);
    size_t places = 0;
    for (size_t i = 0; i < rounds * count; i++)
        groups[i] = kinds[i % count];
    for (size_t i = 0; i < count; i++)
        places += kinds[i].k;
    size_t *out = ARRAY(size_t, rounds * places);
    OK(groups_of(rng, input, groups, rounds * count, out, with(flags)));
    for (size_t i = 0; i < count; out += kinds[i++].k)
        require_law((struct samples){weights, kinds[i], flags, out, rounds, places});
}

enum {
    N = 1000
};

/* Groups of unlike n and k share a strip. They overlap, and come in no order. */
static const wrs_group mixed[] = {
    {995, 5, 1}, {0, 7, 2},     {3, 8, 5},   {N, 0, 0},   {40, 6, 3},   {500, 1, 1},
    {7, 3, 1},   {90, 20, 4},   {91, 31, 9}, {600, 9, 0}, {200, 70, 1}, {210, 120, 1},
    {5, 100, 3}, {700, 65, 20}, {1, 300, 2}, {0, N, 1},   {17, 2, 2},   {800, 36, 34}};

START_TEST(each_group_has_its_law)
{
    double weights[N];
    fill_shape(LOG_NORMAL, true, weights, N);
    struct input input = input_of((enum form)_i, weights, N);
    for (size_t set = 0; set < FLAG_SETS; set++)
        require_groups(input, weights, mixed, COUNT(mixed), set < 2 ? 4000 : 500, flag_set(set));
}
END_TEST

/* One weight in ten is positive. */
static const wrs_group wanting[] = {{0, 0, 3},    {9, 1, 2},   {20, 4, 10},  {30, 25, 10},
                                    {1, 60, 1},   {5, 90, 40}, {300, 3, 1},  {100, 128, 130},
                                    {0, 400, 45}, {N, 0, 1},   {64, 12, 12}, {400, 30, 33}};

START_TEST(at_most_draws_what_there_is)
{
    double weights[N];
    fill_shape(MOSTLY_ZERO, true, weights, N);
    struct input input = input_of((enum form)_i, weights, N);
    for (size_t set = EXACT_FLAG_SETS; set < FLAG_SETS; set++)
        require_groups(input, weights, wanting, COUNT(wanting), 300, flag_set(set));
}
END_TEST

START_TEST(edges_of_weight_zero_never_fill_a_fan_out)
{
    const double weights[] = {0, 2, 0, 1};
    size_t out[3];
    wrs_options options = with(WRS_AT_MOST | WRS_ASCENDING);
    OK(wrs_sample_groups(rng, weights, 4, &(wrs_group){0, 4, 3}, 1, out, &options));
    REQUIRE(out[0] == 1 && out[1] == 3 && out[2] == WRS_NONE);
}
END_TEST

/* These need no draws, but are checked as any other. */
START_TEST(groups_that_are_wanted_whole_are_checked)
{
    enum form form = (enum form)_i;
    const double bad[] = {NAN, INFINITY, is_logs(form) ? (double)NAN : -1};
    double values[] = {1, 2, is_logs(form) ? -HUGE_VAL : -0.0, 4};
    size_t out[5];
    wrs_group group = {0, 4, 4};
    ck_assert_int_eq(
        groups_of(rng, input_as_is(form, values, 4), &group, 1, out, with(WRS_ANY_ORDER)),
        WRS_ETOOFEW);
    for (size_t i = 0; i < 4 * COUNT(bad); i++) {
        double kept = values[i % 4];
        values[i % 4] = bad[i / 4];
        ck_assert_int_eq(groups_of(rng, input_as_is(form, values, 4), &group, 1, out,
                                   with(WRS_ANY_ORDER | WRS_AT_MOST)),
                         WRS_EWEIGHT);
        values[i % 4] = kept;
    }
}
END_TEST

/* Such a group has the threads to itself, between the small ones. */
START_TEST(giants_lie_among_small_groups)
{
    enum {
        GIANT = 2200000,
        PERIOD = 1000
    };
    static const wrs_group kinds[] = {{7, GIANT, 3000}, {GIANT, 7, 3}, {0, 200, 50},
                                      {3, GIANT, 1},    {1, GIANT, 0}, {50, 4, 1}};
    double *weights = ARRAY(double, GIANT + 7);
    for (size_t i = 0; i < GIANT + 7; i++)
        weights[i] = (double)(i % PERIOD + 1);
    struct input input = input_of((enum form)_i, weights, GIANT + 7);
    size_t *out = ARRAY(size_t, 3054 + 1);
    OK(groups_of(rng, input, kinds, COUNT(kinds), out, with(0)));
    struct uniformity values = {0};
    for (size_t j = 0; j < kinds[0].k; j++) {
        double place = (double)(out[j] % PERIOD), weight = weights[out[j]];
        double before = _i == NO_WEIGHTS ? place : place * (place + 1) / 2;
        uniformity_add(&values, (before + weight * wrs_rng_uniform(rng)) /
                                    (_i == NO_WEIGHTS ? PERIOD : PERIOD * (PERIOD + 1) / 2.0));
    }
    FITS(uniformity_p(&values)); /* a few among thousands are as good as independent */
    for (size_t i = 0; i < COUNT(kinds); out += kinds[i++].k)
        require_valid((struct samples){weights, kinds[i], 0, out, 1, 0});
}
END_TEST

/* Indices with the bits of infinities, NaNs and negative doubles. */
START_TEST(equal_weights_may_lie_at_any_index)
{
    enum {
        ROUNDS = 300
    };
    const size_t firsts[] = {SIZE_MAX / 2 - SIZE_MAX / 4096 - 20, SIZE_MAX / 2 - 20, SIZE_MAX - 50};
    const size_t ks[] = {1, 5, 20, 40, 60};
    double ones[50];
    wrs_group groups[ROUNDS];
    size_t *out = ARRAY(size_t, (size_t)ROUNDS * 60);
    fill_shape(EQUAL, false, ones, COUNT(ones));
    for (size_t i = 0; i < COUNT(firsts) * COUNT(ks); i++) {
        wrs_group group = {firsts[i / COUNT(ks)], COUNT(ones), ks[i % COUNT(ks)]};
        wrs_options options = with(flag_set(EXACT_FLAG_SETS + (size_t)_i));
        for (size_t round = 0; round < ROUNDS; round++)
            groups[round] = group;
        OK(wrs_sample_groups(rng, NULL, SIZE_MAX, groups, ROUNDS, out, &options));
        for (size_t j = 0; j < ROUNDS * group.k; j++)
            out[j] -= out[j] == WRS_NONE ? 0 : group.first;
        require_law(
            (struct samples){ones, {0, group.n, group.k}, options.flags, out, ROUNDS, group.k});
    }
}
END_TEST

/* Groups and rows start and end at pages that cannot be read. */
START_TEST(nothing_outside_is_read)
{
    enum {
        PIECE = 1 << 16, /* a whole number of pages on any system */
        LONGEST = 600
    };
    enum form form = (enum form)_i;
    size_t each = PIECE / (is_floats(form) ? sizeof(float) : sizeof(double)), out[2 * LONGEST];
    double *weights = ARRAY(double, 5 * each);
    fill_shape(LINEAR_UP, true, weights, 5 * each);
    struct input input = input_of(form, weights, 5 * each);
    char *memory = pages_new((size_t)5 * PIECE);
    REQUIRE(memory);
    input.data = memcpy(memory, input.data, (size_t)5 * PIECE);
    for (size_t piece = 0; piece < 5; piece += 2)
        REQUIRE(pages_forbid(memory + piece * PIECE, PIECE));

    for (size_t n = 0; n <= LONGEST; n += n < 140 ? 1 : 23)
        for (size_t turn = 0; turn < 8; turn++) {
            size_t ks[] = {0, 1, n / 4, n}, k = ks[turn / 2];
            unsigned flags = WRS_AT_MOST | flag_set(turn % 2);
            wrs_group groups[] = {{each, n, k}, {2 * each - n, n, k}};
            OK(groups_of(rng, input, groups, 2, out, with(flags)));
            require_valid((struct samples){weights, groups[1], flags, out + k, 1, 0});
            struct input last = {form, n, memory + (2 * each - n) * (PIECE / each)};
            OK(rows_of(rng, last, 2, n, each + n, k, out, with(flags)));
            struct input overlapping = {form, n, memory + (2 * each - n - 7) * (PIECE / each)};
            OK(rows_of(rng, overlapping, 8, n, 1, k > 0, out, with(flags)));
            OK(rows_of(rng, last, 8, n, 0, k / 4, out, with(flags)));
        }
    REQUIRE(pages_free(memory, (size_t)5 * PIECE));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_group_has_its_law, 0, FORMS);
    tcase_add_loop_test(tests, at_most_draws_what_there_is, 0, FORMS);
    tcase_add_loop_test(tests, groups_that_are_wanted_whole_are_checked, 0, NO_WEIGHTS);
    ADD(edges_of_weight_zero_never_fill_a_fan_out);
    tcase_add_loop_test(tests, giants_lie_among_small_groups, 0, FORMS);
    tcase_add_loop_test(tests, equal_weights_may_lie_at_any_index, 0, EXACT_FLAG_SETS);
    tcase_add_loop_test(tests, nothing_outside_is_read, 0, NO_WEIGHTS);
}
