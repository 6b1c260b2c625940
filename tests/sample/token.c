/* Tokens, against a reference that sorts. */
#include "kernels/kernels.h"
#include "support/harness.h"

#include <gsl/gsl_randist.h>

struct entry {
    float logit;
    size_t item;
};

static int highest_first(const void *a, const void *b)
{
    const struct entry *x = a, *y = b;
    return x->logit != y->logit ? (x->logit < y->logit) - (x->logit > y->logit)
                                : (x->item > y->item) - (x->item < y->item);
}

struct vocabulary {
    const float *logits;
    size_t n, *ranks;
    struct entry *sorted;
    long double *before; /* the weight of the lower ranks, for each rank up to n */
};

static struct vocabulary sort_vocabulary(const float *logits, size_t n)
{
    struct vocabulary v = {logits, n, ARRAY(size_t, n), ARRAY(struct entry, n),
                           ARRAY(long double, n + 1)};
    for (size_t i = 0; i < n; i++)
        v.sorted[i] = (struct entry){logits[i], i};
    qsort(v.sorted, n, sizeof *v.sorted, highest_first);
    for (size_t rank = 0; rank < n; rank++)
        v.ranks[v.sorted[rank].item] = rank;
    return v;
}

static double weight_at(const struct vocabulary *v, size_t rank, double temperature)
{
    double depth = (double)v->sorted[rank].logit - (double)v->sorted[0].logit;
    return depth == 0 ? 1 : temperature == 0 ? 0 : exp(depth / temperature);
}

static bool ties_with_previous(const struct vocabulary *v, size_t rank)
{
    return v->sorted[rank].logit == v->sorted[rank - 1].logit;
}

/* Weighs the vocabulary, and returns how many ranks stay. */
static size_t apply(const struct vocabulary *v, wrs_filter filter)
{
    size_t left = 0, kept = 1;
    for (; left < v->n && (!filter.top_k || left < filter.top_k || ties_with_previous(v, left));
         left++)
        v->before[left + 1] = v->before[left] + weight_at(v, left, filter.temperature);
    while (kept < left && (ties_with_previous(v, kept) ||
                           (v->before[kept] < filter.top_p * v->before[left] &&
                            weight_at(v, kept, filter.temperature) >= filter.min_p)))
        kept++;
    return kept;
}

/* Turns each token into a value that is uniform if it was fair, as the transform does. */
static void add_tokens(const struct vocabulary *v, wrs_filter filter, size_t draws,
                       struct uniformity *all)
{
    size_t kept = apply(v, filter);
    struct uniformity own = {0};
    for (size_t token; draws > 0; draws--) {
        OK(wrs_sample_token(rng, v->logits, v->n, &filter, &token));
        REQUIRE(token < v->n && v->ranks[token] < kept);
        const long double *at = v->before + v->ranks[token];
        REQUIRE(at[1] > at[0]);
        double value = (double)((at[0] + (at[1] - at[0]) * wrs_rng_uniform(rng)) / v->before[kept]);
        uniformity_add(&own, value);
        uniformity_add(all, value);
    }
    ck_assert_msg(uniformity_p(&own) > SIGNIFICANCE, "n = %zu, filter {%g, %zu, %g, %g}", v->n,
                  filter.temperature, filter.top_k, filter.top_p, filter.min_p);
}

enum style {
    FLAT,
    NEARLY_FLAT,
    NORMAL,
    PEAKED,
    RISING,
    TIED,
    MASKED,
    FAR_FROM_ZERO,
    ANY_FLOAT,
    STYLES
};

