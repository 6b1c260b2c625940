/* Uniform samples, shuffles and splits. The law of a split is tested in random/variates.c. */
#include "support/uniform.h"

#include "random/coins.h"
#include "support/exact.h"
#include "support/harness.h"
#include "uniform/parts.h"

#include <math.h>

/* Up to this many items for each one chosen, wrs_choose keeps a bit for each. */
#define DENSE 128

#define TWO_TO(power) (UINT64_C(1) << (power))

START_TEST(whole_sequences_are_equally_likely)
{
    const size_t cases[][2] = {{1, 1}, {2, 1}, {5, 2}, {4, 3}, {5, 5}, {6, 3}, {7, 4}};
    for (size_t c = 0; c < COUNT(cases); c++)
        FITS(chooser_sequence_test(&choosers[_i], rng, cases[c][0], cases[c][1], 30000));
}
END_TEST

START_TEST(both_sides_of_each_switch_fit)
{
    enum {
        N = 100 * DENSE
    };
    const size_t ks[] = {99, 100, N / 2, N / 2 + 1, N};
    for (size_t j = 0; j < COUNT(ks); j++)
        FITS(chooser_transform_test(&choosers[_i], rng, N, ks[j], 40000 / ks[j]));
}
END_TEST

/* Several parts, with a last one that is no power of two, and hundreds of repeats to make up for.
 */
START_TEST(parts_fit)
{
    enum {
        N = (1 << 24) + 1234567,
        K = N / 17,
        CELLS = 1009
    };
    uint64_t *out = ARRAY(uint64_t, K), *seen = ARRAY(uint64_t, N / 64 + 1);
    uint64_t places[CELLS] = {0}, residues[CELLS] = {0}, neighbours = 0;
    double shares[CELLS] = {0};
    memset(seen, 0, (N / 64 + 1) * sizeof *seen);
    OK(choosers[_i].choose(rng, N, K, out));
    for (size_t j = 0; j < K; j++) {
        REQUIRE(out[j] < N && wrs_bit_add(seen, out[j]));
        REQUIRE(choosers[_i].order != ASCENDING || j == 0 || out[j] > out[j - 1]);
        if (choosers[_i].order != FAIR || j < K / 10) { /* any stretch of a fair order is fair */
            places[out[j] * CELLS / N]++;
            residues[out[j] % CELLS]++;
        }
    }
    for (size_t i = 0; i + 1 < N; i++)
        neighbours += wrs_bit_test(seen, i) && wrs_bit_test(seen, i + 1);
    for (size_t i = 0; i < N; i++)
        shares[(uint64_t)i * CELLS / N] += 1.0 / N;
    FITS(chi_square_p(places, shares, CELLS));
    FITS(chi_square_p(residues, NULL, CELLS));
    double expected = (double)K * (K - 1) / N;
    REQUIRE(fabs((double)neighbours - expected) < 5 * sqrt(expected));
}
END_TEST

/* Small enough for the cutting down and topping up to show in each item's chance. */
START_TEST(each_item_of_a_set_by_parts_is_as_likely)
{
    enum {
        N = 5001,
        K = N / 2,
        RUNS = 2000
    };
    uint64_t out[K], *counts = memset(ARRAY(uint64_t, N), 0, N * sizeof *counts);
    for (size_t run = 0; run < RUNS; run++) {
        if (_i)
            OK(wrs_ascending_by_parts(rng, N, K, out, false));
        else
            wrs_set_by_parts(rng, N, K, out);
        uint64_t seen[N / 64 + 1] = {0};
        for (size_t j = 0; j < K; j++) {
            REQUIRE(out[j] < N && wrs_bit_add(seen, out[j]));
            counts[out[j]]++;
        }
    }
    double p = (double)K / N, squares = 0;
    for (size_t i = 0; i < N; i++)
        squares += pow((double)counts[i] - RUNS * p, 2) / (RUNS * p * (1 - p));
    REQUIRE(fabs(squares - N) < 5 * sqrt(2.0 * N));
}
END_TEST

