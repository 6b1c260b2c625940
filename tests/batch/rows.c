/* The distribution of a sample from each row. */
#include "batch/batches.h"

/* Rows of a few kinds take turns, so each kind meets every lane and every other kind. The last
 * strip of rows is not full. */
#define KINDS ((size_t)5)
#define ROWS (9 * KINDS)
/* Places between two rows, which hold NaN. */
#define GAP 3
/* What a test of one law may take. */
#define MOST_DRAWS 3000
#define MOST_READ 1000000

static const enum shape shapes[KINDS] = {LINEAR_UP, LINEAR_DOWN, ZIPF, LOG_NORMAL,
                                         GEOMETRIC_SHUFFLED};

/* Either side of each change of method, among others. */
static const struct size {
    size_t n, k;
} sizes[] = {{1, 1},    {2, 2},   {4, 1},   {5, 3},      {8, 8},     {9, 2},   {16, 1},
             {17, 16},  {32, 32}, {33, 6},  {33, 7},     {40, 33},   {64, 16}, {65, 16},
             {100, 10}, {128, 1}, {128, 8}, {128, 9},    {128, 128}, {129, 1}, {129, 100},
             {255, 1},  {256, 1}, {257, 1}, {1000, 100}, {5000, 3}};

static double *matrix_of(const double *kinds, size_t n)
{
    double *matrix = ARRAY(double, ROWS *(n + GAP));
    for (size_t row = 0; row < ROWS; row++)
        for (size_t i = 0; i < n + GAP; i++)
            matrix[row * (n + GAP) + i] = i < n ? kinds[row % KINDS * n + i] : (double)NAN;
    return matrix;
}

/* `matrix` holds the weights that the input stands for. */
static void require_rows(struct input input, const double *matrix, struct size size, unsigned flags)
{
    size_t n = size.n, k = size.k, calls = MOST_DRAWS / k;
    calls = 1 + (calls * n > MOST_READ ? MOST_READ / n : calls) / (ROWS / KINDS);
    size_t *out = ARRAY(size_t, calls * ROWS * k);
    for (size_t call = 0; call < calls; call++)
        OK(rows_of(rng, input, ROWS, n, n + GAP, k, out + call * ROWS * k, with(flags)));
    for (size_t kind = 0; kind < KINDS; kind++)
        require_law((struct samples){matrix + kind * (n + GAP),
                                     {0, n, k},
                                     flags,
                                     out + kind * k,
                                     calls * ROWS / KINDS,
                                     KINDS * k});
}

static void require_kinds(enum form form, const double *kinds, struct size size, unsigned flags)
{
    double *matrix = matrix_of(kinds, size.n);
    require_rows(input_of(form, matrix, ROWS * (size.n + GAP)), matrix, size, flags);
}

static double *shaped_kinds(struct size size)
{
    double *kinds = ARRAY(double, KINDS *size.n);
    for (size_t kind = 0; kind < KINDS; kind++)
        fill_for(size.k, shapes[kind], kinds + kind * size.n, size.n);
    return kinds;
}

START_TEST(each_row_has_its_law)
{
    for (enum form form = DOUBLES; form < FORMS; form++) {
        require_kinds(form, shaped_kinds(sizes[_i]), sizes[_i], 0);
        require_kinds(form, shaped_kinds(sizes[_i]), sizes[_i], WRS_REPLACE);
    }
}
END_TEST

static const struct size some_sizes[] = {{6, 1}, {6, 4}, {21, 5}, {50, 20}, {200, 40}};

START_TEST(every_flag_works_in_every_form)
{
    for (enum form form = DOUBLES; form < FORMS; form++)
        for (size_t set = 2; set < FLAG_SETS; set++)
            require_kinds(form, shaped_kinds(some_sizes[_i]), some_sizes[_i], flag_set(set));
}
END_TEST