static float logit_of(enum style style, size_t i, size_t n)
{
    static const float masks[] = {-INFINITY, -1e9f, -FLT_MAX};
    float normal = (float)gsl_ran_ugaussian(wrs_rng_gsl(rng));
    switch (style) {
    case FLAT:
        return i % 2 ? 0.0f : -0.0f;
    case NEARLY_FLAT:
        return normal / 1000;
    case PEAKED:
        return i == n - 1 ? 14 : 3 * normal;
    case RISING:
        return 20 * (float)i / (float)n - 19;
    case TIED:
        return roundf(2 * normal) - 3;
    case MASKED:
        return i == n / 2 || wrs_rng_below(rng, n) < 30 ? normal : masks[i / 100 % 3];
    case FAR_FROM_ZERO:
        return 2 * normal - 3e6f;
    case ANY_FLOAT:
        return ldexpf(tanhf(normal), (int)wrs_rng_below(rng, 277) - 149);
    default:
        return 2 * normal;
    }
}

static float *logits_of(enum style style, size_t n)
{
    float *logits = ARRAY(float, n);
    for (size_t i = 0; i < n; i++)
        logits[i] = logit_of(style, i, n);
    return logits;
}

/* No share is a simple fraction, which equal weights could meet exactly. */
static const wrs_filter filters[] = {
    WRS_FILTER_INIT,
    {0.7, 0, 0.900001, 0},
    {1, 40, 0.950001, 0},
    {1.5, 0, 1, 0.05},
    {0.8, 40, 0.950001, 0.05},
    {2, 0, 0.700001, 0.3},
    {1, 2, 1, 0},
    {3, 700, 0.500001, 0},
    {1, SIZE_MAX, 0.010001, 0},
    {1, 0, 0.999001, 1e-320},
    {0, 5, 0.5, 0},
    {1, 1, 1, 0},
    {1, 0, 0, 0},
    {1, 0, 1, 1},
    {1e-3, 0, 0.900001, 0},
    {1e-40, 0, 0.800001, 0},
    {DBL_TRUE_MIN, 3, 1, 0.1},
    {1e17, 0, 0.600001, 0},
    {1e38, 0, 0.600001, 0.4},
    {DBL_MAX, 9, 0.300001, 0.5},
};

static const size_t sizes[] = {1, 2, 7, 100, 512, 513, 2049, 8000};

START_TEST(tokens_follow_the_reference)
{
    size_t n = sizes[_i], draws = n < 7 ? 200 : n < 4000 ? 600 : 200;
    struct uniformity all[COUNT(filters)] = {0};
    for (enum style style = FLAT; style < STYLES; style++) {
        struct vocabulary v = sort_vocabulary(logits_of(style, n), n);
        for (size_t f = 0; f < COUNT(filters); f++)
            add_tokens(&v, filters[f], draws, &all[f]);
    }
    for (size_t f = 0; f < COUNT(filters); f++)
        FITS(uniformity_p(&all[f]));
}
END_TEST

/* The second is the first that takes memory. */
static const size_t long_sizes[] = {50257, 262145};

START_TEST(long_vocabularies_follow_it_too)
{
    size_t n = long_sizes[_i];
    struct vocabulary v = sort_vocabulary(logits_of(_i ? NORMAL : PEAKED, n), n);
    struct uniformity all = {0};
    for (size_t f = 0; f < 9; f++)
        add_tokens(&v, filters[f], 30000000 / n, &all);
    FITS(uniformity_p(&all));
}
END_TEST

/* Small cases run bare, and scattered among masks. */
static const size_t spacings[] = {1, 300};

static void require_chances(const float few[4], size_t spacing, const wrs_filter *filter,
                            const double chances[4])
{
    size_t n = 4 * spacing;
    float *logits = ARRAY(float, n);
    uint64_t counts[4] = {0};
    for (size_t i = 0; i < n; i++)
        logits[i] = i % spacing ? -INFINITY : few[i / spacing];
    for (size_t draw = 0, token; draw < 20000; draw++) {
        OK(wrs_sample_token(rng, logits, n, filter, &token));
        REQUIRE(token < n && token % spacing == 0);
        counts[token / spacing]++;
    }
    FITS(chi_square_p(counts, chances, 4));
}