START_TEST(coins_give_binomials)
{
    const uint64_t fractions[][2] = {{1, 2}, {1, 3}, {4, 7}, {TWO_TO(63), UINT64_MAX - 12345}};
    const size_t trials[] = {1, 70, 20000};
    for (size_t c = 0; c < COUNT(fractions) * COUNT(trials); c++) {
        const uint64_t *f = fractions[c / COUNT(trials)];
        double m = (double)trials[c % COUNT(trials)], p = (double)f[0] / (double)f[1], sum = 0,
               squares = 0, runs = 20000;
        for (size_t run = 0; run < (size_t)runs; run++) {
            double z = ((double)wrs_count_below(rng, (size_t)m, f[0], f[1]) - m * p) /
                       sqrt(m * p * (1 - p));
            sum += z;
            squares += z * z;
        }
        REQUIRE(fabs(sum) < 5 * sqrt(runs) && fabs(squares - runs) < 5 * sqrt(2 * runs));
    }
}
END_TEST

/* 2^32 mod 3 is 1, so of all 32-bit values only 0 must be drawn again for a bound of 3. */
START_TEST(a_biased_half_is_drawn_again)
{
    for (uint64_t half = 0; half < 2; half++) {
        const uint64_t word = half | UINT64_C(7) << 32;
        struct script script = {&word, 1, WRS_STRIP, 0};
        uint64_t items[3] = {0};
        OK(wrs_shuffle(scripted(&script), items, 3, sizeof *items));
        ck_assert_uint_eq(script.used, WRS_STRIP + (half == 0));
    }
}
END_TEST

/* Beyond 2^26 items partners come from whole words, and below that many halves are doubtful. */
START_TEST(a_long_shuffle_is_fair)
{
    const size_t n = ((size_t)1 << 26) + 300000, cells = 16;
    uint8_t *items = ARRAY(uint8_t, n);
    uint64_t first[16] = {0}, last[16] = {0}, all[16] = {0};
    for (size_t c = 0; c < cells; c++)
        memset(items + c * (n / cells), (int)c, n / cells);
    OK(wrs_shuffle(rng, items, n, 1));
    for (size_t i = 0; i < n; i++)
        (i < 300000 ? first : i >= n - 300000 ? last : all)[items[i]]++;
    for (size_t c = 0; c < cells; c++)
        REQUIRE(first[c] + last[c] + all[c] == n / cells);
    FITS(chi_square_p(first, NULL, cells));
    FITS(chi_square_p(last, NULL, cells));
}
END_TEST

/* Few drawn or left out, before and after halving. A part's count has a hypergeometric variance. */
START_TEST(splits_into_many_parts_fit)
{
    enum {
        PARTS = 301,
        RUNS = 2000
    };
    uint64_t sizes[PARTS], counts[PARTS], total = 0;
    for (size_t i = 0; i < PARTS; i++)
        total += sizes[i] = i % 5 * (1 + i % 40);
    const uint64_t ks[] = {0, 100, 2000, total / 2, total - 2000, total - 100, total}, k = ks[_i];
    double sums[PARTS] = {0}, squares = 0, bias = 0, used = 0, p = (double)k / (double)total;
    for (size_t run = 0; run < RUNS; run++) {
        uint64_t drawn = 0;
        OK(wrs_split(rng, memcpy(counts, sizes, sizeof sizes), PARTS, k, counts));
        for (size_t i = 0; i < PARTS; i++) {
            double size = (double)sizes[i], off = (double)counts[i] - size * p,
                   variance = size * p * (1 - p) * ((double)total - size) / (double)(total - 1);
            REQUIRE(counts[i] <= sizes[i] && (variance > 0 || off == 0));
            drawn += counts[i];
            sums[i] += variance > 0 ? off / sqrt(variance) : 0;
            squares += variance > 0 ? off * off / variance : 0;
            used += variance > 0;
        }
        REQUIRE(drawn == k);
    }
    for (size_t i = 0; i < PARTS; i++)
        bias += sums[i] * sums[i] / RUNS;
    /* A squared count has a variance of at most 2 + 1 / mean, which averages under 16 here. */
    REQUIRE(fabs(squares - used) <= 5 * sqrt(16 * used));
    REQUIRE(fabs(bias - used / RUNS) <= 5 * sqrt(2 * used / RUNS));
}
END_TEST

