/* wrs_counts against the multinomial law, from one draw to 2^64 - 1. */
#include "random/binomial-batch.h"
#include "support/harness.h"
#include "support/multinomial.h"
#include "support/shapes.h"

#define REPEATS 40000

static const double scales[] = {1, DBL_TRUE_MIN, 0x1p1018};

START_TEST(counts_are_multinomial)
{
    const double s = scales[_i], weights[] = {10 * s, 0, 20 * s, 50 * s},
                 p[] = {0.125, 0.25, 0.625};
    uint64_t counts[4], seen[16] = {0};
    double chances[16] = {0};
    for (int a = 0; a <= 3; a++)
        for (int b = 0; a + b <= 3; b++)
            chances[4 * a + b] = 6 / (tgamma(a + 1) * tgamma(b + 1) * tgamma(4 - a - b)) *
                                 pow(p[0], a) * pow(p[1], b) * pow(p[2], 3 - a - b);
    struct uniformity values = {0};
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        OK(wrs_counts(rng, weights, 4, 3, counts));
        REQUIRE(counts[0] + counts[2] + counts[3] == 3 && counts[1] == 0);
        seen[4 * counts[0] + counts[2]]++;
        OK(wrs_counts(rng, weights, 4, UINT64_MAX, counts));
        REQUIRE(counts[0] + counts[2] + counts[3] == UINT64_MAX && counts[1] == 0);
        uniformity_add(&values,
                       erfc(((double)counts[2] - 0x1p62) / sqrt(0x1p65 * p[1] * (1 - p[1]))) / 2);
    }
    FITS(chi_square_p(seen, chances, 16));
    FITS(uniformity_p(&values));
}
END_TEST

START_TEST(a_light_item_keeps_its_count)
{
    const double weights[] = {1, 0, 1e-18, 0};
    uint64_t counts[4], light = 0;
    OK(wrs_counts(rng, weights, 4, 100, counts));
    REQUIRE(counts[0] == 100 && counts[1] == 0 && counts[2] == 0 && counts[3] == 0);
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        OK(wrs_counts(rng, weights, 4, UINT64_MAX, counts));
        light += counts[2];
    }
    double mean = REPEATS * 0x1p64 * 1e-18;
    FITS(normal_p(((double)light - mean) / sqrt(mean)));
}
END_TEST

static void require_fit(enum shape shape, enum scale scale, size_t n, uint64_t draws, size_t items)
{
    double *weights = ARRAY(double, n);
    fill_shape(shape, false, weights, n);
    rescale(scale, weights, n);
    double p = multinomial_test(wrs_counts, rng, weights, n, draws, 1 + items / (n + 20));
    ck_assert_msg(p > SIGNIFICANCE, "%s, %s, %g draws from %zu: p = %g", shape_names[shape],
                  scale_names[scale], (double)draws, n, p);
}

/* One span and two, and trees of two to four layers. */
static const size_t sizes[] = {2, 37, 512, 513, 4097, 33000};

START_TEST(both_sides_of_each_switch_fit)
{
    const uint64_t n = sizes[_i], most = WRS_MOST_VECTOR_TRIALS;
    const uint64_t draws[] = {1,         n / 64 + (n < 64), n / 64 + 1, 256 + 5 * n, 257 + 5 * n,
                              20 * n,    1000 * n,          most,       most + 1,    4 * most,
                              UINT64_MAX};
    for (size_t d = 0; d < COUNT(draws); d++)
        require_fit(d % 2 ? LINEAR_SHUFFLED : LOG_NORMAL, AS_GIVEN, sizes[_i], draws[d], 100000);
}
END_TEST

START_TEST(every_shape_fits_at_every_scale)
{
    const uint64_t draws[] = {20, 900, 100000, UINT64_MAX};
    for (int shape = 0; shape < SHAPES; shape++)
        for (size_t d = 0; d < COUNT(draws); d++)
            require_fit((enum shape)shape, (enum scale)_i, 1500, draws[d], 6000);
}
END_TEST

/* Beyond 2^18 items, the draws are shared out in three steps. */
START_TEST(a_tall_tree_fits)
{
    require_fit(ZIPF, AT_THE_TOP, 270000, 5000, 600000);
    require_fit(LINEAR_UP, SUBNORMAL, 270000, 3000000, 0);
}
END_TEST

/* Right on average, but with twice the variance. */
static wrs_status doubled(wrs_rng *source, const double *weights, size_t n, uint64_t draws,
                          uint64_t *counts)
{
    wrs_status status = wrs_counts(source, weights, n, draws / 2, counts);
    for (size_t i = 0; i < n; i++)
        counts[i] *= 2;
    return status;
}

START_TEST(a_wrong_spread_is_seen)
{
    double weights[100];
    fill_shape(ZIPF, false, weights, COUNT(weights));
    for (uint64_t draws = 100; draws < UINT64_MAX / 10000; draws *= 10000)
        ck_assert_double_lt(multinomial_test(doubled, rng, weights, COUNT(weights), draws, 100),
                            SIGNIFICANCE);
}
END_TEST

START_TEST(extreme_bits_keep_the_total)
{
    enum {
        N = 700
    };
    double weights[N];
    uint64_t counts[N];
    for (int round = 0; round < 400; round++) {
        for (size_t i = 0; i < N; i++)
            weights[i] = round % 3 ? (double)(i % 3) : arbitrary_weight();
        const uint64_t word = round % 2 ? UINT64_MAX : 0;
        uint64_t left = UINT64_MAX >> round % 64;
        struct script script = {&word, 1, (size_t)wrs_rng_below(rng, 3000), 0};
        OK(wrs_counts(scripted(&script), weights, N, left, counts));
        for (size_t i = 0; i < N; left -= counts[i++])
            REQUIRE(counts[i] <= (weights[i] > 0 ? left : 0));
        REQUIRE(left == 0);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(counts_are_multinomial, scales);
    ADD(a_light_item_keeps_its_count);
    ADD_EACH(both_sides_of_each_switch_fit, sizes);
    ADD_EACH(every_shape_fits_at_every_scale, scale_names);
    ADD(a_tall_tree_fits);
    ADD(a_wrong_spread_is_seen);
    ADD(extreme_bits_keep_the_total);
}
