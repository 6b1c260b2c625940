/* Permutations without memory. The pinned values hold for every later release. They come from a
 * separate program, written from doc/format.md. */
#include "base/bits.h"
#include "support/harness.h"

/* Both sides of the change of method, the least n for each number of rounds, and larger ones. */
static const uint64_t sizes[] = {256,   257,     272,     513,        2049,      4096,
                                 32769, 1000003, 8388609, 1ull << 40, UINT64_MAX};

static uint64_t value_at(uint64_t seed, uint64_t n, uint64_t place)
{
    uint64_t value;
    OK(wrs_permute(seed, n, place, 1, &value));
    return value;
}

START_TEST(values_are_those_of_the_format)
{
    static const struct {
        uint64_t seed, n, first, values[4];
    } vectors[] = {
        {0, 4, 0, {3, 0, 2, 1}},
        {1, 4, 0, {0, 3, 2, 1}},
        {2026, 256, 252, {255, 186, 224, 70}},
        {2026, 257, 0, {244, 222, 205, 114}},
        {2026, 257, 253, {82, 184, 60, 49}},
        {2026, 1000000, 500, {736675, 285361, 204513, 892242}},
        {UINT64_MAX, 4294967297, 4294967293, {645954492, 3324720857, 4020517228, 149935898}},
        {7,
         UINT64_MAX,
         UINT64_MAX - 4,
         {461717889055835922, 15251118861081235450u, 5617118514949876972, 3453510016557739081}},
    };
    uint64_t out[4], digest = 0;
    for (size_t v = 0; v < COUNT(vectors); v++) {
        OK(wrs_permute(vectors[v].seed, vectors[v].n, vectors[v].first, 4, out));
        ck_assert_mem_eq(out, vectors[v].values, sizeof out);
    }
    for (uint64_t bits = 1; bits <= 64; bits++)
        for (uint64_t j = 0; j < 40; j++) {
            uint64_t top = UINT64_MAX >> (64 - bits), half = top / 2 + 1;
            uint64_t n = j == 0   ? top
                         : j <= 2 ? half + (j == 2 && bits > 1)
                                  : (wrs_mix(j + 64 * bits) & top) | half;
            digest = 3 * digest + value_at(j, n, wrs_mix(j) % n);
        }
    ck_assert_uint_eq(digest, UINT64_C(0x6085b944fbabd620));
}
END_TEST

START_TEST(every_value_comes_once_however_the_places_are_cut)
{
    enum {
        MOST = 70000
    };
    uint64_t *whole = ARRAY(uint64_t, MOST), part[11];
    for (size_t n = 1; n < MOST; n += n < 600 ? 1 : n / 3) {
        uint64_t *seen = ARRAY(uint64_t, n / 64 + 1);
        OK(wrs_permute(n, n, 0, n, whole));
        for (size_t i = 0; i < n; i++)
            REQUIRE(whole[i] < n && wrs_bit_add(seen, (size_t)whole[i]));
        for (size_t first = 0, count; first < n; first += count) {
            count = wrs_min((size_t)wrs_rng_below(rng, COUNT(part)), n - first);
            part[count] = n;
            OK(wrs_permute(n, n, first, count, part));
            REQUIRE(memcmp(part, whole + first, count * sizeof *part) == 0 && part[count] == n);
        }
    }
}
END_TEST

/* Which of the count! orders the values are in. */
static size_t order_of(const uint64_t *values, size_t count)
{
    size_t order = 0;
    for (size_t i = 0; i < count; i++) {
        order *= count - i;
        for (size_t j = i + 1; j < count; j++)
            order += values[j] < values[i];
    }
    return order;
}

START_TEST(small_permutations_are_equally_likely_over_consecutive_seeds)
{
    for (size_t n = 2, orders = 2; n <= 7; orders *= ++n) {
        uint64_t *counts = ARRAY(uint64_t, orders), out[7];
        for (uint64_t seed = 0; seed < 250000; seed++) {
            OK(wrs_permute(seed, n, 0, n, out));
            counts[order_of(out, n)]++;
        }
        FITS(chi_square_p(counts, NULL, orders));
    }
}
END_TEST

static const size_t whole_sizes[] = {256, 257, 272, 512, 513, 1024, 4096};

/* A Feistel network of exclusive ors gives only even permutations. */
START_TEST(parity_and_fixed_points_are_those_of_a_shuffle)
{
    const size_t n = whole_sizes[_i], seeds = 2000000 / n;
    const double e = exp(-1), poisson[] = {e, e, e / 2, e / 6, 1 - e * 8 / 3};
    uint64_t *out = ARRAY(uint64_t, n), odd = 0, fixed[5] = {0}, successions[5] = {0};
    for (uint64_t seed = 0; seed < seeds; seed++) {
        size_t stay = 0, follow = 0, swaps = 0;
        OK(wrs_permute(seed, n, 0, n, out));
        for (size_t i = 0; i < n; i++) {
            stay += out[i] == i;
            follow += out[(i + 1) % n] == (out[i] + 1) % n;
        }
        for (size_t i = 0; i < n; i++)
            for (size_t j; (j = (size_t)out[i]) != i; swaps++) {
                out[i] = out[j];
                out[j] = j;
            }
        odd += swaps % 2;
        fixed[wrs_min(stay, 4)]++;
        successions[wrs_min(follow, 4)]++;
    }
    FITS(proportion_p(odd, seeds, 0.5));
    FITS(chi_square_p(fixed, poisson, 5));
    FITS(chi_square_p(successions, poisson, 5));
}
END_TEST

