/* The kernels that scale weights, against long doubles and the portable instruction set. Inputs and
 * unpadded outputs end where their memory does, so that a sanitizer sees any access beyond them. */
#include "math/scale.h"

#include "kernels/kernels.h"
#include "support/harness.h"

#define LONGEST 70
#define ROOM (LONGEST + WRS_STRIP)
#define SAME(a, b, count) REQUIRE(memcmp((void *)(a), (void *)(b), (count) * sizeof *(a)) == 0)
/* The shifts that bring any sum to about 1. */
#define LEAST_SHIFT (-1023 - WRS_SHRINK)
#define MOST_SHIFT 1074

static const struct wrs_kernels *const portable = &wrs_kernels_generic;

static double *arbitrary_weights(size_t n)
{
    double *weights = ARRAY(double, n);
    for (size_t i = 0; i < n; i++)
        weights[i] = arbitrary_weight();
    return weights;
}

static double rounded_down(long double x)
{
    double near = (double)x;
    return near > x && !isinf(near) ? nextafter(near, 0) : near;
}

START_TEST(a_shift_rounds_down)
{
    for (int round = 0; round < 100000; round++) {
        double x = arbitrary_weight();
        int shift = (int)wrs_rng_below(rng, 4400) - 2200;
        REQUIRE(wrs_shifted(x, shift) == rounded_down(ldexpl(x, shift)));
        REQUIRE(x == 0 || wrs_exponent_of(x) == ilogb(x));
    }
}
END_TEST

START_TEST(a_point_falls_short_of_its_total)
{
    for (int round = 0; round < 100000; round++) {
        double total = fmax(arbitrary_weight(), DBL_TRUE_MIN), fraction = round % 2
                                                                              ? wrs_rng_uniform(rng)
                                                                          : round % 4 ? 1 - 0x1p-53
                                                                                      : 0;
        long double point = wrs_point_of(fraction, total), exact = (long double)fraction * total;
        REQUIRE(point < total && point <= exact * (1 + 0x1p-52) &&
                point > exact * (1 - 0x1p-52) - DBL_TRUE_MIN);
    }
}
END_TEST

START_TEST(scale_is_the_scalar_function)
{
    double scaled[ROOM];
    for (int shift = LEAST_SHIFT; shift <= MOST_SHIFT; shift++) {
        size_t n = 1 + (size_t)wrs_rng_below(rng, LONGEST);
        double *weights = arbitrary_weights(n);
        weights[n / 2] = fmin(ldexp(1, WRS_LEAST_SCALED - shift), DBL_MAX);
        weights[0] = nextafter(weights[n / 2], 0);
        wrs_kernels()->scale(weights, n, shift, scaled);
        for (size_t i = 0; i < n; i++)
            REQUIRE(wrs_bits(scaled[i]) == wrs_bits(wrs_scaled(weights[i], shift)));
    }
}
END_TEST

START_TEST(shares_are_products_up_to_one)
{
    for (int shift = LEAST_SHIFT; shift <= MOST_SHIFT; shift++) {
        size_t n = 1 + (size_t)wrs_rng_below(rng, LONGEST);
        double *weights = arbitrary_weights(n), *shares = ARRAY(double, n), same[ROOM];
        double factor = exp2(28 * wrs_rng_uniform(rng) - 8);
        /* Blocks with no light weight take a shorter way. */
        for (size_t i = 0; shift % 2 && i < n / WRS_BLOCK * WRS_BLOCK; i++)
            weights[i] =
                weights[i] > 0
                    ? fmax(weights[i], ldexp(1.001, DBL_MIN_EXP + (shift < 8 ? 8 - shift : 0)))
                    : weights[i];
        weights[n / 2] = fmin((double)ldexpl((1 - (int)n * 0x1p-52L) / factor, -shift), DBL_MAX);
        wrs_kernels()->shares(weights, n, shift, factor, shares);
        portable->shares(weights, n, shift, factor, same);
        SAME(shares, same, n);
        for (size_t i = 0; i < n; i++) {
            long double right = ldexpl(weights[i], shift) * factor;
            REQUIRE(shares[i] == 1
                        ? right > 1 - WRS_SHARE_ROUNDING - 0x1p-53
                        : right < 1 - WRS_SHARE_ROUNDING + 0x1p-53 &&
                              fabsl(shares[i] - right) <= right * 0x1p-53 + DBL_TRUE_MIN);
        }
    }
}
END_TEST

