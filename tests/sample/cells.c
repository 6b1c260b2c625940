/* The routes by cells. A wrong order within a cell would hardly show in a whole sample, so each
 * step is also held to its own definition. */
#include "keys/dealing.h"
#include "keys/screening.h"
#include "sample/plan.h"
#include "sample/sample.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

#define CELL_WIDTH (UINT64_C(1) << WRS_CELL_SHIFT)

/* Where in its cell a key first arrives fewer than `count` times, as a share of the cell. */
static double where_count_ends(double x, uint64_t cell, unsigned count)
{
    uint64_t low = 0, high = CELL_WIDTH - 1;
    while (low < high) {
        uint64_t middle = (low + high) / 2;
        double variate = x * (1 << WRS_CELL_BITS) * wrs_key_significand(cell + middle);
        if (wrs_arrivals_in_cell(variate, cell + middle) >= count)
            low = middle + 1;
        else
            high = middle;
    }
    return (double)low / (double)CELL_WIDTH;
}

/* The chance of the keys that arrive m times or more is the tail of Poisson's law. */
START_TEST(arrivals_in_a_cell_are_poisson)
{
    const double means[] = {1e-9, 1e-4, 0.003, 0.02, 0.1, 0.5, 1.15};
    for (size_t i = 0; i < COUNT(means); i++)
        for (uint64_t c = 0; c < 32; c += 31) {
            double x = means[i], tail = -expm1(-x), term = x * exp(-x);
            for (unsigned m = 2; m < 12; term *= x / m++) {
                tail -= term;
                double share = where_count_ends(x, wrs_key(1, 1) + c * CELL_WIDTH, m);
                ck_assert_double_eq_tol(-expm1(-x * share), tail, 1e-13 * x + 1e-15);
            }
        }
}
END_TEST

/* Uniforms of every size, from both ends. */
static uint32_t any_half(void)
{
    uint32_t half = (uint32_t)wrs_rng_u64(rng);
    uint64_t choice = wrs_rng_u64(rng);
    return choice % 2 ? half
                      : (half >> (choice >> 8) % 33 / 2 >> (choice >> 24) % 3) ^
                            -(uint32_t)(choice >> 1 & 1);
}

/* The key rises with the bits that the kernel does not see, so their two extremes settle all. */
START_TEST(what_the_kernel_does_not_doubt_is_exact)
{
    static double weights[WRS_TILE];
    static uint32_t random[WRS_TILE], arrivals[WRS_TILE];
    static uint16_t offsets[WRS_TILE], doubtful[WRS_TILE + WRS_STRIP];
    static uint8_t bytes[WRS_TILE];
    bool screened = _i % 2, plain = _i / 2;
    size_t trusted = 0, all = 0, found;
    for (size_t round = 0; round < 3000; round++) {
        size_t count = round % 2 ? WRS_TILE : 1 + round % WRS_TILE;
        for (size_t i = 0; i < count; i++) {
            weights[i] = plain ? 1 + wrs_uniform(rng) : arbitrary_weight();
            offsets[i] = (uint16_t)(WRS_PIECE - 1 - 7 * i);
            random[i] = any_half();
            bytes[i] = (uint8_t)(any_half() >> 24);
        }
        struct wrs_entrants items = {weights, count, WRS_PIECE - WRS_TILE,
                                     screened ? offsets : NULL, screened ? bytes : NULL};
        REQUIRE(wrs_kernels()->cells(&items, random, arrivals, doubtful, &found));
        all += count;
        for (size_t i = 0, j = 0; i < count; i++) {
            REQUIRE((arrivals[i] & WRS_PLACE_MASK) ==
                    2 * (screened ? offsets[i] : items.offset + i));
            if (j < found && doubtful[j] == i) {
                j++;
                continue;
            }
            trusted++;
            REQUIRE((weights[i] == 0) == (arrivals[i] >= wrs_start_of_cell(WRS_KEY_NEVER)));
            for (uint64_t rest = 0; weights[i] > 0 && rest <= UINT32_MAX; rest += UINT32_MAX) {
                uint64_t word = (uint64_t)random[i] << 32 | rest;
                double variate =
                    wrs_exponential_of(screened ? wrs_after_byte(bytes[i], word) : word);
                uint64_t key = wrs_key(variate, weights[i]);
                REQUIRE(wrs_start_of_cell(key) == (arrivals[i] & ~WRS_PLACE_MASK));
                REQUIRE(wrs_arrivals_in_cell(variate, key) == 1);
            }
        }
        weights[round % count] = round % 3 ? -DBL_TRUE_MIN : round % 2 ? NAN : INFINITY;
        REQUIRE(!wrs_kernels()->cells(&items, random, arrivals, doubtful, &found));
    }
    REQUIRE(trusted > all * 2 / 3);
}
END_TEST

