/* Sorting, selection, the heap, the hash tables and exact sums, each against a plain version. */
#include "base/exact.h"
#include "base/heap.h"
#include "base/select.h"
#include "base/table.h"
#include "kernels/kernels.h"
#include "support/harness.h"

enum pattern {
    ANY_BITS,
    KEY_LIKE,
    FEW_VALUES,
    ALL_EQUAL,
    CLUSTERED,
    RISING,
    SMALL,
    WIDE_TAIL,
    PATTERNS
};

static uint64_t word_of(int pattern, size_t i)
{
    uint64_t word = wrs_rng_u64(rng);
    switch (pattern) {
    case KEY_LIKE:
        return wrs_bits(-log1p(-wrs_rng_uniform(rng)));
    case FEW_VALUES:
        return word % 5 * (UINT64_MAX / 4);
    case ALL_EQUAL:
        return UINT64_MAX;
    case CLUSTERED:
        return word >> wrs_rng_below(rng, 64);
    case RISING:
        return i;
    case SMALL:
        return word % 1000;
    case WIDE_TAIL: /* a run that samples miss, with one fall, too deep to have a sign */
        return i > 0 && i < 4 ? (UINT64_C(1) << 62) * i : i > 0 && i < 60 ? (uint64_t)i << 40 : i;
    default:
        return word;
    }
}

static int compare(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

static void sort_and_select(int pattern, size_t n)
{
    uint64_t *words = ARRAY(uint64_t, n), *spare = ARRAY(uint64_t, n), *right = ARRAY(uint64_t, n);
    for (size_t i = 0; i < n; i++)
        right[i] = words[i] = word_of(pattern, i);
    qsort(right, n, sizeof *right, compare);
    struct wrs_job job = {0};
    const size_t ranks[] = {0, n / 3, n - 1};
    for (size_t r = 0; n > 0 && r < COUNT(ranks); r++) {
        uint64_t found;
        OK(wrs_select(&job, &wrs_kernels()->sorter, words, spare, n, ranks[r], &found));
        REQUIRE(found == right[ranks[r]]);
    }
    OK(wrs_sort(&job, &wrs_kernels()->sorter, words, spare, n));
    REQUIRE(memcmp(words, right, n * sizeof *words) == 0);
}

START_TEST(sort_and_select_agree_with_qsort)
{
    for (size_t n = 0; n < 200; n++)
        sort_and_select(_i, n);
    const size_t sizes[] = {1000, WRS_CACHED_WORDS, WRS_CACHED_WORDS + 1, 400000};
    for (size_t s = 0; s < COUNT(sizes); s++)
        sort_and_select(_i, sizes[s]);
}
END_TEST

START_TEST(heap_keeps_the_smallest)
{
    enum {
        N = 3000
    };
    uint64_t keys[N];
    struct wrs_entry heap[40];
    for (size_t k = 1; k <= COUNT(heap); k++) {
        for (size_t i = 0; i < N; i++) {
            keys[i] = wrs_rng_below(rng, 5000);
            struct wrs_entry entry = {keys[i] / 16, keys[i] % 16, i};
            if (i < k)
                wrs_heap_push(heap, i, entry.key, entry.minor, i);
            else if (wrs_entry_before(&entry, heap))
                wrs_heap_replace_top(heap, k, entry.key, entry.minor, i);
        }
        qsort(keys, N, sizeof *keys, compare);
        for (size_t left = k; left > 0; left--) {
            REQUIRE(heap->key * 16 + heap->minor == keys[left - 1]);
            wrs_heap_pop(heap, left);
        }
    }
}
END_TEST

/* With many ties, of which only as many as make up k may stay. */
START_TEST(the_smallest_stay_with_their_payloads)
{
    const size_t sizes[] = {1, 100, 3000, 2 * WRS_CHUNK + 5};
    for (size_t s = 0; s < COUNT(sizes); s++) {
        size_t n = sizes[s], k = 1 + n / 2;
        uint64_t *words = ARRAY(uint64_t, 2 * n), *payloads = ARRAY(uint64_t, n), bound;
        uint64_t *given = ARRAY(uint64_t, n), *sorted = ARRAY(uint64_t, n);
        for (size_t i = 0; i < n; i++)
            words[payloads[i] = i] = given[i] = sorted[i] = wrs_rng_below(rng, _i ? 7 : UINT64_MAX);
        OK(wrs_keep_smallest(NULL, &wrs_kernels()->sorter, words, payloads, words + n, n, k,
                             &bound));
        for (size_t j = 0; j < k; j++)
            REQUIRE(words[j] == given[payloads[j]] && (j == 0 || payloads[j - 1] < payloads[j]));
        qsort(sorted, n, sizeof *sorted, compare);
        qsort(words, k, sizeof *words, compare);
        REQUIRE(bound == sorted[k - 1] && memcmp(words, sorted, k * sizeof *words) == 0);
    }
}
END_TEST

START_TEST(map_agrees_with_an_array)
{
    enum {
        KEYS = 3000,
        PHASE = 20000
    };
    uint64_t model[KEYS];
    struct wrs_map map = {0};
    for (size_t key = 0; key < KEYS; key++)
        model[key] = key;
    for (uint64_t step = 0; step < UINT64_C(6) * PHASE; step++) {
        uint64_t key = wrs_rng_below(rng, KEYS);
        bool removing = step / PHASE % 2 || wrs_rng_below(rng, 4) == 0;
        OK(wrs_map_prepare(&map));
        REQUIRE((removing ? wrs_map_remove(&map, key) : wrs_map_exchange(&map, key, step)) ==
                model[key]);
        model[key] = removing ? key : step;
        REQUIRE(map.keys.mask <= 16 * map.count + 32);
    }
    wrs_map_close(&map);
}
END_TEST

START_TEST(exact_sums_carry_across_words)
{
    struct wrs_exact sum = {0};
    wrs_exact_add(&sum, 1, 1000);
    wrs_exact_subtract(&sum, 1, 3);
    ck_assert_uint_eq(wrs_exact_window(&sum, 0), UINT64_MAX - 7);
    ck_assert_uint_eq(wrs_exact_window(&sum, 500), UINT64_MAX);
    ck_assert_uint_eq(wrs_exact_window(&sum, 990), 1023);
    wrs_exact_add(&sum, 4, 1);
    ck_assert_uint_eq(wrs_exact_window(&sum, 500), 0);
    ck_assert_uint_eq(wrs_exact_window(&sum, 990), 1024);
}
END_TEST

START_TEST(sizes_that_overflow_are_refused)
{
    ck_assert_ptr_null(wrs_alloc(SIZE_MAX / 2, 4));
    ck_assert_ptr_null(wrs_alloc_zeros(SIZE_MAX, 1));
    ck_assert_ptr_null(wrs_realloc(NULL, SIZE_MAX / 8 + 2, 8));
}
END_TEST

START_TEST(every_status_has_its_own_message)
{
    for (int a = WRS_OK; a <= WRS_ESYSTEM + 1; a++)
        for (int b = WRS_OK; b < a; b++)
            ck_assert_str_ne(wrs_strerror((wrs_status)a), wrs_strerror((wrs_status)b));
    ck_assert_str_eq(wrs_version(), PACKAGE_VERSION);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sort_and_select_agree_with_qsort, 0, PATTERNS);
    ADD(heap_keeps_the_smallest);
    tcase_add_loop_test(tests, the_smallest_stay_with_their_payloads, 0, 2);
    ADD(map_agrees_with_an_array);
    ADD(exact_sums_carry_across_words);
    ADD(sizes_that_overflow_are_refused);
    ADD(every_status_has_its_own_message);
}
