/* Each kernel against its definition and the portable instruction set, at every length of tail.
 * Inputs end where their memory does, so that a sanitizer sees any read beyond them. */
#include "math/key.h"
#include "math/scale.h"
#include "random/rng.h"
#include "support/harness.h"

#define LONGEST 600
#define ROOM (LONGEST + WRS_BLOCK)
#define SAME(a, b, count) REQUIRE(memcmp((void *)(a), (void *)(b), (count) * sizeof *(a)) == 0)

static const struct wrs_kernels *const portable = &wrs_kernels_generic;

static double *weights_of_length(size_t n, bool tame)
{
    size_t misalignment = n / WRS_STRIP % WRS_STRIP;
    double *weights = ARRAY(double, n + misalignment) + misalignment;
    for (size_t i = 0; i < n; i++)
        weights[i] =
            tame ? (double)wrs_rng_below(rng, 4) * wrs_rng_uniform(rng) : arbitrary_weight();
    return weights;
}

START_TEST(lanes_are_eight_plain_generators)
{
    for (size_t n = 0; n < 40; n++) {
        wrs_rng single[WRS_STRIP] = {0};
        for (size_t lane = 0; lane < WRS_STRIP; lane++)
            for (size_t j = 0; j < 4; j++)
                single[lane].state[j] = rng->lanes.state[j][lane];
        uint64_t *words = ARRAY(uint64_t, n);
        wrs_words(rng, words, n);
        for (size_t i = 0; i < n; i++)
            REQUIRE(words[i] == wrs_word(&single[i % WRS_STRIP]));
    }
}
END_TEST

START_TEST(sums_and_picks_agree)
{
    for (size_t n = 1; n <= LONGEST; n++) {
        double *weights = weights_of_length(n, n % 3);
        struct wrs_big_sum sums[2][ROOM];
        size_t right = 0;
        for (size_t i = 0; i < n; i++)
            right += weights[i] > 0;
        REQUIRE(wrs_kernels()->check(weights, false, n) &&
                wrs_kernels()->count_above(weights, false, n, 0) == right);
        REQUIRE(wrs_kernels()->block_sums(weights, false, n, sums[0]) &&
                portable->block_sums(weights, false, n, sums[1]));
        SAME(sums[0], sums[1], wrs_divide_up(n, WRS_BLOCK));

        size_t count = wrs_min(n, WRS_BLOCK);
        long double sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += weights[i];
        double first = sums[0][0].stored;
        long double stored = first < 0 ? ldexpl(-first, WRS_SHRINK) : first;
        REQUIRE(fabsl(stored - sum) <= sum * 0x1p-50);
        const double fractions[] = {0, wrs_rng_uniform(rng), 1, 2};
        for (size_t f = 0; first > 0 && f < COUNT(fractions); f++) {
            size_t item = wrs_kernels()->pick_in_block(weights, count, first * fractions[f]);
            REQUIRE(item < count && weights[item] > 0);
            REQUIRE(item == portable->pick_in_block(weights, count, first * fractions[f]));
        }
    }
}
END_TEST

START_TEST(floats_have_the_sums_of_their_doubles)
{
    const float doubtful[] = {-0.0f, NAN, -NAN, INFINITY, -1, -FLT_TRUE_MIN};
    float floats[WRS_TILE];
    double wide[WRS_TILE];
    struct wrs_big_sum sums[2][WRS_TILE / WRS_BLOCK];
    for (size_t n = 1; n <= WRS_TILE; n += 31) {
        for (size_t i = 0; i < n; i++) {
            floats[i] = ldexpf((float)wrs_rng_uniform(rng), (int)wrs_rng_below(rng, 277) - 149);
            wide[i] = (double)floats[i];
        }
        REQUIRE(wrs_kernels()->block_sums(floats, true, n, sums[0]) &&
                portable->block_sums(wide, false, n, sums[1]));
        SAME(sums[0], sums[1], wrs_divide_up(n, WRS_BLOCK));
        for (size_t i = 0; i < n; i++) {
            floats[i] = doubtful[(i + n / WRS_BLOCK) % COUNT(doubtful)];
            REQUIRE(wrs_kernels()->block_sums(floats, true, n, sums[0]) == (floats[i] == 0));
            REQUIRE(wrs_kernels()->check(floats, true, n) == (floats[i] == 0));
            floats[i] = 1;
        }
        for (size_t i = 0; i < n; i++)
            floats[i] = -0.0f;
        REQUIRE(wrs_kernels()->block_sums(floats, true, n, sums[0]));
    }
}
END_TEST