/* Rows with 0, 1, k - 1, k and n positive weights. */
START_TEST(at_most_draws_what_there_is)
{
    size_t n = some_sizes[_i].n, k = some_sizes[_i].k, positive[KINDS] = {0, 1, k - 1, k, n};
    double *kinds = ARRAY(double, KINDS *n);
    for (size_t kind = 0; kind < KINDS; kind++) {
        for (size_t i = 0; i < n; i++)
            kinds[kind * n + i] = i < positive[kind] ? (double)i + 1 : i % 2 ? 0.0 : -0.0;
        OK(wrs_shuffle(rng, kinds + kind * n, n, sizeof *kinds));
    }
    for (enum form form = DOUBLES; form < FORMS; form++)
        for (size_t set = EXACT_FLAG_SETS; set < FLAG_SETS; set++)
            require_kinds(form, kinds, (struct size){n, set % 4 < 2 ? k : n + 3}, flag_set(set));
}
END_TEST

START_TEST(zero_weights_never_pad_a_short_row)
{
    const double weights[] = {1, 2, 3, 0, 5, 0};
    size_t out[4];
    wrs_options at_most = with(WRS_AT_MOST);
    ck_assert_int_eq(wrs_sample_rows(rng, weights, 2, 3, 3, 2, out, NULL), WRS_ETOOFEW);
    OK(wrs_sample_rows(rng, weights, 2, 3, 3, 2, out, &at_most));
    require_sample(weights, 3, 2, out);
    REQUIRE(out[2] == 1 && out[3] == WRS_NONE);
}
END_TEST

START_TEST(a_bad_weight_is_seen_in_any_row_of_one_draw)
{
    enum {
        N = 7,
        MANY = 16
    };
    enum form form = (enum form)_i;
    const double bad[] = {NAN, -NAN, INFINITY, is_logs(form) ? (double)NAN : -1e-30};
    double values[MANY * N];
    size_t out[MANY];
    for (size_t at = 0; at < COUNT(bad) * COUNT(values); at++) {
        fill_shape(LINEAR_UP, true, values, COUNT(values));
        values[at % COUNT(values)] = bad[at / COUNT(values)];
        REQUIRE(rows_of(rng, input_as_is(form, values, COUNT(values)), MANY, N, N, 1, out,
                        with(0)) == WRS_EWEIGHT);
    }
}
END_TEST

/* Whole samples are counted, which sees how one draw depends on another. */
START_TEST(short_rows_give_every_sequence_its_chance)
{
    enum {
        MANY = 100000
    };
    static const struct size tiny[] = {{3, 1}, {3, 2}, {4, 3}, {5, 5}, {9, 2}, {12, 3}};
    size_t *out = ARRAY(size_t, (size_t)5 * MANY);
    for (size_t i = 0; i < COUNT(tiny); i++) {
        size_t n = tiny[i].n, k = tiny[i].k;
        double *weights = ARRAY(double, MANY *n);
        for (size_t at = 0; at < MANY * n; at++)
            weights[at] = (double)(at % n + 1);
        OK(rows_of(rng, input_of((enum form)_i, weights, MANY * n), MANY, n, n, k, out, with(0)));
        struct sequences sequences = sequences_open(weights, n, k);
        for (size_t row = 0; row < MANY; row++)
            sequences_add(&sequences, out + row * k);
        FITS(sequences_close(&sequences));
    }
}
END_TEST

/* The sum of the second kind overflows, and the third is subnormal. */
START_TEST(rows_of_any_scale_lie_side_by_side)
{
    size_t n = some_sizes[_i].n;
    const double doubles[KINDS] = {1e300, DBL_MAX / (double)(n + 1), DBL_TRUE_MIN, 1, 1e-310},
                 floats[KINDS] = {1e30, (double)FLT_MAX / (double)(n + 1), FLT_TRUE_MIN, 1, 1e-41};
    double *kinds = ARRAY(double, KINDS *n);
    for (enum form form = DOUBLES; form <= FLOATS; form++) {
        for (size_t at = 0; at < KINDS * n; at++)
            kinds[at] = (double)(at % n + 1) * (form == FLOATS ? floats : doubles)[at / n];
        require_kinds(form, kinds, some_sizes[_i], 0);
        require_kinds(form, kinds, some_sizes[_i], WRS_REPLACE);
    }
}
END_TEST