static const struct thinned {
    size_t parts;
    uint64_t unit; /* a part has up to 6 of these */
    double share;
} thinned[] = {{6, 12, 0.4}, {6, 12, 0.7},   {9, 20000, 0.3},
               {40, 3, 0.5}, {600, 10, 0.2}, {7, 1000000000000000, 1e-13}};

static double log_choose(double n, size_t k)
{
    long double sum = 0;
    for (size_t i = 0; i < k; i++)
        sum += logl((n - (double)i) / (long double)(k - i));
    return (double)sum;
}

/* The draws from any set of parts are hypergeometric: here from the last, and from every other one.
 */
START_TEST(thinned_splits_have_their_law)
{
    const struct thinned t = thinned[_i];
    uint64_t sizes[600], counts[600], total = 0, marked[2] = {0};
    for (size_t i = 0; i < t.parts; i++) {
        total += sizes[i] = (i + 5) % 7 * t.unit;
        marked[0] = sizes[i];
        marked[1] += i % 2 ? 0 : sizes[i];
    }
    size_t k = (size_t)(t.share * (double)total);
    uint64_t *seen[2] = {ARRAY(uint64_t, k + 1), ARRAY(uint64_t, k + 1)};
    for (size_t run = 0; run < 2000000 / (t.parts + 20); run++) {
        uint64_t sums[2] = {0};
        OK(wrs_split(rng, sizes, t.parts, k, counts));
        for (size_t i = 0; i < t.parts; i++) {
            REQUIRE(counts[i] <= sizes[i]);
            sums[i % 2] += counts[i];
        }
        REQUIRE(sums[0] + sums[1] == k);
        seen[0][counts[t.parts - 1]]++;
        seen[1][sums[0]]++;
    }
    for (size_t set = 0; set < 2; set++) {
        double *chances = ARRAY(double, k + 1), own = (double)marked[set],
               others = (double)(total - marked[set]), draws = (double)k;
        size_t least = (size_t)fmax(0, draws - others);
        long double log_chance =
            log_choose(own, least) + log_choose(others, k - least) - log_choose((double)total, k);
        for (size_t hits = least; hits <= k && hits <= marked[set]; hits++) {
            double x = (double)hits;
            chances[hits] = (double)expl(log_chance);
            log_chance += logl((own - x) * (draws - x) / ((x + 1) * (others - draws + x + 1)));
        }
        FITS(chi_square_p(seen[set], chances, k + 1));
    }
}
END_TEST

START_TEST(high_and_low_bits_are_fair)
{
    const uint64_t sizes[] = {TWO_TO(24) - 1, TWO_TO(24) + 1, TWO_TO(32) - 1, TWO_TO(32),
                              TWO_TO(32) + 1, TWO_TO(53) - 1, TWO_TO(53) + 1, TWO_TO(62),
                              3 * TWO_TO(62), UINT64_MAX};
    for (size_t s = 0; s < COUNT(sizes); s++) {
        FITS(chooser_bits_test(&choosers[_i], rng, sizes[s], 1, 4000));
        FITS(chooser_bits_test(&choosers[_i], rng, sizes[s], 16, 500));
    }
    FITS(chooser_bits_test(&choosers[_i], rng, TWO_TO(24), 50000, 1));
    FITS(chooser_bits_test(&choosers[_i], rng, UINT64_MAX, 50000, 1));
}
END_TEST

START_TEST(extreme_bits_give_distinct_items)
{
    enum {
        K = 40
    };
    const uint64_t sizes[] = {K, 64, 1000, 1000000, UINT64_MAX};
    for (size_t i = 0; i < 2 * COUNT(sizes); i++) {
        const uint64_t word = i % 2 ? UINT64_MAX : 0;
        uint64_t out[K];
        OK(choosers[_i].choose(scripted(&(struct script){&word, 1, 300, 0}), sizes[i / 2], K, out));
        for (size_t a = 0; a < K; a++)
            for (size_t b = 0; b < a; b++)
                REQUIRE(out[a] < sizes[i / 2] && out[a] != out[b]);
    }
}
END_TEST

