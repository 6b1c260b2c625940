/* The binomial kernels. A variate is a function of its random words, so bisecting those gives each
 * outcome's chance, far more finely than drawing could. */
#include "random/binomial-batch.h"

#include "support/harness.h"

#define TOP_BIT (UINT64_C(1) << 63)
/* How many bits of a word the kernels use. */
#define LAST_BIT (UINT64_C(1) << 12)

static const struct binomial {
    double n, odds;
} small[] = {{1, 1},          {2, 0.3},        {19, 1},    {1000, 0.01},
             {1000, 0.97e-6}, {1000, 0.98e-6}, {5, 1e-12}, {0x1p44, 0x1p-41}},
  large[] = {{20, 1},    {21, 0.92},        {50, 0.25},  {1000, 0.0102}, {1000, 1},
             {1e6, 0.4}, {0x1p44, 0x1p-40}, {1e10, 0.7}, {0x1p44, 1},    {0x1p44, 0.013}};

static double inverted(const struct binomial *b, uint64_t word)
{
    uint64_t words[WRS_STRIP] = {word};
    double out[WRS_STRIP];
    wrs_kernels()->binomials_by_inversion(&b->n, &b->odds, words, 1, out);
    return out[0];
}

START_TEST(inversion_gives_each_tail_its_chance)
{
    const struct binomial *b = &small[_i];
    long double rate = b->n * log1pl(b->odds), chance = expl(-rate), tail = -expm1l(-rate),
                first = tail;
    for (int x = 0; x <= b->n && x < 60; x++) {
        uint64_t last = 0; /* the words up to here give more than x, or fail */
        for (uint64_t bit = TOP_BIT; bit >= LAST_BIT; bit /= 2) {
            double variate = inverted(b, last | bit);
            REQUIRE(variate <= b->n);
            last |= variate > x || variate < 0 ? bit : 0;
        }
        REQUIRE(fabsl(last * 0x1p-64L - tail) < 0x1p-51 + (rate < 0x1p-10 ? first : 1) * 5e-13);
        chance *= b->odds * (b->n - x) / (long double)(x + 1);
        tail -= chance;
    }
}
END_TEST

static double tried(const struct binomial *b, uint64_t place, uint64_t height)
{
    uint64_t words[2 * WRS_STRIP] = {place, [WRS_STRIP] = height};
    double out[WRS_STRIP];
    wrs_kernels()->binomials_by_rejection(&b->n, &b->odds, words, 1, out);
    return out[0];
}

/* log P(to) - log P(from). Far apart, the terms are so smooth that Simpson's rule adds them up. */
static long double log_ratio(const struct binomial *b, double from, double to)
{
    if (to < from)
        return -log_ratio(b, to, from);
    long double sum = 0, n = b->n;
    if (to - from < 20000) {
        for (uint64_t x = (uint64_t)from; x < (uint64_t)to; x++)
            sum += logl(b->odds * (n - x) / (x + 1));
        return sum;
    }
    for (int j = 0; j <= 8; j++) {
        long double x = from - 0.5L + (to - from) * j / 8.0L;
        sum += (j % 8 == 0 ? 1 : j % 2 ? 4 : 2) * logl(b->odds * (n - x) / (x + 1));
    }
    return sum * (to - from) / 24;
}

/* A try at u lands on k with the density 1 / G'(u), for the paper's transformation G. So the chance
 * that it is accepted, over G'(u), must be P(k) times a constant, and the chance must stay below 1.
 */
START_TEST(rejection_accepts_in_proportion_to_the_law)
{
    const struct binomial *b = &large[_i];
    double p = b->odds / (1 + b->odds), spread = sqrt(b->n * p * (1 - p)),
           mode = floor((b->n + 1) * p);
    double slope = 1.15 + 2.53 * spread, a = -0.0873 + 0.0248 * slope + 0.01 * p;
    int accepted = 0;
    for (uint64_t step = 1; step < 128; step++) {
        uint64_t place = step << 57, last = 0;
        double k = tried(b, place, 0), u = (double)place * 0x1p-64 - 0.5, us = 0.5 - fabs(u);
        if (k < 0)
            continue;
        REQUIRE(fabs(k + 0.5 - ((2 * a / us + slope) * u + b->n * p + 0.5)) < 0.51);
        for (uint64_t bit = TOP_BIT; bit >= LAST_BIT; bit /= 2)
            last |= tried(b, place, last | bit) == k ? bit : 0;
        double right = (double)expl(log_ratio(b, mode, k)) * (a / (us * us) + slope) /
                       ((2.83 + 5.1 / slope) * spread);
        if (!(right < 1 &&
              fabs((double)last * 0x1p-64 - right) < right * (1e-11 + 1e-14 * spread) + 0x1p-51))
            ck_abort_msg("%.0f is accepted with %.17g, not %.17g", k, (double)last * 0x1p-64,
                         right);
        accepted++;
    }
    ck_assert_int_gt(accepted, 100);
}
END_TEST

START_TEST(lanes_agree_with_the_portable_kernels)
{
    uint64_t words[2 * WRS_BINOMIAL_BATCH];
    double out[2][WRS_BINOMIAL_BATCH];
    for (size_t count = 1; count <= WRS_BINOMIAL_BATCH; count++) {
        double *trials = ARRAY(double, count), *odds = ARRAY(double, count);
        for (size_t i = 0; i < count; i++) {
            const struct binomial *b = _i ? &large[wrs_rng_below(rng, COUNT(large))]
                                          : &small[wrs_rng_below(rng, COUNT(small))];
            trials[i] = b->n;
            odds[i] = b->odds;
        }
        for (size_t i = 0; i < COUNT(words); i++)
            words[i] = wrs_rng_below(rng, 4) ? wrs_rng_u64(rng) : -wrs_rng_below(rng, 2);
        for (int side = 0; side < 2; side++) {
            const struct wrs_kernels *kernels = side ? &wrs_kernels_generic : wrs_kernels();
            (_i ? kernels->binomials_by_rejection
                : kernels->binomials_by_inversion)(trials, odds, words, count, out[side]);
        }
        for (size_t i = 0; i < count; i++)
            REQUIRE(out[0][i] == out[1][i] && out[0][i] >= -1 && out[0][i] <= trials[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(inversion_gives_each_tail_its_chance, small);
    ADD_EACH(rejection_accepts_in_proportion_to_the_law, large);
    tcase_add_loop_test(tests, lanes_agree_with_the_portable_kernels, 0, 2);
}