START_TEST(light_items_keep_their_odds_after_a_heavy_one)
{
    size_t n = some_sizes[_i].n;
    const double light[KINDS] = {1e-300, DBL_TRUE_MIN, 1, 1e280, 1e-310};
    double *kinds = ARRAY(double, KINDS *n);
    for (size_t at = 0; at < KINDS * n; at++)
        kinds[at] = at % n == at / n ? 1e300 : (double)(at % n + 1) * light[at / n];
    require_kinds(DOUBLES, kinds, some_sizes[_i], 0);
}
END_TEST

static const struct gulf {
    enum form form;
    double heavy;
    size_t n, stride;
} gulfs[] = {{DOUBLES, DBL_MAX, 4, 4}, {DOUBLES, DBL_MAX, 8, 8},  {DOUBLES, DBL_MAX, 40, 0},
             {DOUBLES, 0x1p900, 8, 8}, {DOUBLES, 0x1p-200, 8, 8}, {LOGS, 700, 4, 4},
             {LOGS, 700, 8, 8},        {LOGS, 700, 40, 0}};

/* Wherever a method stops telling light items from zeros, some depth has one on each side. */
START_TEST(no_depth_splits_the_light_items)
{
    enum {
        MANY = 400,
        LEAST = DBL_MIN_EXP - DBL_MANT_DIG
    };
    struct gulf g = gulfs[_i];
    const double chances[] = {0, 1 / 7.0, 2 / 7.0, 4 / 7.0};
    size_t n = (MANY - 1) * g.stride + g.n, out[2 * MANY], depths = 0;
    double *values = ARRAY(double, n), p[DBL_MAX_EXP - LEAST];
    for (int order = g.form == LOGS ? 900 : ilogb(g.heavy) - 60; order >= LEAST; order--) {
        for (size_t i = 0; i < g.n; i++)
            values[i] = g.form == LOGS ? (i < 4 ? (order + (int)i) * M_LN2 : -HUGE_VAL)
                                       : (i < 4 ? ldexp(1, order + (int)i) : 0);
        values[0] = g.heavy;
        for (size_t i = g.n; i < n; i++)
            values[i] = values[i - g.n];
        OK(rows_of(rng, input_as_is(g.form, values, n), MANY, g.n, g.stride, 2, out, with(0)));
        uint64_t counts[4] = {0};
        for (size_t row = 0; row < MANY; row++) {
            REQUIRE(out[2 * row] == 0 && out[2 * row + 1] < 4);
            counts[out[2 * row + 1]]++;
        }
        p[depths++] = chi_square_p(counts, chances, 4);
    }
    FITS(least_p(p, depths));
}
END_TEST

/* Whole log-weights, which floats hold exactly. */
START_TEST(log_weights_may_lie_far_from_zero)
{
    size_t n = some_sizes[_i].n;
    const double offsets[KINDS] = {800, -801, 0, 1e7, -1e7};
    double *logs = ARRAY(double, KINDS *n), *kinds = ARRAY(double, KINDS *n);
    for (size_t at = 0; at < KINDS * n; at++) {
        logs[at] = offsets[at / n] + (double)(at % 4);
        kinds[at] = exp((double)(at % 4));
    }
    for (enum form form = LOGS; form <= FLOAT_LOGS; form++)
        for (unsigned flags = 0; flags <= WRS_REPLACE; flags++)
            require_rows(input_as_is(form, matrix_of(logs, n), ROWS * (n + GAP)),
                         matrix_of(kinds, n), some_sizes[_i], flags);
}
END_TEST