/* Items of weight 1 come to the cell from a to a + x with the chance exp(-a), and then arrive there
 * x times in the mean, of which 1 - exp(-x) is a first time. */
START_TEST(first_and_later_arrivals_fill_the_cells_as_they_should)
{
    enum {
        N = 3000000,
        CELLS = 34 << WRS_CELL_BITS
    };
    double *weights = ARRAY(double, N), chances[2][CELLS], totals[2] = {0};
    fill_shape(EQUAL, false, weights, N);
    REQUIRE(weights[0] == 1);
    struct wrs_request request = wrs_request_for(rng, weights, false, N, N / 8, NULL);
    struct wrs_arrivals all;
    OK(wrs_arrivals_open(&all, &request, _i ? &(struct wrs_threshold){0.4, 0} : NULL));
    uint64_t counts[2][CELLS] = {{0}};
    uint32_t lowest = wrs_start_of_cell(wrs_key(0x1p-28, 1));
    for (const struct wrs_piece *p = all.pieces; p < all.pieces + all.piece_count; p++)
        for (int later = 0; later < 2; later++) {
            const struct wrs_arrival_list *list = later ? &p->later : &p->first;
            for (const uint32_t *a = list->arrivals; a < list->arrivals + list->count; a++) {
                REQUIRE(*a < all.limit && (!later || *a & WRS_REPEATED));
                counts[later][*a < lowest ? 0 : (*a - lowest) >> WRS_PLACE_BITS]++;
            }
        }
    for (uint32_t c = 0; c < CELLS; c++) {
        double x = ldexp(1, (int)(c / 32) - 28 - WRS_CELL_BITS), a = x * (32 + c % 32);
        double reach = lowest + (c << WRS_PLACE_BITS) < all.limit ? exp(-a) : 0;
        totals[0] += chances[0][c] = reach * -expm1(-x);
        totals[1] += chances[1][c] = reach * (x + expm1(-x));
    }
    REQUIRE(!_i || totals[0] >= -expm1(-1 / 0.4));
    FITS(_i ? proportion_p(all.items, N, totals[0]) : all.items == N);
    /* Third arrivals raise the variance by under a tenth. */
    FITS(normal_p(((double)all.later - N * totals[1]) / sqrt(1.1 * N * totals[1])));
    for (int later = 0; later < 2; later++) {
        for (size_t c = 0; c < CELLS; c++)
            chances[later][c] /= totals[later];
        FITS(chi_square_p(counts[later], chances[later], CELLS));
    }
    wrs_arrivals_close(&all);
}
END_TEST

/* One cell, in which each item arrives as often as its weight says. */
static wrs_status from_one_cell(wrs_rng *source, const double *weights, size_t n, size_t k,
                                size_t *out)
{
    uint32_t first[8], later[16], cell = wrs_start_of_cell(wrs_key(1, 1));
    size_t repeats = 0, drawn;
    for (uint32_t i = 0; i < n; i++) {
        first[i] = cell | 2 * i | (weights[i] > 1);
        for (int m = 1; m < weights[i]; m++)
            later[repeats++] = first[i];
    }
    struct wrs_piece piece = {{first, n, n, false}, {later, repeats, repeats, false}, {cell, cell}};
    struct wrs_request request = wrs_request_for(source, weights, false, n, k, out);
    struct wrs_arrivals all = {&request, .piece_count = 1, &piece, n, repeats, piece.range};
    wrs_status status = wrs_deal_and_shuffle(&all, &drawn);
    REQUIRE(drawn == k);
    return status;
}

