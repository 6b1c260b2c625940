/* What the routes ask of the weights and of keys, against sorting and long doubles. */
#include "base/order.h"
#include "support/harness.h"
#include "support/shapes.h"
#include "weights/check.h"
#include "weights/inversion.h"
#include "weights/largest.h"

enum pattern {
    ARBITRARY,
    RISING,
    FALLING,
    TIED,
    MASKED,
    MISLEADING,
    PATTERNS
};

static double value_of(enum pattern pattern, size_t i)
{
    switch (pattern) {
    case ARBITRARY:
        return (i % 2 ? -1 : 1) * arbitrary_weight();
    case RISING:
        return (double)i;
    case FALLING:
        return -(double)i;
    case TIED:
        return i % 5 ? (double)wrs_rng_below(rng, 3) - 1 : -0.0;
    case MASKED:
        return i % 100 == 0 ? wrs_rng_uniform(rng) : i % 2 ? -DBL_MAX : -HUGE_VAL;
    default:
        return wrs_rng_uniform(rng);
    }
}

/* Raises the values that a search looks at first, so that its guess is too high. */
static void mislead(double *values, size_t n)
{
    double *places = ARRAY(double, n), seen[WRS_TILE];
    int bits = 1 + wrs_bit_length(n) / 2;
    for (size_t i = 0; i < n; i++)
        places[i] = (double)i;
    wrs_weights_spread(&(struct wrs_weights){.data = places, .n = n}, 0, bits, seen);
    for (size_t j = 0; j < (size_t)1 << bits; j++)
        values[(size_t)seen[j]] += 1;
}

static int highest_first(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x < y) - (x > y);
}

START_TEST(the_kth_largest_is_that_of_a_sort)
{
    const size_t sizes[] = {1, 31, 64, 700, 5001, 70000};
    for (size_t s = 0; s < 2 * COUNT(sizes); s++) {
        size_t n = sizes[s / 2];
        double *values = ARRAY(double, n), *peaks = ARRAY(double, wrs_divide_up(n, WRS_BLOCK)), kth;
        float *narrow = ARRAY(float, n);
        for (size_t i = 0; i < n; i++)
            values[i] = value_of((enum pattern)_i, i);
        if (_i == MISLEADING && n > 1)
            mislead(values, n);
        for (size_t i = 0; s % 2 && i < n; i++)
            values[i] = narrow[i] = (float)fmin(values[i], FLT_MAX);
        struct wrs_weights view = {
            .data = s % 2 ? (void *)narrow : values, .n = n, .floats = s % 2};
        double *sorted = memcpy(ARRAY(double, n), values, n * sizeof *values);
        qsort(sorted, n, sizeof *sorted, highest_first);
        top_of(view.data, view.floats, n, peaks);
        for (size_t k = 1; k <= n; k = k < n && 2 * k >= n ? n : 2 * k + k % 2) {
            struct wrs_job job = {0};
            OK(wrs_kth_largest(&job, &view, NULL, k, &kth));
            REQUIRE(kth == sorted[k - 1]);
            OK(wrs_kth_largest(&job, &view, peaks, k, &kth));
            REQUIRE(kth == sorted[k - 1]);
            REQUIRE(wrs_require_above(&job, &view, kth, k) == WRS_ETOOFEW);
            REQUIRE(isinf(kth) || wrs_require_above(&job, &view, wrs_just_below(kth), k) == WRS_OK);
        }
    }
}
END_TEST

/* Words that are spread out, all equal, or in clusters within clusters. */
static uint64_t word_of(int kind)
{
    uint64_t word = wrs_rng_u64(rng);
    return kind == 0 ? word : kind == 1 ? 7 : word & UINT64_C(0x8000010000100003);
}

START_TEST(pairs_come_in_order_and_ties_keep_theirs)
{
    const size_t sizes[] = {0, 1, 12, 13, 100, 3000, WRS_CHUNK + 500};
    for (size_t s = 0; s < COUNT(sizes); s++) {
        size_t n = sizes[s];
        struct wrs_pairs pairs = {ARRAY(uint64_t, n), ARRAY(uint64_t, n), n};
        uint64_t *all = ARRAY(uint64_t, 2 * n), *even = ARRAY(uint64_t, n);
        for (size_t i = 0; i < n; i++) {
            pairs.keys[i] = word_of(_i / 3);
            pairs.minors[i] = word_of(_i % 3);
            even[i] = 2 * i;
        }
        OK(wrs_order_all(NULL, &wrs_kernels()->sorter, &pairs, all));
        OK(wrs_order(NULL, &wrs_kernels()->sorter, &pairs, even, NULL, (n + 1) / 2)); /* no spare */
        for (size_t j = 0; j < n; j++) {
            size_t a = (size_t)all[j - (j > 0)], b = (size_t)all[j];
            REQUIRE(b < n && (b % 2 || *even++ == b));
            REQUIRE(j == 0 || wrs_before_pair(pairs.keys[a], pairs.minors[a], &pairs, b) ||
                    (!wrs_before_pair(pairs.keys[b], pairs.minors[b], &pairs, a) && a < b));
        }
    }
}
END_TEST

static void require_total(const struct wrs_block_tree *blocks, const double *weights, size_t n)
{
    long double right = 0;
    for (size_t i = 0; i < n; i++)
        right += blocks->weights.taken && wrs_bit_test(blocks->weights.taken, i) ? 0 : weights[i];
    struct wrs_total total = wrs_block_tree_total(blocks);
    REQUIRE(total.scaled > 0.99 && total.scaled < 2.01);
    REQUIRE(fabsl(ldexpl(total.scaled, -total.shift) / right - 1) < 0x1p-49);
}

START_TEST(a_tree_keeps_its_total_as_items_go)
{
    enum {
        N = 4500,
        BATCH = 40
    };
    double *weights = ARRAY(double, N);
    fill_shape(_i % 2 ? LINEAR_SHUFFLED : LOG_NORMAL, false, weights, N);
    rescale((enum scale)_i, weights, N);
    for (size_t i = 0; _i == AS_GIVEN && i < N; i++)
        weights[i] = i % 4 ? fmax(arbitrary_weight(), DBL_TRUE_MIN) : 0;
    struct wrs_block_tree blocks;
    uint64_t taken[N / 64 + 1] = {0};
    OK(wrs_block_tree_open(NULL, &(struct wrs_weights){.data = weights, .n = N}, &blocks));
    blocks.weights.taken = taken;
    for (size_t gone = 0, items[BATCH]; gone < (size_t)N / 4 * 3 - BATCH;) {
        require_total(&blocks, weights, N);
        size_t count = 1 + (size_t)wrs_rng_below(rng, BATCH);
        wrs_invert(rng, &blocks, count, items);
        for (size_t j = 0; j < count; j++)
            REQUIRE(weights[items[j]] > 0 && !wrs_bit_test(taken, items[j]));
        for (size_t j = 0; j < count; j++)
            gone += wrs_bit_add(taken, items[j]);
        wrs_block_tree_forget(&blocks, items, count);
    }
    wrs_block_tree_close(&blocks);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_kth_largest_is_that_of_a_sort, 0, PATTERNS);
    tcase_add_loop_test(tests, pairs_come_in_order_and_ties_keep_theirs, 0, 9);
    ADD_EACH(a_tree_keeps_its_total_as_items_go, scale_names);
}