START_TEST(replacement_fits)
{
    enum {
        N = 50,
        K = 30000
    };
    uint64_t *out = ARRAY(uint64_t, K), counts[N] = {0};
    OK(wrs_choose(rng, N, K, out, WRS_REPLACE | (_i ? WRS_ASCENDING : 0)));
    for (size_t j = 0; j < K; j++) {
        REQUIRE(out[j] < N && (!_i || j == 0 || out[j] >= out[j - 1]));
        counts[out[j]]++;
    }
    FITS(chi_square_p(counts, NULL, N));
}
END_TEST

START_TEST(the_named_methods_use_one_draw_for_an_item)
{
    uint64_t out[500];
    struct script counter = {0};
    wrs_rng *source = scripted(&counter);
    wrs_sparsefy *it;
    OK(wrs_floyd(source, 600, 500, out));
    ck_assert_uint_eq(counter.used, 500);
    OK(wrs_sparsefy_new(&it, 500));
    while (wrs_sparsefy_next(source, it, out) == WRS_OK)
        continue;
    ck_assert_uint_eq(counter.used, 1000);
    wrs_sparsefy_free(it);
}
END_TEST

static size_t item_size;

static wrs_status by_shuffle(wrs_rng *source, const double *weights, size_t n, size_t k,
                             size_t *out)
{
    (void)weights;
    unsigned char *memory = must_alloc(n * item_size + 1, 1), *items = memory + 1;
    for (size_t at = 0; at < n * item_size; at++)
        items[at] = (unsigned char)(at / item_size >> at % item_size % 2 * 8);
    OK(wrs_shuffle(source, items, n, item_size));
    for (size_t j = 0; j < k; j++) {
        const unsigned char *item = items + j * item_size;
        out[j] = item[0] + (item_size > 1 ? 256u * item[1] : 0);
        for (size_t at = 2; at < item_size; at++)
            REQUIRE(item[at] == item[at - 2]);
    }
    free(memory);
    return WRS_OK;
}

static const size_t item_sizes[] = {1, 3, 4, 8, 64, 131};

START_TEST(shuffles_are_fair_for_any_item_size)
{
    double ones[700];
    for (size_t i = 0; i < COUNT(ones); i++)
        ones[i] = 1;
    item_size = item_sizes[_i];
    size_t n = item_size > 1 ? COUNT(ones) : 256;
    FITS(sequence_test(by_shuffle, rng, ones, 4, 4, 10000));
    FITS(transform_test(by_shuffle, rng, ones, n, n, 50));
}
END_TEST