START_TEST(known_cases_have_their_chances)
{
    size_t spacing = spacings[_i];
    const float shares[] = {logf(0.5f), logf(0.3f), logf(0.15f), logf(0.05f)},
                ties[] = {2, 1, 1, 0}, huge[] = {3e38f, 3e38f, -3e38f, 0},
                high[] = {800, 801, -1e30f, -INFINITY};
    require_chances(shares, spacing, NULL, (double[]){0.5, 0.3, 0.15, 0.05});
    require_chances(shares, spacing, &(wrs_filter){1, 0, 0.6, 0}, (double[]){0.625, 0.375, 0, 0});
    require_chances(ties, spacing, &(wrs_filter){1, 2, 1, 0},
                    (double[]){M_E / (M_E + 2), 1 / (M_E + 2), 1 / (M_E + 2), 0});
    require_chances(huge, spacing, &(wrs_filter){1e-30, 0, 1, 0}, (double[]){0.5, 0.5, 0, 0});
    require_chances(huge, spacing, &(wrs_filter){0, 0, 1, 0}, (double[]){0.5, 0.5, 0, 0});
    require_chances(high, spacing, NULL, (double[]){0.26894, 0.73106, 0, 0});
    /* top_p counts within what top_k left, and what min_p drops still counts. */
    require_chances(shares, spacing, &(wrs_filter){1, 2, 0.6, 0}, (double[]){1, 0, 0, 0});
    require_chances(shares, spacing, &(wrs_filter){1, 0, 0.6, 0.5}, (double[]){0.625, 0.375, 0, 0});
}
END_TEST

static float lowest_drawn(const float *logits, size_t n, wrs_filter filter)
{
    float lowest = INFINITY;
    for (size_t draw = 0, token; draw < 300; draw++) {
        OK(wrs_sample_token(rng, logits, n, &filter, &token));
        lowest = fminf(lowest, logits[token]);
    }
    return lowest;
}

/* Each of five logits has many items and over a tenth of the weight, so it comes if it stays. */
START_TEST(rounding_hardly_moves_a_boundary)
{
    const double temperatures[] = {1, 0.7, 1e-25, 1e25}, margin = 1e-12;
    size_t n = _i ? 6000 : 60;
    float *logits = ARRAY(float, n);
    for (size_t t = 0; t < COUNT(temperatures); t++) {
        double temperature = temperatures[t];
        for (size_t i = 0; i < n; i++)
            logits[i] = (float)(temperature * (0.3 - 0.17 * (double)(i % 5)));
        struct vocabulary v = sort_vocabulary(logits, n);
        apply(&v, (wrs_filter){temperature, 0, 1, 0});
        for (size_t level = 1; level < 5; level++)
            for (size_t stays = 0; stays < 2; stays++) {
                size_t rank = level * n / 5;
                double nudge = stays ? 1 + margin : 1 - margin,
                       top_p = (double)(v.before[rank] / v.before[n]) * nudge,
                       min_p = weight_at(&v, rank, temperature) / nudge;
                float lowest = logits[level - 1 + stays];
                REQUIRE(lowest_drawn(logits, n, (wrs_filter){temperature, 0, top_p, 0}) == lowest);
                REQUIRE(lowest_drawn(logits, n, (wrs_filter){temperature, 0, 1, min_p}) == lowest);
                REQUIRE(lowest_drawn(logits, n, (wrs_filter){temperature, rank + stays, 1, 0}) ==
                        lowest);
            }
    }
}
END_TEST

START_TEST(one_seed_gives_one_token_on_every_instruction_set)
{
    const struct wrs_kernels *isas[] = {&wrs_kernels_generic, wrs_kernels()};
    size_t n = sizes[_i], tokens[2];
    wrs_rng *sources[2];
    for (size_t i = 0; i < 2; i++)
        OK(wrs_rng_new(&sources[i], 5));
    for (enum style style = FLAT; style < STYLES; style++) {
        const float *logits = logits_of(style, n);
        for (size_t draw = 0; draw < 20 * COUNT(filters); draw++) {
            for (size_t i = 0; i < 2; i++) {
                wrs_kernels_in_use = isas[i];
                OK(wrs_sample_token(sources[i], logits, n, &filters[draw / 20], &tokens[i]));
            }
            REQUIRE(tokens[0] == tokens[1]);
        }
    }
    for (size_t i = 0; i < 2; i++)
        wrs_rng_free(sources[i]);
}
END_TEST