START_TEST(lengths_are_products_in_fixed_point)
{
    uint64_t wholes[2][ROOM], fractions[2][ROOM];
    for (int shift = -1000; shift <= MOST_SHIFT; shift++) {
        size_t n = 1 + (size_t)wrs_rng_below(rng, LONGEST);
        double *weights = ARRAY(double, n), factor = exp2(40 * wrs_rng_uniform(rng));
        for (size_t i = 0; i < n; i++) {
            double length = factor * exp2(-60 * wrs_rng_uniform(rng));
            weights[i] =
                i % 5 == 4 ? -0.0 : ldexp((i % 2 ? floor(length) : length) / factor, -shift);
        }
        wrs_kernels()->lengths(weights, n, shift, factor, wholes[0], fractions[0]);
        portable->lengths(weights, n, shift, factor, wholes[1], fractions[1]);
        SAME(wholes[0], wholes[1], n);
        SAME(fractions[0], fractions[1], n);
        for (size_t i = 0; i < n; i++) {
            long double right = ldexpl(weights[i], shift) * factor,
                        length = wholes[0][i] + fractions[0][i] * 0x1p-64L;
            if (fabsl(right - roundl(right)) <= right * WRS_LENGTH_ROUNDING * 0.8)
                REQUIRE(length == roundl(right));
            REQUIRE(fabsl(length - right) <=
                    right * (fractions[0][i] ? 0x1p-53 : 1.2 * WRS_LENGTH_ROUNDING) + 0x1p-53);
        }
    }
}
END_TEST

START_TEST(repeat_stays_within_its_room)
{
    for (size_t round = 0; round < 3000; round++) {
        size_t n = round % LONGEST, sum = 0;
        uint64_t *copies = ARRAY(uint64_t, n);
        for (size_t i = 0; i < n; i++)
            sum += (size_t)(copies[i] = wrs_rng_below(rng, i % 7 ? 3 : 30));
        size_t room = round % 2 ? sum : (size_t)wrs_rng_below(rng, sum + 20),
               *out = ARRAY(size_t, room + 1);
        REQUIRE(wrs_kernels()->repeat(copies, n, 1000, out, room) == sum && out[room] == 0);
        for (size_t i = 0, at = 0; i < n; i++)
            for (uint64_t copy = 0; copy < copies[i] && at < room; copy++)
                REQUIRE(out[at++] == 1000 + i);
    }
}
END_TEST

START_TEST(every_block_sum_is_stored_even_if_it_overflows)
{
    for (size_t n = 1; n < (size_t)3 * WRS_TILE; n += 37) {
        size_t blocks = wrs_divide_up(n, WRS_BLOCK);
        double *weights = arbitrary_weights(n);
        struct wrs_big_sum *sums = ARRAY(struct wrs_big_sum, blocks),
                           *same = ARRAY(struct wrs_big_sum, blocks);
        for (size_t i = 0; i < n; i++)
            weights[i] = ldexp(weights[i], i / WRS_BLOCK % 3 == 0   ? -2090
                                           : i / WRS_BLOCK % 3 == 1 ? -2
                                                                    : 0);
        REQUIRE(wrs_kernels()->block_sums(weights, false, n, sums) &&
                portable->block_sums(weights, false, n, same));
        SAME(sums, same, blocks);
        for (size_t block = 0; block < blocks; block++) {
            long double right = 0, sum = ldexpl(wrs_big_finite(sums[block]),
                                                wrs_overflowed(sums[block]) ? WRS_SHRINK : 0);
            for (size_t i = block * WRS_BLOCK; i < wrs_min(n, (block + 1) * WRS_BLOCK); i++)
                right += weights[i];
            REQUIRE(fabsl(sum - right) <= right * 0x1p-50);
        }
        weights[wrs_rng_below(rng, n)] = n % 3 ? INFINITY : n % 2 ? NAN : -1;
        REQUIRE(!wrs_kernels()->block_sums(weights, false, n, sums));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(a_shift_rounds_down);
    ADD(a_point_falls_short_of_its_total);
    ADD(scale_is_the_scalar_function);
    ADD(shares_are_products_up_to_one);
    ADD(lengths_are_products_in_fixed_point);
    ADD(repeat_stays_within_its_room);
    ADD(every_block_sum_is_stored_even_if_it_overflows);
}
