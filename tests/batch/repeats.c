/* Many samples from the same weights: rows with a stride of 0. */
#include "batch/batches.h"

#define MOST_DRAWS 20000

/* `weights` are those that the input stands for. Each call makes `rows` samples. */
static void require_repeats(struct input input, const double *weights, size_t rows, size_t k,
                            unsigned flags)
{
    size_t calls = 1 + MOST_DRAWS / (rows * k), *out = ARRAY(size_t, calls * rows * k);
    for (size_t call = 0; call < calls; call++)
        OK(rows_of(rng, input, rows, input.n, 0, k, out + call * rows * k, with(flags)));
    require_law((struct samples){weights, {0, input.n, k}, flags, out, calls * rows, k});
}

/* Either side of each change of method: too few rows, items or draws for a table to pay. */
static const struct size {
    size_t rows, n, k;
} sizes[] = {{1, 40, 3},   {2, 40, 1},     {7, 100, 5},    {8, 100, 5},   {500, 32, 4},
             {500, 33, 4}, {100, 100, 25}, {100, 100, 26}, {20, 5000, 8}, {10, 12000, 1100}};

START_TEST(repeats_have_the_law_of_one_sample)
{
    struct size size = sizes[_i];
    double *weights = ARRAY(double, size.n);
    for (enum shape shape = EQUAL; shape < SHAPES; shape++) {
        fill_shape(shape, true, weights, size.n);
        struct input input = input_of((enum form)((shape + (unsigned)_i) % 4), weights, size.n);
        require_repeats(input, weights, size.rows, size.k, shape == MOSTLY_ZERO ? WRS_AT_MOST : 0);
    }
}
END_TEST

enum {
    N = 200,
    K = 6,
    HEAD = 2 * K /* a head holds the items above the one of this rank */
};

/* Some items of about one weight, among others of another. */
static const struct mix {
    size_t heavy;
    double weight, rest;
} mixes[] = {
    {0, 0, 1},          /* no head */
    {3, 20, 1},         /* a head that is too light to matter */
    {3, 150, 1},        /* a head and a tail that take turns */
    {HEAD - 1, 300, 1}, /* the longest head */
    {HEAD, 300, 1},     /* a tail with one heavy item */
    {3, 1e30, 1e-30},   /* a head that always comes first */
    {K, 1, 0},          /* no tail, and nothing to spare */
    {HEAD - 1, 1, 0},   /* no tail */
    {HEAD, 1, 0},       /* a tail of one item */
};

static void fill_mix(struct mix mix, double *weights)
{
    for (size_t i = 0; i < N; i++)
        weights[i] = i < mix.heavy ? mix.weight * (1 + (double)i / 4) : mix.rest;
    OK(wrs_shuffle(rng, weights, N, sizeof *weights));
}

START_TEST(heads_and_tails_in_every_form)
{
    double weights[N];
    for (enum form form = DOUBLES; form < NO_WEIGHTS; form++) {
        fill_mix(mixes[_i], weights);
        require_repeats(input_of(form, weights, N), weights, 10000, K, 0);
    }
}
END_TEST

START_TEST(every_flag_works_in_every_form)
{
    double weights[N];
    fill_mix(mixes[2], weights);
    struct input input = input_of((enum form)_i, weights, N);
    for (size_t set = 0; set < FLAG_SETS; set++) {
        require_repeats(input, weights, 1000, K, flag_set(set));
        require_repeats(input, weights, 1000, 1, flag_set(set));
    }
}
END_TEST

START_TEST(at_most_draws_what_there_is)
{
    static const size_t positive[] = {0, 1, K - 1};
    double weights[N];
    for (size_t i = 0; i < COUNT(positive); i++) {
        fill_mix((struct mix){positive[i], 1, 0}, weights);
        struct input input = input_of((enum form)_i, weights, N);
        size_t out[10 * K];
        ck_assert_int_eq(rows_of(rng, input, 10, N, 0, K, out, with(0)), WRS_ETOOFEW);
        for (size_t set = EXACT_FLAG_SETS; set < FLAG_SETS; set++) {
            require_repeats(input, weights, 500, K, flag_set(set));
            require_repeats(input, weights, 500, 1, flag_set(set));
        }
    }
}
END_TEST

