/* The binomial and the hypergeometric against their exact laws, either side of each switch. */
#include "random/hypergeometric.h"

#include "random/binomial-batch.h"
#include "support/harness.h"

#define REPEATS 60000
#define TWO_TO(power) (UINT64_C(1) << (power))
/* With a wider spread than this, the normal law with its skewness term is exact to 1e-8. */
#define WIDE_SPREAD 3000

/* A law on whole numbers, by the ratio of neighbouring chances. */
struct law {
    long double mean, variance, third_moment;
    uint64_t least, most;
    long double (*ratio)(const void *context, uint64_t x); /* P(x + 1) / P(x) */
    uint64_t (*draw)(const void *context);
    const void *context;
};

static double wide_law_p(const struct law *law)
{
    struct uniformity values = {0};
    uint64_t low_bits[16] = {0};
    long double spread = sqrtl(law->variance);
    double skewness = (double)(law->third_moment / (spread * law->variance));
    for (size_t repeat = 0; repeat < REPEATS; repeat++) {
        uint64_t x = law->draw(law->context);
        double z = (double)(((long double)x - law->mean) / spread);
        uniformity_add(&values, erfc(-(z - skewness * (z * z - 1) / 6) / M_SQRT2) / 2);
        low_bits[x % COUNT(low_bits)]++;
    }
    double p[] = {uniformity_p(&values), chi_square_p(low_bits, NULL, COUNT(low_bits))};
    return least_p(p, COUNT(p));
}

static double law_p(const struct law *law)
{
    long double spread = sqrtl(law->variance), reach = 10 * spread + 20;
    if (spread > WIDE_SPREAD)
        return wide_law_p(law);
    uint64_t first = law->mean - reach > law->least ? (uint64_t)(law->mean - reach) : law->least;
    uint64_t last = law->mean + reach < law->most ? (uint64_t)(law->mean + reach) : law->most;
    size_t cells = (size_t)(last - first) + 1;
    double *chances = ARRAY(double, cells), total = chances[0] = 1;
    for (size_t i = 1; i < cells; i++)
        total += chances[i] = (double)(chances[i - 1] * law->ratio(law->context, first + i - 1));
    for (size_t i = 0; i < cells; i++)
        chances[i] /= total;

    uint64_t *counts = ARRAY(uint64_t, cells);
    struct uniformity values = {0};
    double *below = ARRAY(double, cells + 1);
    for (size_t i = 0; i < cells; i++)
        below[i + 1] = below[i] + chances[i];
    for (size_t repeat = 0; repeat < REPEATS; repeat++) {
        uint64_t i = law->draw(law->context) - first;
        REQUIRE(i < cells);
        counts[i]++;
        uniformity_add(&values, below[i] + chances[i] * wrs_rng_uniform(rng));
    }
    double p[] = {chi_square_p(counts, chances, cells), uniformity_p(&values)};
    return least_p(p, COUNT(p));
}

static const struct binomial {
    uint64_t n;
    double p;
} binomials[] = {
    {1, 0.3},
    {10, 0.5},
    {10, 0.51},
    {1000, 0.0159},
    {1000, 0.0161},
    {1000, 0.999},
    {WRS_BINOMIAL_GSL_MOST, 0.5},
    {WRS_BINOMIAL_GSL_MOST + 1, 0.5},
    {WRS_BINOMIAL_GSL_MOST, 1e-6},
    {WRS_BINOMIAL_GSL_MOST + 1, 1e-6},
    {1000000000, 0.5},
    {TWO_TO(32) - 2, 0.3},
    {TWO_TO(53) + 1, 0.7},
    {UINT64_MAX, 0.5},
    {UINT64_MAX, 1e-20},
    {UINT64_MAX, 0x1p-61},
    {UINT64_MAX, 0x1.1p-60},
    {UINT64_MAX, 1e-14},
    {TWO_TO(60), 1 - 0x1p-52},
};

static long double binomial_ratio(const void *context, uint64_t x)
{
    const struct binomial *b = context;
    return (long double)(b->n - x) / (x + 1) * b->p / (1 - (long double)b->p);
}

static uint64_t draw_binomial(const void *context)
{
    const struct binomial *b = context;
    return wrs_binomial(rng, b->n, b->p);
}

START_TEST(binomial_has_its_law)
{
    const struct binomial *b = &binomials[_i];
    long double p = b->p, mean = b->n * p, variance = mean * (1 - p);
    FITS(law_p(&(struct law){mean, variance, variance * (1 - 2 * p), 0, b->n, binomial_ratio,
                             draw_binomial, b}));
}
END_TEST