START_TEST(a_cell_is_drawn_in_proportion_to_its_arrivals)
{
    const double arrivals[] = {1, 3, 1, 2, 5};
    FITS(sequence_test(from_one_cell, rng, arrivals, 5, 5, 100000));
    FITS(sequence_test(from_one_cell, rng, arrivals, 5, 2, 100000));
}
END_TEST

static const struct wrs_route *planned(const double *weights, size_t n, size_t k)
{
    struct wrs_request request = wrs_request_for(rng, weights, false, n, k, NULL);
    return wrs_plan(&request, &(struct wrs_history){0}, &(struct wrs_turn){0});
}

/* Several pieces and slices; weights in order make some pieces outgrow their share. */
START_TEST(samples_fit_at_every_scale)
{
    const size_t n = _i == AS_GIVEN ? 600000 : 3 * WRS_PIECE + 5;
    double *weights = ARRAY(double, n);
    fill_shape(ZIPF, false, weights, n);
    for (size_t i = 0; i < n; i++)
        weights[i] = _i % 2 ? weights[i] : 1 / (1 + (double)i) / (1 + (double)i);
    rescale((enum scale)_i, weights, n);
    REQUIRE(planned(weights, n, n) == wrs_routes + WRS_BY_CELLS);
    REQUIRE(planned(weights, n, n / 5) == wrs_routes + WRS_BY_SCREENED_CELLS);
    FITS(transform_test(wrs_sample, rng, weights, n, n, 1));
    FITS(transform_test(wrs_sample, rng, weights, n, n / 5, 2));
}
END_TEST

START_TEST(outliers_and_zeros_are_placed_and_counted)
{
    enum {
        N = 20000,
        POSITIVE = N - N / 4
    };
    double *weights = ARRAY(double, N);
    size_t *out = ARRAY(size_t, N);
    fill_shape(LOG_NORMAL, false, weights, N);
    for (size_t i = 0; i < N; i += 4)
        weights[i] = i % 8 ? 0 : -0.0;
    weights[1] = DBL_TRUE_MIN;
    weights[N - 1] = DBL_MAX;
    forced_route = wrs_routes + (_i ? WRS_BY_CELLS : WRS_BY_SCREENED_CELLS);
    FITS(transform_test(by_forced_route, rng, weights, N, POSITIVE, 5));
    OK(by_forced_route(rng, weights, N, POSITIVE, out));
    require_sample(weights, N, POSITIVE, out);
    REQUIRE(out[0] == N - 1 && out[POSITIVE - 1] == 1);
    out[0] = WRS_NONE;
    REQUIRE(by_forced_route(rng, weights, N, POSITIVE + 1, out) == WRS_ETOOFEW);
    weights[N - 2] = NAN;
    REQUIRE(by_forced_route(rng, weights, N, POSITIVE + 1, out) == WRS_EWEIGHT);
    REQUIRE(by_forced_route(rng, weights, N, N / 10, out) == WRS_EWEIGHT && out[0] == WRS_NONE);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(arrivals_in_a_cell_are_poisson);
    tcase_add_loop_test(tests, what_the_kernel_does_not_doubt_is_exact, 0, 4);
    tcase_add_loop_test(tests, first_and_later_arrivals_fill_the_cells_as_they_should, 0, 2);
    ADD(a_cell_is_drawn_in_proportion_to_its_arrivals);
    ADD_EACH(samples_fit_at_every_scale, scale_names);
    tcase_add_loop_test(tests, outliers_and_zeros_are_placed_and_counted, 0, 2);
}
