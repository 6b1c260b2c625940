/* Generators: the published stream, wrapped sources, the GSL view, and saved state. */
#include "random/rng.h"

#include "support/harness.h"

#include <gsl/gsl_randist.h>

/* Outputs of the authors' xoshiro256plusplus.c and splitmix64.c, as the tests of the Rust crate
 * rand_xoshiro record them. */
START_TEST(the_stream_is_the_published_one)
{
    static const uint64_t from_1234[] = {41943041u,
                                         58720359u,
                                         3588806011781223u,
                                         3591011842654386u,
                                         9228616714210784205u,
                                         9973669472204895162u,
                                         14011001112246962877u,
                                         12406186145184390807u,
                                         15849039046786891736u,
                                         10450023813501588000u};
    static const uint64_t splitmix[] = {1985237415132408290u, 2979275885539914483u,
                                        13511426838097143398u, 8488337342461049707u};
    wrs_rng counted = {.state = {1, 2, 3, 4}}, *seeded;
    for (size_t i = 0; i < COUNT(from_1234); i++)
        ck_assert_uint_eq(wrs_rng_u64(&counted), from_1234[i]);
    OK(wrs_rng_new(&seeded, 1477776061723855037u));
    ck_assert_mem_eq(seeded->state, splitmix, sizeof splitmix);
    wrs_rng_free(seeded);
}
END_TEST

START_TEST(neighbouring_seeds_and_streams_are_independent)
{
    uint64_t by_stream[64] = {0}, by_seed[64] = {0}, swapped[64] = {0};
    for (uint64_t i = 0; i < 20000; i++) {
        const uint64_t pairs[][2] = {{7, i}, {7, i + 1}, {i, 0}, {i + 1, 0}, {i + 8, 7}};
        uint64_t top[COUNT(pairs)];
        for (size_t j = 0; j < COUNT(pairs); j++) {
            wrs_rng *stream;
            OK(wrs_rng_new_stream(&stream, pairs[j][0], pairs[j][1]));
            top[j] = wrs_rng_u64(stream) >> 61;
            wrs_rng_free(stream);
        }
        by_stream[8 * top[0] + top[1]] += i % 2;
        by_seed[8 * top[2] + top[3]] += i % 2;
        swapped[8 * top[0] + top[4]]++;
    }
    FITS(chi_square_p(by_stream, NULL, 64));
    FITS(chi_square_p(by_seed, NULL, 64));
    FITS(chi_square_p(swapped, NULL, 64));
}
END_TEST