/* Either side of each switch of the vector path. */
static const struct binomial batched[] = {
    {1, 0.5},
    {3, 0.01},
    {19, 0.5},
    {20, 0.5},
    {21, 0.48},
    {1000, 0.0099},
    {1000, 0.0101},
    {1000, 0.3},
    {10000, 0.9e-7},
    {10000, 1.1e-7},
    {1000000, 0.5},
    {TWO_TO(32), 1e-8},
    {WRS_MOST_VECTOR_TRIALS, 1e-13},
    {WRS_MOST_VECTOR_TRIALS, 1e-12},
    {WRS_MOST_VECTOR_TRIALS, 0.5},
    {WRS_MOST_VECTOR_TRIALS + 1, 0.3},
};

/* Every other variate of a batch has another law, and is dropped. */
static uint64_t draw_from_batch(const void *context)
{
    enum {
        BATCH = WRS_BINOMIAL_BATCH - 2
    };
    static uint64_t successes[BATCH];
    static const void *made_for;
    static size_t used;
    if (used == BATCH || made_for != context) {
        uint64_t trials[BATCH];
        double odds[BATCH];
        for (size_t i = 0; i < BATCH; i++) {
            const struct binomial *b = i % 2 ? &batched[i / 2 % COUNT(batched)] : context;
            trials[i] = b->n;
            odds[i] = b->p / (1 - b->p);
        }
        wrs_binomials(rng, trials, odds, BATCH, successes);
        made_for = context;
        used = 0;
    }
    used += 2;
    return successes[used - 2];
}

START_TEST(batched_binomials_have_their_law)
{
    const struct binomial *b = &batched[_i];
    long double p = b->p, mean = b->n * p, variance = mean * (1 - p);
    FITS(law_p(&(struct law){mean, variance, variance * (1 - 2 * p), 0, b->n, binomial_ratio,
                             draw_from_batch, b}));
}
END_TEST

static const struct urn {
    uint64_t marked, others, k;
} urns[] = {
    {3, 4, 2},
    {3, 4, 5},
    {100, 300, WRS_HYPERGEOMETRIC_FEW},
    {100, 300, WRS_HYPERGEOMETRIC_FEW + 1},
    {WRS_HYPERGEOMETRIC_FEW + 1, 300, 100},
    {300, 100, 200},
    {300, 100, 201},
    {100000, 3, 50000},
    {TWO_TO(24), TWO_TO(24) + 1, 1000},
    {TWO_TO(32), TWO_TO(33), TWO_TO(31)},
    {TWO_TO(63), TWO_TO(63) - 1, TWO_TO(62)},
    {1000, UINT64_MAX - 1000, TWO_TO(60)},
    {TWO_TO(62), TWO_TO(63), 500},
    {TWO_TO(33), TWO_TO(63), TWO_TO(33)},
};

static long double urn_ratio(const void *context, uint64_t x)
{
    const struct urn *u = context;
    return (long double)(u->marked - x) * (u->k - x) /
           ((long double)(x + 1) * (u->others - (u->k - x) + 1));
}

/* The marked items are the middle one of three parts, so that both steps of the split count. */
static uint64_t draw_split(const void *context)
{
    const struct urn *u = context;
    uint64_t sizes[] = {u->others / 3, u->marked, 0, u->others - u->others / 3},
             counts[COUNT(sizes)];
    OK(wrs_split(rng, sizes, COUNT(sizes), u->k, counts));
    REQUIRE(counts[0] + counts[1] + counts[3] == u->k && counts[0] <= sizes[0] && counts[2] == 0 &&
            counts[3] <= sizes[3]);
    return counts[1];
}

static uint64_t draw_hypergeometric(const void *context)
{
    const struct urn *u = context;
    return wrs_hypergeometric(rng, u->marked, u->others, u->k);
}

START_TEST(hypergeometric_and_split_have_their_law)
{
    const struct urn *u = &urns[_i];
    long double n = u->marked + u->others, p = u->marked / n, f = u->k / n;
    long double variance = u->k * p * (u->others / n) * (n - u->k) / (n - 1);
    struct law law = {u->k * p,
                      variance,
                      variance * (1 - 2 * p) * (1 - 2 * f),
                      u->k > u->others ? u->k - u->others : 0,
                      u->k < u->marked ? u->k : u->marked,
                      urn_ratio,
                      draw_hypergeometric,
                      u};
    FITS(law_p(&law));
    law.draw = draw_split;
    FITS(law_p(&law));
}
END_TEST

START_TEST(binomial_at_the_ends)
{
    ck_assert_uint_eq(wrs_binomial(rng, UINT64_MAX, 0), 0);
    ck_assert_uint_eq(wrs_binomial(rng, UINT64_MAX, 1), UINT64_MAX);
    ck_assert_uint_eq(wrs_binomial(rng, 0, 0.5), 0);
    ck_assert_uint_eq(wrs_binomial(rng, 5, NAN), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(binomial_has_its_law, binomials);
    ADD_EACH(batched_binomials_have_their_law, batched);
    ADD_EACH(hypergeometric_and_split_have_their_law, urns);
    ADD(binomial_at_the_ends);
}