START_TEST(sizes_get_their_status)
{
    uint64_t out[2] = {7, 7}, counts[2] = {7, 7};
    wrs_status (*const methods[])(wrs_rng *, uint64_t, size_t, uint64_t *) = {
        choosers[0].choose, choosers[2].choose, wrs_floyd, wrs_floyd_shuffled};
    for (size_t m = 0; m < COUNT(methods); m++) {
        OK(methods[m](rng, 0, 0, NULL));
        REQUIRE(methods[m](rng, 1, 2, out) == WRS_ETOOFEW &&
                methods[m](rng, UINT64_MAX, SIZE_MAX, out) == WRS_ENOMEM);
        REQUIRE(SIZE_MAX == UINT32_MAX ||
                methods[m](rng, UINT64_MAX, SIZE_MAX / 17, out) == WRS_ENOMEM);
        REQUIRE(methods[m](NULL, 1, 1, out) == WRS_EINVAL &&
                methods[m](rng, 1, 1, NULL) == WRS_EINVAL);
    }
    REQUIRE(wrs_choose(rng, 0, 1, out, WRS_REPLACE) == WRS_ETOOFEW &&
            wrs_choose(rng, 1, SIZE_MAX, out, WRS_REPLACE) == WRS_ENOMEM);
    REQUIRE(wrs_choose(rng, 5, 1, out, WRS_LOG_WEIGHTS) == WRS_EINVAL &&
            wrs_choose(rng, 5, 1, out, WRS_ASCENDING | WRS_ANY_ORDER) == WRS_EINVAL);

    REQUIRE(wrs_split(rng, (uint64_t[]){UINT64_MAX, 1}, 2, 1, counts) == WRS_EINVAL &&
            wrs_split(rng, (uint64_t[]){1, 1}, 2, 3, counts) == WRS_ETOOFEW);
    REQUIRE(wrs_split(NULL, out, 2, 1, counts) == WRS_EINVAL &&
            wrs_split(rng, NULL, 2, 1, counts) == WRS_EINVAL &&
            wrs_split(rng, out, 2, 1, NULL) == WRS_EINVAL);
    OK(wrs_split(rng, NULL, 0, 0, NULL));
    REQUIRE(wrs_shuffle(NULL, out, 2, 8) == WRS_EINVAL &&
            wrs_shuffle(rng, NULL, 2, 8) == WRS_EINVAL &&
            wrs_shuffle(rng, out, SIZE_MAX, 8) == WRS_EINVAL);
    OK(wrs_shuffle(rng, NULL, 0, 8));
    OK(wrs_shuffle(rng, NULL, SIZE_MAX, 0));
    REQUIRE(out[0] == 7 && counts[0] == 7);
}
END_TEST

START_TEST(iterators_end_and_check_their_arguments)
{
    wrs_sparsefy *any;
    wrs_betabinom *rising;
    uint64_t item = 7;
    REQUIRE(wrs_betabinom_new(&rising, 1, 2) == WRS_ETOOFEW && !rising);
    REQUIRE(wrs_betabinom_new(NULL, 1, 1) == WRS_EINVAL && wrs_sparsefy_new(NULL, 1) == WRS_EINVAL);
    OK(wrs_sparsefy_new(&any, 0));
    OK(wrs_betabinom_new(&rising, 5, 0));
    REQUIRE(wrs_sparsefy_next(rng, any, &item) == WRS_ETOOFEW &&
            wrs_betabinom_next(rng, rising, &item) == WRS_ETOOFEW && item == 7);
    REQUIRE(wrs_sparsefy_next(NULL, any, &item) == WRS_EINVAL &&
            wrs_sparsefy_next(rng, NULL, &item) == WRS_EINVAL &&
            wrs_sparsefy_next(rng, any, NULL) == WRS_EINVAL);
    REQUIRE(wrs_betabinom_next(NULL, rising, &item) == WRS_EINVAL &&
            wrs_betabinom_next(rng, NULL, &item) == WRS_EINVAL &&
            wrs_betabinom_next(rng, rising, NULL) == WRS_EINVAL);
    wrs_sparsefy_free(any);
    wrs_betabinom_free(rising);
    wrs_sparsefy_free(NULL);
    wrs_betabinom_free(NULL);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(whole_sequences_are_equally_likely, choosers);
    ADD_EACH(both_sides_of_each_switch_fit, choosers);
    tcase_add_loop_test(tests, parts_fit, 0, 3);
    tcase_add_loop_test(tests, each_item_of_a_set_by_parts_is_as_likely, 0, 2);
    ADD(coins_give_binomials);
    ADD(a_biased_half_is_drawn_again);
    ADD(a_long_shuffle_is_fair);
    tcase_add_loop_test(tests, splits_into_many_parts_fit, 0, 7);
    ADD_EACH(thinned_splits_have_their_law, thinned);
    ADD_EACH(high_and_low_bits_are_fair, choosers);
    ADD_EACH(extreme_bits_give_distinct_items, choosers);
    tcase_add_loop_test(tests, replacement_fits, 0, 2);
    ADD(the_named_methods_use_one_draw_for_an_item);
    ADD_EACH(shuffles_are_fair_for_any_item_size, item_sizes);
    ADD(sizes_get_their_status);
    ADD(iterators_end_and_check_their_arguments);
}