START_TEST(extreme_bits_give_a_token_that_stays)
{
    size_t n = sizes[_i] + 2, token;
    float *logits = logits_of(NORMAL, n);
    logits[0] = logits[n - 1] = -INFINITY;
    struct vocabulary v = sort_vocabulary(logits, n);
    for (size_t f = 0; f < COUNT(filters); f++)
        for (size_t trial = 0, kept = apply(&v, filters[f]); trial < 4; trial++) {
            struct script script = {&(uint64_t){trial % 2 ? UINT64_MAX : 0}, 1, trial < 2 ? 1 : 500,
                                    0};
            OK(wrs_sample_token(scripted(&script), logits, n, &filters[f], &token));
            REQUIRE(token > 0 && token < n - 1 && v.ranks[token] < kept);
        }
}
END_TEST

START_TEST(bad_logits_are_refused)
{
    size_t n = sizes[_i], token = WRS_NONE;
    float *logits = ARRAY(float, n);
    for (size_t i = 0; i < n; i++)
        logits[i] = -INFINITY;
    for (size_t f = 0; f < COUNT(filters); f++)
        REQUIRE(wrs_sample_token(rng, logits, n, &filters[f], &token) == WRS_ETOOFEW);
    for (size_t i = 0; i < n; i++) {
        logits[i] = i % 3 ? NAN : INFINITY;
        REQUIRE(wrs_sample_token(rng, logits, n, &filters[i % COUNT(filters)], &token) ==
                WRS_EWEIGHT);
        logits[i] = 1;
    }
    REQUIRE(token == WRS_NONE);
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    const float logits[] = {1, 2};
    const wrs_filter bad[] = {{-1e-300, 0, 1, 0}, {INFINITY, 0, 1, 0}, {NAN, 0, 1, 0},
                              {1, 0, -0.1, 0},    {1, 0, 1.1, 0},      {1, 0, NAN, 0},
                              {1, 0, 1, -0.1},    {1, 0, 1, 1.1},      {1, 0, 1, NAN}};
    size_t token = WRS_NONE;
    for (size_t i = 0; i < COUNT(bad); i++)
        REQUIRE(wrs_sample_token(rng, logits, 2, &bad[i], &token) == WRS_EINVAL);
    REQUIRE(wrs_sample_token(NULL, logits, 2, NULL, &token) == WRS_EINVAL);
    REQUIRE(wrs_sample_token(rng, NULL, 2, NULL, &token) == WRS_EINVAL);
    REQUIRE(wrs_sample_token(rng, logits, 2, NULL, NULL) == WRS_EINVAL);
    REQUIRE(wrs_sample_token(rng, NULL, 0, NULL, &token) == WRS_ETOOFEW && token == WRS_NONE);
    OK(wrs_sample_token(rng, logits, 2, &(wrs_filter){-0.0, 0, -0.0, -0.0}, &token));
    REQUIRE(token == 1);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tokens_follow_the_reference, sizes);
    ADD_EACH(long_vocabularies_follow_it_too, long_sizes);
    ADD_EACH(known_cases_have_their_chances, spacings);
    tcase_add_loop_test(tests, rounding_hardly_moves_a_boundary, 0, 2);
    ADD_EACH(one_seed_gives_one_token_on_every_instruction_set, sizes);
    ADD_EACH(extreme_bits_give_a_token_that_stays, sizes);
    ADD_EACH(bad_logits_are_refused, sizes);
    ADD(bad_arguments_are_refused);
}