START_TEST(a_bad_weight_is_seen_at_every_place)
{
    const double bad[] = {NAN, -NAN, INFINITY, -INFINITY, -1, -DBL_TRUE_MIN};
    const uint8_t bytes[ROOM] = {0};
    uint16_t passed[ROOM];
    uint64_t kept[ROOM];
    struct wrs_big_sum sums[ROOM];
    double variates[ROOM];
    const struct wrs_packing packing = {.index_mask = 1023, .bound = WRS_KEY_NEVER};
    for (size_t i = 0; i < ROOM; i++)
        variates[i] = 1;
    for (size_t n = 1; n <= LONGEST; n += n < 140 ? 1 : 91) {
        double *weights = weights_of_length(n, true);
        for (size_t i = 0; _i && i < n; i++)
            weights[i] += 1;
        for (size_t i = 0, found; i < n; i++) {
            weights[i] = bad[(n + i) % COUNT(bad)];
            REQUIRE(!wrs_kernels()->check(weights, false, n));
            REQUIRE(!wrs_kernels()->block_sums(weights, false, n, sums));
            REQUIRE(!wrs_kernels()->screen(weights, bytes, n, 1, 0, passed, &found));
            REQUIRE(!wrs_kernels()->ceiling(weights, n, &(double){0}));
            REQUIRE(!wrs_kernels()->keys(variates, weights, n, &packing, kept, &found));
            REQUIRE(wrs_kernels()->top_log(weights, false, n, NULL, &(double){0}) ==
                    (weights[i] < 0));
            weights[i] = _i ? 1 : -0.0;
        }
    }
}
END_TEST

START_TEST(ceilings_and_splits_are_right)
{
    for (size_t n = 1; n <= LONGEST; n++) {
        double *weights = weights_of_length(n, n % 3), highest = 0, cut = weights[n / 2];
        if (n % 4 == 0)
            weights[n / 3] = -0.0;
        uint64_t above[2][ROOM / WRS_BLOCK] = {{0}};
        struct wrs_big_sum sums[2][ROOM / WRS_BLOCK];
        size_t fresh = wrs_kernels()->split(weights, n, cut, above[0], sums[0]);
        REQUIRE(fresh == portable->split(weights, n, cut, above[1], sums[1]));
        SAME(sums[0], sums[1], wrs_divide_up(n, WRS_BLOCK));
        for (size_t block = 0; block * WRS_BLOCK < n; block++) {
            long double rest = 0, sum = ldexpl(wrs_big_finite(sums[0][block]),
                                               wrs_overflowed(sums[0][block]) ? WRS_SHRINK : 0);
            for (size_t i = block * WRS_BLOCK; i < (block + 1) * WRS_BLOCK; i++) {
                double weight = i < n ? weights[i] : 0;
                REQUIRE(wrs_bit_test(above[0], i) == (weight > cut));
                fresh -= weight > cut;
                rest += weight > cut ? 0 : weight;
                highest = weight > highest ? weight : highest;
            }
            REQUIRE(fabsl(sum - rest) <= rest * 0x1p-50);
        }
        REQUIRE(fresh == 0 && wrs_kernels()->split(weights, n, cut, above[0], sums[0]) == 0);
        double ceiling;
        REQUIRE(wrs_kernels()->ceiling(weights, n, &ceiling) &&
                wrs_bits(ceiling) == (wrs_bits(highest) | UINT32_MAX));
    }
}
END_TEST

