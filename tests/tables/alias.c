/* The alias table: each item's probability is read back from the cells. */
#include "tables/alias.h"

#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

/* The bound that wrs_alias_new(3) states. */
static void require_accurate(const double *weights, size_t n)
{
    wrs_alias *alias;
    OK(wrs_alias_new(&alias, weights, n));
    REQUIRE(wrs_alias_size(alias) == n);
    long double *cells = calloc(n, sizeof *cells), total = 0, lost = 0;
    REQUIRE(cells);
    for (size_t i = 0; i < n; i++) {
        long double own = (alias->cells[i] & ~alias->alias_mask) * 0x1p-64L,
                    sum = total + weights[i];
        size_t other = (size_t)(alias->cells[i] & alias->alias_mask);
        REQUIRE(other < n);
        cells[i] += own;
        cells[other] += 1 - own;
        lost += total > weights[i] ? total - sum + weights[i] : weights[i] - sum + total;
        total = sum;
    }
    long double error = 0;
    for (size_t i = 0; i < n; i++) {
        REQUIRE(weights[i] > 0 || cells[i] == 0);
        error += fabsl(cells[i] / n - weights[i] / (total + lost));
    }
    REQUIRE(error <= 0x1p-48L + n * 0x1p-60L);
    free(cells);
    wrs_alias_free(alias);
}

START_TEST(leftover_cells_are_right)
{
    for (unsigned heavy = 0; heavy < 16; heavy++)
        require_accurate((double[]){heavy & 1 ? 10 : 1, heavy & 2 ? 10 : 1, heavy & 4 ? 10 : 1,
                                    heavy & 8 ? 10 : 1},
                         4);
    double weights[300];
    for (size_t n = 1; n < COUNT(weights); n++) {
        for (size_t i = 0; i < n; i++)
            weights[i] = 1 / (double)n;
        weights[n] = 0;
        require_accurate(weights, n);
        require_accurate(weights, n + 1);
    }
}
END_TEST

START_TEST(any_weights_are_accurate)
{
    enum {
        LARGE = 3 * WRS_CHUNK + 1
    };
    double *weights = ARRAY(double, LARGE);
    for (size_t n = 1; n < 600; n++) {
        double scale = n % 3 ? 1 : DBL_TRUE_MIN;
        for (size_t i = 0; i < n; i++)
            weights[i] = n % 2 ? arbitrary_weight() : (double)wrs_rng_below(rng, 4) * scale;
        weights[n / 2] = scale;
        require_accurate(weights, n);
    }
    for (int shape = 0; shape < SHAPES; shape++) {
        fill_shape((enum shape)shape, false, weights, LARGE);
        require_accurate(weights, LARGE);
    }
}
END_TEST

START_TEST(draws_follow_the_table)
{
    enum {
        N = 333,
        K = 100001
    };
    double weights[N];
    size_t *out = ARRAY(size_t, K);
    wrs_alias *alias;
    fill_shape(_i ? MOSTLY_ZERO : ZIPF, false, weights, N);
    OK(wrs_alias_new(&alias, weights, N));
    struct transform *transform = transform_open(weights, N, K, true);
    OK(wrs_alias_fill(rng, alias, K, out));
    transform_add(transform, out);
    for (size_t j = 0; j < K; j++)
        out[j] = wrs_alias_draw(rng, alias);
    transform_add(transform, out);
    FITS(transform_close(transform));

    /* The first and last word of every cell. */
    for (uint64_t cell = 0; cell <= N; cell++) {
        uint64_t edge = UINT64_MAX / N * cell + UINT64_MAX % N * cell / N,
                 words[] = {edge, edge + 1};
        struct script script = {words, 2, 2, 0};
        wrs_rng *source = scripted(&script);
        REQUIRE(weights[wrs_alias_draw(source, alias)] > 0 &&
                weights[wrs_alias_draw(source, alias)] > 0 && script.used == 2);
    }
    wrs_alias_free(alias);
}
END_TEST

START_TEST(bad_input_is_refused)
{
    wrs_alias *alias, *good;
    size_t out;
    OK(wrs_alias_new(&good, (double[]){1}, 1));
    alias = good;
    REQUIRE(wrs_alias_new(&alias, (double[]){0, -0.0}, 2) == WRS_ETOOFEW && !alias);
    REQUIRE(wrs_alias_new(&alias, NULL, 0) == WRS_ETOOFEW);
    REQUIRE(wrs_alias_new(&alias, (double[]){1, NAN}, 2) == WRS_EWEIGHT);
    REQUIRE(wrs_alias_new(&alias, NULL, 1) == WRS_EINVAL &&
            wrs_alias_new(NULL, NULL, 0) == WRS_EINVAL);
    REQUIRE(wrs_alias_fill(NULL, good, 1, &out) == WRS_EINVAL &&
            wrs_alias_fill(rng, NULL, 1, &out) == WRS_EINVAL &&
            wrs_alias_fill(rng, good, 1, NULL) == WRS_EINVAL);
    REQUIRE(wrs_alias_draw(NULL, good) == WRS_NONE && wrs_alias_draw(rng, NULL) == WRS_NONE &&
            wrs_alias_size(NULL) == 0);
    OK(wrs_alias_fill(rng, good, 0, NULL));
    wrs_alias_free(good);
    wrs_alias_free(NULL);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(leftover_cells_are_right);
    ADD(any_weights_are_accurate);
    tcase_add_loop_test(tests, draws_follow_the_table, 0, 2);
    ADD(bad_input_is_refused);
}