static int compare_words(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Workers are seeded with base + i * step, as their seed, their stream or both. */
START_TEST(related_seeds_share_no_words)
{
    enum {
        WORKERS = 80,
        EACH = 128,
        ALL = WORKERS * EACH
    };
    const uint64_t steps[] = {1, WRS_GOLDEN, 4 * WRS_GOLDEN, -WRS_GOLDEN, UINT64_C(1) << 56};
    uint64_t *words = ARRAY(uint64_t, ALL);
    for (size_t way = 0; way < 3 * COUNT(steps); way++) {
        uint64_t pairs[64] = {0};
        for (uint64_t i = 0, *own = words; i < WORKERS; i++, own += EACH) {
            uint64_t moved = i * steps[way / 3];
            wrs_rng worker;
            wrs_rng_seed(&worker, way % 3 == 1 ? 7 : 7 + moved, way % 3 ? moved : 0);
            wrs_words(&worker, own, EACH - 8);
            for (size_t j = EACH - 8; j < EACH; j++)
                own[j] = wrs_word(&worker);
            for (size_t j = 0; i % 2 && j < EACH; j++)
                pairs[8 * (own[j] >> 61) + ((own - EACH)[j] >> 61)]++;
        }
        FITS(chi_square_p(pairs, NULL, 64));
        qsort(words, ALL, sizeof *words, compare_words);
        for (size_t j = 1; j < ALL; j++)
            REQUIRE(words[j] != words[j - 1]);
    }
}
END_TEST

START_TEST(entropy_gives_different_streams)
{
    wrs_rng *a, *b;
    OK(wrs_rng_new_entropy(&a));
    OK(wrs_rng_new_entropy(&b));
    ck_assert_uint_ne(wrs_rng_u64(a), wrs_rng_u64(b));
    wrs_rng_free(a);
    wrs_rng_free(b);
}
END_TEST

START_TEST(bounded_integers_have_no_modulo_bias)
{
    uint64_t thirds[3] = {0}, residues[3] = {0};
    for (int i = 0; i < 60000; i++) {
        uint64_t x = wrs_rng_below(rng, UINT64_C(3) << 62);
        thirds[x >> 62]++;
        residues[x % 3]++;
    }
    FITS(chi_square_p(thirds, NULL, 3));
    FITS(chi_square_p(residues, NULL, 3));
    ck_assert_uint_eq(wrs_rng_below(rng, 0), 0);
    ck_assert_uint_eq(wrs_rng_below(rng, 1), 0);

    wrs_rng *extreme = scripted(&(struct script){(const uint64_t[]){0, UINT64_MAX}, 2, 2, 0});
    ck_assert_double_eq(wrs_rng_uniform(extreme), 0);
    ck_assert_double_eq(wrs_rng_uniform(extreme), 1 - 0x1p-53);
}
END_TEST

START_TEST(every_gsl_generator_gives_full_words)
{
    enum {
        WORDS = 4096
    };
    for (const gsl_rng_type **type = gsl_rng_types_setup(); *type; type++) {
        gsl_rng *source = gsl_rng_alloc(*type);
        wrs_rng *wrapper;
        OK(wrs_rng_wrap(&wrapper, source));
        gsl_rng_set(source, 12345);
        uint64_t first = wrs_rng_u64(wrapper), nibbles[16][16] = {{0}};
        for (int i = 0; i < WORDS; i++) {
            uint64_t word = wrs_rng_u64(wrapper);
            for (size_t place = 0; place < 16; place++)
                nibbles[place][word >> 4 * place & 15]++;
        }
        double p[16];
        for (size_t place = 0; place < 16; place++)
            p[place] = chi_square_p(nibbles[place], NULL, 16);
        ck_assert_msg(least_p(p, 16) > SIGNIFICANCE, "%s", (*type)->name);

        gsl_rng_set(wrs_rng_gsl(wrapper), 12345);
        REQUIRE(wrs_rng_u64(wrapper) == first);
        REQUIRE(gsl_ran_beta(wrs_rng_gsl(wrapper), 2, 3) < 1);
        REQUIRE(wrs_rng_save(wrapper, NULL, 0) == 0);
        wrs_rng_free(wrapper);
        gsl_rng_free(source);
    }
}
END_TEST

struct engine {
    uint64_t min, max, state;
};

static uint64_t next_in_range(void *state)
{
    const struct engine *engine = state;
    uint64_t values = engine->max - engine->min + 1;
    return values ? engine->min + wrs_rng_below(rng, values) : wrs_rng_u64(rng);
}

/* That of std::minstd_rand. */
static uint64_t next_of_minstd(void *state)
{
    struct engine *engine = state;
    return engine->state = engine->state * 48271 % 2147483647;
}

static const struct engine engines[] = {
    {1, 2147483646, 1}, {0, UINT32_MAX, 0},    {0, 1, 0},
    {1, 6, 0},          {0, (3 << 22) - 1, 0}, {UINT64_MAX - 2, UINT64_MAX, 0},
    {1, UINT64_MAX, 0}, {0, UINT64_MAX, 0}};

START_TEST(a_source_of_any_range_gives_full_words_and_fair_samples)
{
    struct engine engine = engines[_i];
    wrs_rng *wrapper;
    uint64_t bytes[8][256] = {{0}}, items[4] = {0};
    OK(wrs_rng_wrap_range(&wrapper, engine.state ? next_of_minstd : next_in_range, &engine,
                          engine.min, engine.max));
    for (int round = 0; round < 30000; round++) {
        uint64_t word = wrs_rng_u64(wrapper);
        size_t item;
        for (int b = 0; b < 8; b++)
            bytes[b][word >> 8 * b & 255]++;
        OK(wrs_sample(wrapper, (double[]){1, 2, 3, 4}, 4, 1, &item));
        items[item]++;
    }
    for (int b = 0; b < 8; b++)
        FITS(chi_square_p(bytes[b], NULL, 256));
    FITS(chi_square_p(items, (double[]){0.1, 0.2, 0.3, 0.4}, 4));
    wrs_rng_free(wrapper);
}
END_TEST

static uint64_t next_in_turn(void *state)
{
    return 10 + ((struct engine *)state)->state++ % 6;
}

/* The final mixing would hide uneven parts from a statistical test. From 10 to 15, each part is two
 * bits, and 14 and 15 have none. */
START_TEST(values_beyond_a_whole_multiple_are_refused)
{
    wrs_rng *wrapper;
    struct engine engine = {.state = 0};
    OK(wrs_rng_wrap_range(&wrapper, next_in_turn, &engine, 10, 15));
    ck_assert_uint_eq(wrs_rng_u64(wrapper), wrs_mix(0x1b1b1b1b1b1b1b1b));
    wrs_rng_free(wrapper);
    REQUIRE(wrs_rng_wrap_range(&wrapper, next_in_turn, &engine, 5, 5) == WRS_EINVAL && !wrapper);
    REQUIRE(wrs_rng_wrap_range(&wrapper, next_in_turn, &engine, 6, 5) == WRS_EINVAL);
    REQUIRE(wrs_rng_wrap_range(&wrapper, NULL, &engine, 0, 5) == WRS_EINVAL);
    REQUIRE(wrs_rng_wrap_range(NULL, next_in_turn, &engine, 0, 5) == WRS_EINVAL);
}
END_TEST

START_TEST(reseeding_a_source_takes_effect_at_once)
{
    enum {
        N = 200000,
        K = 5000
    };
    double *weights = ARRAY(double, N);
    size_t *first = ARRAY(size_t, K), *second = ARRAY(size_t, K);
    for (size_t i = 0; i < N; i++)
        weights[i] = 1;
    gsl_rng *source = gsl_rng_alloc(gsl_rng_taus2);
    wrs_rng *wrapper;
    OK(wrs_rng_wrap(&wrapper, source));
    gsl_rng_set(source, 5);
    OK(wrs_sample(wrapper, weights, N, K, first));
    gsl_rng_set(source, 5);
    OK(wrs_sample(wrapper, weights, N, K, second));
    REQUIRE(memcmp(first, second, K * sizeof *first) == 0);
    wrs_rng_free(wrapper);
    gsl_rng_free(source);
}
END_TEST

START_TEST(the_view_is_a_gsl_generator)
{
    gsl_rng *view = wrs_rng_gsl(rng);
    struct uniformity values = {0};
    for (int i = 0; i < 20000; i++) {
        uniformity_add(&values, gsl_rng_uniform(view));
        uniformity_add(&values, (double)gsl_rng_get(view) / (double)gsl_rng_max(view));
    }
    FITS(uniformity_p(&values));

    wrs_rng *fresh;
    OK(wrs_rng_new(&fresh, 9));
    gsl_rng_set(view, 9);
    gsl_rng *clone = gsl_rng_clone(view);
    ck_assert_uint_eq(gsl_rng_get(clone), gsl_rng_get(wrs_rng_gsl(fresh)));
    gsl_rng_get(view);
    ck_assert_uint_eq(wrs_rng_u64(rng), wrs_rng_u64(fresh));
    gsl_rng_free(clone);
    wrs_rng_free(fresh);
}
END_TEST

START_TEST(null_arguments_are_refused)
{
    wrs_rng *made = rng;
    REQUIRE(wrs_rng_new(NULL, 1) == WRS_EINVAL && wrs_rng_new_entropy(NULL) == WRS_EINVAL);
    REQUIRE(wrs_rng_wrap(&made, NULL) == WRS_EINVAL && made == NULL);
    REQUIRE(wrs_rng_wrap_fn(&made, NULL, NULL) == WRS_EINVAL &&
            wrs_rng_wrap_fn(NULL, NULL, NULL) == WRS_EINVAL);
    REQUIRE(wrs_rng_load(NULL, "", 0) == WRS_EINVAL && wrs_rng_load(&made, NULL, 8) == WRS_EINVAL);
    REQUIRE(wrs_rng_gsl(NULL) == NULL && wrs_rng_save(NULL, NULL, 0) == 0);
    wrs_rng_free(NULL);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(the_stream_is_the_published_one);
    ADD(neighbouring_seeds_and_streams_are_independent);
    ADD(related_seeds_share_no_words);
    ADD(entropy_gives_different_streams);
    ADD(bounded_integers_have_no_modulo_bias);
    ADD(every_gsl_generator_gives_full_words);
    ADD_EACH(a_source_of_any_range_gives_full_words_and_fair_samples, engines);
    ADD(values_beyond_a_whole_multiple_are_refused);
    ADD(reseeding_a_source_takes_effect_at_once);
    ADD(the_view_is_a_gsl_generator);
    ADD(null_arguments_are_refused);
}