START_TEST(rank_orders_up_to_32_keys)
{
    for (size_t n = 0; n <= WRS_PAIRWISE_KEYS; n++) {
        uint64_t packed[WRS_PAIRWISE_KEYS] = {0};
        uint8_t order[WRS_PAIRWISE_KEYS];
        for (size_t i = 0; i < n; i++)
            packed[i] = WRS_KEY_LEAST + wrs_rng_below(rng, 9) * WRS_PAIRWISE_KEYS + i;
        wrs_kernels()->rank(packed, n, order);
        for (size_t j = 0; j < n; j++)
            REQUIRE(order[j] < n && (j == 0 || packed[order[j - 1]] < packed[order[j]]));
    }
}
END_TEST

START_TEST(screen_lists_what_passes)
{
    uint64_t words[ROOM / 8] = {0};
    uint16_t passed[ROOM], same[ROOM];
    for (size_t n = 0; n <= LONGEST; n++) {
        double *weights = weights_of_length(n, n % 3), unit = n % 5
                                                                  ? exp2(-10 * wrs_rng_uniform(rng))
                                                              : n % 2 ? DBL_MIN
                                                                      : 0x1p1014;
        wrs_words(rng, words, wrs_divide_up(n, 8));
        const uint8_t *bytes = wrs_bytes_of(words, n);
        size_t found, as_many, right = 0;
        REQUIRE(wrs_kernels()->screen(weights, bytes, n, unit, n, passed, &found));
        REQUIRE(portable->screen(weights, bytes, n, unit, n, same, &as_many) && as_many == found);
        SAME(passed, same, found);
        for (size_t i = 0; i < n; i++) {
            bool listed = right < found && passed[right] == n + i;
            double bar = unit * (bytes[i] ? bytes[i] : 0x1p-126);
            REQUIRE(listed ? weights[i] >= bar * (bytes[i] ? 0.99999 : 0.2)
                           : weights[i] < bar || weights[i] == 0);
            right += listed;
        }
        REQUIRE(found == right);
    }
}
END_TEST

START_TEST(keys_are_exponentials_over_weights)
{
    uint64_t words[ROOM] = {0}, kept[ROOM];
    double variates[ROOM];
    for (size_t n = 2; n <= LONGEST; n++) {
        double *weights = weights_of_length(n, false);
        for (size_t i = 0; n % 4 < 2 && i < n; i++) /* all normal, for the kernel's short way */
            weights[i] = fmax(weights[i], DBL_MIN);
        wrs_words(rng, words, n);
        words[0] = 0;
        words[1] = UINT64_MAX;
        struct wrs_packing packing = {1023, 7, NULL, n % 2 ? WRS_KEY_NEVER : wrs_key(1, 1)};
        wrs_kernels()->exponentials(words, n, variates);
        size_t found, right = 0;
        REQUIRE(wrs_kernels()->keys(variates, weights, n, &packing, kept, &found));
        for (size_t i = 0; i < n; i++) {
            double exact = -log1p(-((double)(words[i] >> 12) + 0.5) * 0x1p-52);
            REQUIRE(variates[i] == wrs_exponential_of(words[i]) &&
                    fabs(variates[i] / exact - 1) < 4e-14);
            if (!(weights[i] > 0))
                continue;
            uint64_t key = wrs_key(variates[i], weights[i]),
                     packed = (key & ~UINT64_C(1023)) | (7 + i);
            int exponent;
            double significand = frexp(weights[i], &exponent);
            REQUIRE(fabs(ldexp(wrs_key_significand(key) * significand,
                               wrs_key_exponent(key) + exponent) /
                             variates[i] -
                         1) < 0x1p-50);
            if (packed < packing.bound)
                REQUIRE(right < found && kept[right++] == packed);
        }
        REQUIRE(found == right);
    }
}
END_TEST