/* Values that should be uniform from 0 to n - 1, by their lowest byte and by their size. */
struct spread {
    uint64_t low[256], high[256];
};

static void spread_add(struct spread *spread, uint64_t value, uint64_t n)
{
    spread->low[value % 256]++;
    spread->high[value / ((n - 1) / 256 + 1)]++;
}

static double spread_p(const struct spread *spread, uint64_t n)
{
    double low[256], high[256];
    uint64_t width = (n - 1) / 256 + 1;
    for (uint64_t cell = 0; cell < 256; cell++) {
        uint64_t alike = n / 256 + (cell < n % 256), left = cell * width < n ? n - cell * width : 0;
        low[cell] = (double)alike / (double)n;
        high[cell] = (double)(left < width ? left : width) / (double)n;
    }
    return least_p(
        (double[]){chi_square_p(spread->low, low, 256), chi_square_p(spread->high, high, 256)}, 2);
}

static uint64_t difference(uint64_t a, uint64_t b, uint64_t n)
{
    return a >= b ? a - b : n - (b - a);
}

/* Too few rounds show in places that share their high digit, or their low one. */
START_TEST(neighbours_are_unrelated)
{
    const uint64_t n = sizes[_i], row = UINT64_C(1) << wrs_bit_length(n - 1) / 2;
    struct spread first = {0}, last = {0}, beside = {0}, above = {0};
    uint64_t orders[120] = {0}, out[5];
    for (uint64_t seed = 0; seed < 40000; seed++) {
        OK(wrs_permute(seed, n, 0, 5, out));
        orders[order_of(out, 5)]++;
        spread_add(&first, out[0], n);
        spread_add(&last, value_at(seed, n, n - 1), n);
        spread_add(&beside, difference(out[1], out[0], n) - 1, n - 1);
        spread_add(&above, difference(value_at(seed, n, row), out[0], n) - 1, n - 1);
    }
    FITS(chi_square_p(orders, NULL, 120));
    FITS(spread_p(&first, n));
    FITS(spread_p(&last, n));
    FITS(spread_p(&beside, n - 1));
    FITS(spread_p(&above, n - 1));
}
END_TEST

/* Counts the pairs of places with one high digit whose low digits keep their difference. On this
 * case 6 rounds give too many, by 6 standard deviations. It is long, and uses no kernel. */
START_TEST(places_in_a_row_do_not_keep_their_distance)
{
    enum {
        ROW = 4096,
        ROWS = 2049,
        SEEDS = 12
    };
    if (strcmp(wrs_isa(), "generic") != 0)
        return;
    const uint64_t n = (uint64_t)ROW * ROWS;
    uint64_t *out = ARRAY(uint64_t, ROW), kept = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++)
        for (uint64_t first = 0; first < n; first += ROW) {
            uint16_t shifts[ROW] = {0};
            OK(wrs_permute(seed, n, first, ROW, out));
            for (size_t i = 0; i < ROW; i++)
                kept += shifts[(out[i] - i) % ROW]++;
        }
    double chance = ROWS / (double)(n - 1), mean = SEEDS * (double)n * (ROW - 1) / 2 * chance;
    FITS(normal_p(((double)kept - mean) / sqrt(mean * (1 - chance))));
}
END_TEST

START_TEST(related_seeds_and_sizes_are_unrelated)
{
    const uint64_t n = sizes[_i];
    const uint64_t steps[] = {1, WRS_GOLDEN, 2 * WRS_GOLDEN, UINT64_C(1) << 32, WRS_SIGN_BIT};
    struct spread *spreads = ARRAY(struct spread, COUNT(steps) + 1);
    for (uint64_t seed = 0; seed < 20000; seed += 2) {
        uint64_t place = seed / 2 % 100, value = value_at(seed, n, place);
        for (size_t s = 0; s < COUNT(steps); s++)
            spread_add(spreads + s, difference(value_at(seed + steps[s], n, place), value, n), n);
        spread_add(spreads + COUNT(steps), difference(value, value_at(seed, n - 1, place), n), n);
    }
    for (size_t s = 0; s <= COUNT(steps); s++)
        FITS(spread_p(spreads + s, n));
}
END_TEST

START_TEST(places_past_the_end_are_refused)
{
    uint64_t out[2] = {7, 7};
    OK(wrs_permute(1, 0, 0, 0, NULL));
    OK(wrs_permute(1, UINT64_MAX, UINT64_MAX, 0, NULL));
    REQUIRE(wrs_permute(1, 0, 0, 1, out) == WRS_EINVAL);
    REQUIRE(wrs_permute(1, 5, 6, 0, out) == WRS_EINVAL);
    REQUIRE(wrs_permute(1, 5, 4, 2, out) == WRS_EINVAL);
    REQUIRE(wrs_permute(1, UINT64_MAX, UINT64_MAX - 1, 2, out) == WRS_EINVAL);
    REQUIRE(wrs_permute(1, 5, 0, 1, NULL) == WRS_EINVAL && out[0] == 7 && out[1] == 7);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(values_are_those_of_the_format);
    ADD(every_value_comes_once_however_the_places_are_cut);
    ADD(small_permutations_are_equally_likely_over_consecutive_seeds);
    ADD_EACH(parity_and_fixed_points_are_those_of_a_shuffle, whole_sizes);
    ADD_EACH(neighbours_are_unrelated, sizes);
    ADD(places_in_a_row_do_not_keep_their_distance);
    ADD_EACH(related_seeds_and_sizes_are_unrelated, sizes);
    ADD(places_past_the_end_are_refused);
}