/* All but two items of a row are masked, and those of the last kind all are. */
START_TEST(masked_items_come_last_with_equal_odds)
{
    size_t n = some_sizes[_i].n;
    double *logs = ARRAY(double, KINDS *n), *kinds = ARRAY(double, KINDS *n);
    for (enum form form = LOGS; form <= FLOAT_LOGS; form++) {
        double lowest = form == LOGS ? -DBL_MAX : -(double)FLT_MAX,
               masks[KINDS] = {-1e4, -1e9, -1e30, lowest, lowest};
        for (size_t at = 0; at < KINDS * n; at++) {
            size_t kind = at / n, place = at % n - kind;
            bool masked = place >= 2 || kind == KINDS - 1;
            logs[at] = masked ? masks[kind] : (double)place;
            kinds[at] = masked ? 1e-100 : exp(logs[at]);
        }
        require_rows(input_as_is(form, matrix_of(logs, n), ROWS * (n + GAP)), matrix_of(kinds, n),
                     some_sizes[_i], 0);
    }
}
END_TEST

START_TEST(rows_may_overlap)
{
    enum {
        PERIOD = 3,
        MANY = 3000 * PERIOD
    };
    size_t n = some_sizes[_i].n, k = some_sizes[_i].k, *out = ARRAY(size_t, MANY * k);
    double *weights = ARRAY(double, MANY + n);
    for (size_t i = 0; i < MANY + n; i++)
        weights[i] = (double)(i % PERIOD);
    OK(wrs_sample_rows(rng, weights, MANY, n, 1, k, out, NULL));
    for (size_t row = 0; row < PERIOD; row++)
        require_law((struct samples){
            weights + row, {0, n, k}, 0, out + row * k, MANY / PERIOD, PERIOD * k});
}
END_TEST

/* The second size shows a modulo bias best. */
static const size_t huge_sizes[] = {1000003, SIZE_MAX / 4 * 3 + 3, (size_t)1 << 20,
                                    ((size_t)1 << 20) + 1, SIZE_MAX};

START_TEST(equal_weights_cost_nothing_for_any_n)
{
    enum {
        MANY = 20000,
        K = 5
    };
    size_t n = huge_sizes[_i], *out = ARRAY(size_t, (size_t)MANY * K);
    for (size_t set = 0; set < EXACT_FLAG_SETS; set++) {
        wrs_options options = with(flag_set(set));
        OK(wrs_sample_rows(rng, NULL, MANY, n, 0, K, out, &options));
        struct uniformity places = {0};
        uint64_t odd = 0;
        for (size_t j = 0; j < (size_t)MANY * K; j++) {
            REQUIRE(out[j] < n);
            REQUIRE(j % K == 0 || !(options.flags & WRS_ASCENDING) || out[j - 1] <= out[j]);
            uniformity_add(&places, (double)out[j] / (double)n);
            odd += out[j] % 2;
        }
        FITS(uniformity_p(&places));
        FITS(proportion_p(odd, places.count, 0.5));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(each_row_has_its_law, sizes);
    ADD_EACH(every_flag_works_in_every_form, some_sizes);
    ADD_EACH(at_most_draws_what_there_is, some_sizes);
    tcase_add_loop_test(tests, a_bad_weight_is_seen_in_any_row_of_one_draw, 0, NO_WEIGHTS);
    ADD(zero_weights_never_pad_a_short_row);
    tcase_add_loop_test(tests, short_rows_give_every_sequence_its_chance, 0, FORMS);
    ADD_EACH(rows_of_any_scale_lie_side_by_side, some_sizes);
    ADD_EACH(light_items_keep_their_odds_after_a_heavy_one, some_sizes);
    ADD_EACH(no_depth_splits_the_light_items, gulfs);
    ADD_EACH(log_weights_may_lie_far_from_zero, some_sizes);
    ADD_EACH(masked_items_come_last_with_equal_odds, some_sizes);
    ADD_EACH(rows_may_overlap, some_sizes);
    ADD_EACH(equal_weights_cost_nothing_for_any_n, huge_sizes);
}
