/* The samples of a batch share no randomness, and no bits can make one invalid. */
#include "batch/batches.h"

/* Rows that are all alike: the weights have a period of `stride`, or the stride is 0. An item's
 * index modulo 4 is uniform. The last two batches take several rounds of chunks. */
static const struct batch {
    enum form form;
    unsigned flags;
    size_t rows, n, stride, k;
} batches[] = {
    {DOUBLES, 0, 100000, 4, 4, 1},
    {FLOAT_LOGS, WRS_REPLACE, 100000, 8, 4, 3},
    {FLOATS, 0, 100000, 8, 4, 2},
    {LOGS, 0, 100000, 4, 4, 4},
    {NO_WEIGHTS, 0, 100000, 16, 0, 3},
    {NO_WEIGHTS, 0, 20000, 1000, 0, 40},
    {DOUBLES, 0, 100000, 200, 0, 1},
    {DOUBLES, WRS_ANY_ORDER, 100000, 200, 0, 1},
    {FLOATS, WRS_REPLACE | WRS_ANY_ORDER, 100000, 200, 0, 3},
    {LOGS, 0, 100000, 200, 0, 5},
    {FLOATS, 0, 400000, 100, 4, 1},
    {DOUBLES, 0, 40000, 1000, 4, 2},
};

/* Rows whose draws, taken together, never come twice by chance. */
#define WINDOW 48

static int compare_words(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Sees a stream that is used twice, at any distance. */
static void require_no_echo(const size_t *out, size_t rows, size_t k)
{
    const uint64_t base = 0x9e3779b97f4a7c15;
    uint64_t *hashes = ARRAY(uint64_t, rows), hash = 0, oldest = 1;
    for (size_t row = 0; row < rows; row++) {
        oldest *= row < WINDOW ? base : 1;
        hash = hash * base + out[row * k] + 1;
        hashes[row] = hash -= row < WINDOW ? 0 : oldest * (out[(row - WINDOW) * k] + 1);
    }
    qsort(hashes, rows, sizeof *hashes, compare_words);
    for (size_t row = 1; row < rows; row++)
        REQUIRE(hashes[row - 1] != hashes[row]);
}

START_TEST(rows_are_independent)
{
    struct batch b = batches[_i];
    size_t n = b.rows * b.stride + b.n, *out = ARRAY(size_t, b.rows * b.k);
    double *weights = ARRAY(double, n);
    for (size_t i = 0; i < n; i++)
        weights[i] = b.stride == 0 && i < 4 ? 150 : 1; /* which gives repeats a head */
    memset(out, 0xaa, b.rows * b.k * sizeof *out);
    OK(rows_of(rng, input_of(b.form, weights, n), b.rows, b.n, b.stride, b.k, out, with(b.flags)));
    require_valid((struct samples){weights, {0, b.n, b.k}, b.flags, out, b.rows, b.k});
    for (size_t lag = 1; lag <= b.rows / 4; lag *= 2) {
        uint64_t firsts[16] = {0}, ends[16] = {0};
        for (size_t row = 0; row + lag < b.rows; row++) {
            if (row / lag % 2)
                continue;
            size_t other = out[(row + lag) * b.k] % 4;
            firsts[out[row * b.k] % 4 * 4 + other]++;
            ends[out[row * b.k + b.k - 1] % 4 * 4 + other]++;
        }
        FITS(chi_square_p(firsts, NULL, 16));
        FITS(chi_square_p(ends, NULL, 16));
    }
    require_no_echo(out, b.rows, b.k);
}
END_TEST

/* Groups that take different methods draw on one supply of words. */
START_TEST(unlike_groups_are_independent)
{
    enum {
        ROUNDS = 20000,
        N = 400
    };
    static const wrs_group kinds[] = {{0, 4, 1}, {0, 4, 2}, {0, 8, 1}, {0, 16, 3}, {0, N, 1}};
    const size_t starts[] = {0, 1, 3, 4, 7}, places = 8, count = ROUNDS * COUNT(kinds);
    wrs_group *groups = ARRAY(wrs_group, count);
    size_t *out = ARRAY(size_t, ROUNDS * places);
    double weights[N];
    fill_shape(EQUAL, true, weights, N);
    for (size_t i = 0; i < count; i++)
        groups[i] = kinds[i % COUNT(kinds)];
    OK(groups_of(rng, input_of((enum form)_i, weights, N), groups, count, out, with(0)));
    uint64_t cells[1 << 2 * COUNT(kinds)] = {0};
    for (size_t round = 0; round < ROUNDS; round++) {
        size_t cell = 0;
        for (size_t i = 0; i < COUNT(kinds); i++)
            cell = 4 * cell + 4 * out[round * places + starts[i]] / kinds[i].n;
        REQUIRE(cell < COUNT(cells));
        cells[cell]++;
    }
    FITS(chi_square_p(cells, NULL, COUNT(cells)));
}
END_TEST

static const size_t lengths[] = {3, 5, 30, 128, 200, 1002};

/* Zeros at both ends, and weights that the running total does not feel. */
START_TEST(extreme_bits_never_draw_a_zero_weight)
{
    enum {
        ROWS = 11
    };
    size_t n = lengths[_i], *out = ARRAY(size_t, ROWS * n), ks[] = {1, 2, n / 5, n - 2, n};
    double *weights = ARRAY(double, ROWS *n);
    for (enum form form = DOUBLES; form < FORMS; form++) {
        for (size_t at = 0; at < ROWS * n; at++)
            weights[at] = at % n == 0 || at % n == n - 1 ? 0 : at % n == 1 ? 1 : 1e-16;
        struct input input = input_of(form, weights, ROWS * n);
        for (size_t trial = 0; trial < 16 * COUNT(ks); trial++) {
            uint64_t word = trial & 1 ? UINT64_MAX : 0;
            struct script script = {&word, 1, trial & 2 ? 3 : 2000, 0};
            unsigned flags = WRS_AT_MOST | (trial & 4 ? WRS_REPLACE : 0);
            size_t k = ks[trial / 16];
            OK(rows_of(scripted(&script), input, ROWS, n, trial & 8 ? n : 0, k, out, with(flags)));
            require_valid((struct samples){weights, {0, n, k}, flags, out, ROWS, k});
        }
    }
}
END_TEST

/* No number of bits divides evenly among three items, so a fair method must refuse some words. Zero
 * is one of them. */
START_TEST(words_that_would_bias_equal_weights_are_refused)
{
    enum {
        CALLS = 1000,
        ROWS = 8
    };
    uint64_t counts[3] = {0};
    for (size_t call = 0, out[ROWS]; call < CALLS; call++) {
        struct script script = {&(uint64_t){0}, 1, ROWS, 0};
        OK(wrs_sample_rows(scripted(&script), NULL, ROWS, 3, 0, 1, out, NULL));
        for (size_t row = 0; row < ROWS; row++) {
            REQUIRE(out[row] < 3);
            counts[out[row]]++;
        }
    }
    FITS(chi_square_p(counts, NULL, 3));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(rows_are_independent, batches);
    tcase_add_loop_test(tests, unlike_groups_are_independent, 0, FORMS);
    ADD_EACH(extreme_bits_never_draw_a_zero_weight, lengths);
    ADD(words_that_would_bias_equal_weights_are_refused);
}