START_TEST(logs_and_exps_are_accurate)
{
    double logs[2][ROOM], exps[2][ROOM], bounds[ROOM];
    for (size_t n = 1; n <= LONGEST; n++) {
        double *weights = weights_of_length(n, n % 3 == 0);
        weights[n / 2] = 1;
        wrs_kernels()->logs(weights, n, logs[0]);
        portable->logs(weights, n, logs[1]);
        SAME(logs[0], logs[1], n);
        double top = top_of(logs[0], false, n, NULL), highest = -(double)INFINITY;
        wrs_kernels()->exps(logs[0], false, n, top, exps[0]);
        portable->exps(logs[0], false, n, top, exps[1]);
        SAME(exps[0], exps[1], n);
        wrs_kernels()->exp_bounds(logs[0], false, n, top, bounds);
        for (size_t i = 0; i < n; i++) {
            double l = logs[0][i], w = exps[0][i];
            highest = fmax(highest, l);
            REQUIRE(weights[i] > 0 ? fabs(l - log(weights[i])) <= 4e-14 * fabs(l) : l < -DBL_MAX);
            REQUIRE(l - top > -WRS_LOG_DEPTH
                        ? fabs(log(w) - WRS_LOG_TOP * M_LN2 - (l - top)) < 1e-12
                        : w == 0);
            REQUIRE(bounds[i] >= w && (w == 0 || bounds[i] < 1.07 * w));
        }
        REQUIRE(top == highest);
    }
}
END_TEST

START_TEST(floats_read_as_their_doubles)
{
    double wide[ROOM], bounds[2][ROOM];
    for (size_t n = 1; n <= 300; n++) {
        float *values = ARRAY(float, n);
        for (size_t i = 0; i < n; i++)
            values[i] = i % 7 == 3 ? FLT_TRUE_MIN : (float)(wrs_rng_uniform(rng) * 100 - 80);
        wrs_kernels()->widen(values, n, wide);
        for (size_t i = 0; i < n; i++)
            REQUIRE(wide[i] == (double)values[i]);
        double top = top_of(values, true, n, NULL);
        double same_top;
        REQUIRE(portable->top_log(wide, false, n, NULL, &same_top) && top == same_top);
        wrs_kernels()->exp_bounds(values, true, n, top, bounds[0]);
        portable->exp_bounds(wide, false, n, top, bounds[1]);
        SAME(bounds[0], bounds[1], n);
        values[wrs_rng_below(rng, n)] = n % 2 ? NAN : INFINITY;
        REQUIRE(!wrs_kernels()->top_log(values, true, n, NULL, &(double){0}));
    }
}
END_TEST

START_TEST(chances_are_close_and_agree)
{
    for (size_t n = WRS_STRIP; n <= LONGEST; n += WRS_STRIP) {
        double *weights = weights_of_length(n, n % 3), sums[2][2], right = 0;
        wrs_kernels()->chances(weights, n, 3, sums[0]);
        portable->chances(weights, n, 3, sums[1]);
        SAME(sums[0], sums[1], 2);
        for (size_t i = 0; i < n; i++)
            right -= expm1(-weights[i] / 3);
        REQUIRE(fabs(sums[0][0] - right) <= 0.02 * right + 1e-9);
    }
}
END_TEST

START_TEST(the_environment_caps_the_isa)
{
    const char *isa = wrs_isa();
    wrs_kernels_in_use = NULL;
    static char setting[32];
    snprintf(setting, sizeof setting, "WRS_ISA=%s", isa);
    ck_assert_int_eq(putenv(setting), 0);
    ck_assert_str_eq(wrs_isa(), isa);
    ck_assert_ptr_eq(wrs_kernels_up_to("no such instruction set"), wrs_kernels_up_to(NULL));
}
END_TEST

/* Were they lost, every suite would quietly test fewer instruction sets. */
START_TEST(the_best_isa_is_the_one_that_the_compiler_finds)
{
    const char *best = "generic";
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        best = __builtin_cpu_supports("avx512vl") ? "avx512" : "avx2";
#endif
    ck_assert_str_eq(wrs_kernels_up_to(NULL)->name, best);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(the_best_isa_is_the_one_that_the_compiler_finds);
    ADD(floats_have_the_sums_of_their_doubles);
    ADD(lanes_are_eight_plain_generators);
    ADD(sums_and_picks_agree);
    tcase_add_loop_test(tests, a_bad_weight_is_seen_at_every_place, 0, 2);
    ADD(ceilings_and_splits_are_right);
    ADD(rank_orders_up_to_32_keys);
    ADD(screen_lists_what_passes);
    ADD(keys_are_exponentials_over_weights);
    ADD(logs_and_exps_are_accurate);
    ADD(floats_read_as_their_doubles);
    ADD(chances_are_close_and_agree);
    ADD(the_environment_caps_the_isa);
}