/* Whole samples are counted, from six items that lie apart. Three of them form a head. */
START_TEST(every_sequence_has_its_chance)
{
    enum {
        MANY = 200000,
        APART = 11,
        ITEMS = 6
    };
    const double few[ITEMS] = {9, 1, 4, 1, 6, 1};
    double weights[ITEMS * APART] = {0};
    size_t k = (size_t)_i, *out = ARRAY(size_t, MANY * k);
    for (size_t i = 0; i < ITEMS; i++)
        weights[i * APART] = few[i];
    OK(wrs_sample_rows(rng, weights, MANY, COUNT(weights), 0, k, out, NULL));
    struct sequences sequences = sequences_open(few, ITEMS, k);
    for (size_t j = 0; j < MANY * k; j++) {
        REQUIRE(out[j] % APART == 0);
        out[j] /= APART;
    }
    for (size_t row = 0; row < MANY; row++)
        sequences_add(&sequences, out + row * k);
    FITS(sequences_close(&sequences));
}
END_TEST

/* Subnormal tails, and sums that overflow in the head, the tail or both. */
static const struct mix extremes[] = {{3, 152 * DBL_TRUE_MIN, DBL_TRUE_MIN},
                                      {3, 1e300, 1e-300},
                                      {3, 1e308, DBL_TRUE_MIN},
                                      {11, 4e307, 1e306},
                                      {3, 1.1e308, 1e308},
                                      {3, 1e-305, 1e-307}};

START_TEST(scale_does_not_matter)
{
    double weights[N];
    fill_mix(extremes[_i], weights);
    struct input input = input_of(DOUBLES, weights, N);
    require_repeats(input, weights, 5000, K, 0);
    require_repeats(input, weights, 5000, K, WRS_REPLACE);
}
END_TEST

static const struct depth {
    double top, mask;
} depths[] = {{0, -50},  {0, -60},   {0, -1400},       {800, -801},
              {0, -1e9}, {0, -1e30}, {-1e7, -FLT_MAX}, {1e7, 0}};

START_TEST(masked_items_come_last_with_equal_odds)
{
    double logs[N], weights[N];
    for (size_t i = 0; i < N; i++) {
        bool masked = i % 70 != 5;
        logs[i] = masked ? depths[_i].mask : depths[_i].top + (double)(i % 3);
        weights[i] = masked ? 1e-100 : exp((double)(i % 3));
    }
    require_repeats(input_as_is(LOGS, logs, N), weights, 4000, K, 0);
    require_repeats(input_as_is(FLOAT_LOGS, logs, N), weights, 4000, K, 0);
}
END_TEST

/* In floats, adding 1 to 2^24 changes nothing. */
START_TEST(floats_are_added_as_doubles)
{
    enum {
        ONES = 65536,
        MANY = 100000
    };
    float *weights = ARRAY(float, ONES + 1);
    size_t k = (size_t)_i, *out = ARRAY(size_t, MANY * k);
    for (size_t i = 0; i <= ONES; i++)
        weights[i] = i ? 1 : 0x1p24f;
    OK(wrs_sample_rows_float(rng, weights, MANY, ONES + 1, 0, k, out, NULL));
    uint64_t ones = 0;
    for (size_t row = 0; row < MANY; row++)
        ones += out[row * k] > 0;
    FITS(proportion_p(ones, MANY, 1.0 / 257));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(repeats_have_the_law_of_one_sample, sizes);
    ADD_EACH(heads_and_tails_in_every_form, mixes);
    tcase_add_loop_test(tests, every_flag_works_in_every_form, 0, FORMS);
    tcase_add_loop_test(tests, at_most_draws_what_there_is, 0, NO_WEIGHTS);
    tcase_add_loop_test(tests, every_sequence_has_its_chance, 1, 5);
    ADD_EACH(scale_does_not_matter, extremes);
    ADD_EACH(masked_items_come_last_with_equal_odds, depths);
    tcase_add_loop_test(tests, floats_are_added_as_doubles, 1, 3);
}
