/* The sum heap (_i = 0) and the levels (_i = 1), against a plain array. */
#include "support/dynamic.h"

#include "base/bits.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"
#include "weights/tree.h"

#define MOST 1000

struct model {
    struct dynamic sampler;
    size_t n;
    double weights[MOST];
};

static void require_agreement(const struct model *model)
{
    long double total = 0;
    REQUIRE(ASK(size, model->sampler) == model->n && isnan(CALL(get, model->sampler, model->n)));
    for (size_t i = 0; i < model->n; i++) {
        REQUIRE(wrs_bits(CALL(get, model->sampler, i)) == wrs_bits(model->weights[i]));
        total += model->weights[i];
    }
    double given = ASK(total, model->sampler);
    REQUIRE(isinf(given) ? total > DBL_MAX * (1 - 0x1p-48)
                         : fabsl(given - total) <= total * 0x1p-48);

    /* No trace of the history is left. */
    struct dynamic fresh = {model->sampler.is_levels, NULL, NULL};
    OK(NEW(fresh, model->weights, model->n));
    REQUIRE(wrs_bits(ASK(total, fresh)) == wrs_bits(given));
    ASK(free, fresh);
}

/* Adds where a draw fell among the weights, which should be uniform. */
static void note_draw(const struct model *model, size_t item, struct uniformity *values)
{
    REQUIRE(item < model->n && model->weights[item] > 0);
    long double before = 0, total = 0;
    for (size_t i = 0; i < model->n; i++) {
        before = i == item ? total : before;
        total += model->weights[i];
    }
    uniformity_add(
        values,
        (double)((before + (long double)model->weights[item] * wrs_rng_uniform(rng)) / total));
}

static void draw_some(struct model *model, uint64_t verb, struct uniformity *values)
{
    size_t positive, out[4], k = 1 + (size_t)wrs_rng_below(rng, COUNT(out));
    OK(wrs_check_weights(model->weights, model->n, &positive, NULL));
    wrs_status status = verb == 0   ? DRAW_MANY(fill, rng, model->sampler, k, out)
                        : verb == 1 ? DRAW_MANY(sample, rng, model->sampler, k, out)
                                    : DRAW_MANY(take, rng, model->sampler, k, out);
    REQUIRE(status == (positive >= (verb == 0 ? 1 : k) ? WRS_OK : WRS_ETOOFEW));
    double removed[COUNT(out)];
    for (size_t j = 0; status == WRS_OK && j < k; j++) {
        note_draw(model, out[j], values);
        removed[j] = model->weights[out[j]];
        model->weights[out[j]] = verb == 0 ? removed[j] : 0;
    }
    for (size_t j = 0; status == WRS_OK && verb == 1 && j < k; j++)
        model->weights[out[j]] = removed[j];
}

static void run_history(bool is_levels, double scale)
{
    struct model model = {.sampler.is_levels = is_levels};
    struct uniformity values = {0};
    OK(NEW(model.sampler, NULL, 0));
    for (int step = 0; step < 25000; step++) {
        uint64_t action = wrs_rng_below(rng, 100);
        if (action < 2) {
            size_t n = (size_t)wrs_rng_below(rng, action ? wrs_min(2 * model.n + 20, MOST) : MOST);
            OK(CALL(resize, model.sampler, n));
            while (model.n < n)
                model.weights[model.n++] = 0;
            model.n = n;
            require_agreement(&model);
        } else if (action < 14) {
            draw_some(&model, action % 3, &values);
        } else if (model.n > 0) {
            size_t i = (size_t)wrs_rng_below(rng, model.n);
            model.weights[i] = scale > 0 ? scale * (wrs_rng_uniform(rng) * 16) : arbitrary_weight();
            OK(CALL(set, model.sampler, i, model.weights[i]));
        }
    }
    FITS(uniformity_p(&values));
    ASK(free, model.sampler);
}

START_TEST(long_histories_agree_with_an_array)
{
    const double scales[] = {0, 1, DBL_TRUE_MIN, DBL_MAX / 16, DBL_MAX / 1000};
    for (size_t s = 0; s < COUNT(scales); s++)
        run_history(_i, scales[s]);
}
END_TEST

START_TEST(levels_fill_and_empty)
{
    struct model model = {.sampler.is_levels = _i, .n = MOST};
    OK(NEW(model.sampler, NULL, MOST));
    for (int step = 1; step <= 1000000; step++) {
        size_t i = (size_t)wrs_rng_below(rng, MOST);
        model.weights[i] = wrs_power_of_two((int)wrs_rng_below(rng, 1801) - 900);
        OK(CALL(set, model.sampler, i, model.weights[i]));
        if (step % 50000 == 0)
            require_agreement(&model);
    }
    ASK(free, model.sampler);
}
END_TEST

START_TEST(totals_neither_drift_nor_leave_a_residue)
{
    struct dynamic d = {.is_levels = _i};
    size_t out[3];
    OK(NEW(d, ((double[]){1, 2, 0}), 3));
    OK(CALL(set, d, 2, 1e17));
    OK(CALL(set, d, 2, 0));
    ck_assert_double_eq(ASK(total, d), 3);
    OK(CALL(set, d, 0, DBL_MAX));
    OK(CALL(set, d, 2, DBL_MAX));
    ck_assert_double_infinite(ASK(total, d));

    for (size_t i = 0; i < 3; i++)
        OK(CALL(set, d, i, 0.1 * (double)(i + 1)));
    OK(DRAW_MANY(take, rng, d, 3, out));
    REQUIRE(wrs_bits(ASK(total, d)) == 0 && DRAW(rng, d) == WRS_NONE);
    ASK(free, d);
}
END_TEST

START_TEST(bad_input_changes_nothing)
{
    struct model model = {.sampler.is_levels = _i, .n = 3, .weights = {1, -0.0, 3}};
    struct dynamic none = model.sampler, *d = &model.sampler;
    size_t out[3] = {7, 7, 7};
    OK(NEW(*d, model.weights, 3));
    REQUIRE(CALL(set, *d, 0, NAN) == WRS_EWEIGHT && CALL(set, *d, 0, -1) == WRS_EWEIGHT &&
            CALL(set, *d, 0, INFINITY) == WRS_EWEIGHT);
    REQUIRE(CALL(set, *d, 3, 1) == WRS_EINVAL && CALL(resize, *d, SIZE_MAX) == WRS_ENOMEM);
    REQUIRE(DRAW_MANY(take, rng, *d, 3, out) == WRS_ETOOFEW &&
            DRAW_MANY(sample, rng, *d, SIZE_MAX, out) == WRS_ETOOFEW && out[0] == 7);
    REQUIRE(DRAW_MANY(take, NULL, *d, 1, out) == WRS_EINVAL &&
            DRAW_MANY(fill, rng, *d, 1, NULL) == WRS_EINVAL && DRAW(NULL, *d) == WRS_NONE);
    OK(DRAW_MANY(sample, rng, *d, 0, NULL));
    require_agreement(&model);
    ASK(free, *d);

    REQUIRE(NEW(*d, ((double[]){1, NAN}), 2) == WRS_EWEIGHT && !d->heap && !d->levels);
    REQUIRE(NEW(*d, NULL, SIZE_MAX) == WRS_ENOMEM);
    REQUIRE(wrs_sumheap_new(NULL, NULL, 0) == WRS_EINVAL &&
            wrs_levels_new(NULL, NULL, 0) == WRS_EINVAL);
    REQUIRE(CALL(set, none, 0, 1) == WRS_EINVAL && CALL(resize, none, 1) == WRS_EINVAL &&
            DRAW_MANY(sample, rng, none, 0, out) == WRS_EINVAL);
    REQUIRE(ASK(size, none) == 0 && ASK(total, none) == 0 && isnan(CALL(get, none, 0)) &&
            DRAW(rng, none) == WRS_NONE);
    ASK(free, none);
}
END_TEST

static void require_same_draws(struct dynamic a, struct dynamic b)
{
    wrs_rng *first, *second;
    uint64_t seed = wrs_rng_u64(rng);
    OK(wrs_rng_new(&first, seed));
    OK(wrs_rng_new(&second, seed));
    for (int j = 0; j < 50; j++)
        REQUIRE(DRAW(first, a) == DRAW(second, b));
    wrs_rng_free(first);
    wrs_rng_free(second);
}

/* Batches run from empty to several times the items, and totals in and out of overflow. */
START_TEST(many_updates_are_so_many_single_ones)
{
    enum {
        LONGEST = 4096
    };
    const size_t sizes[] = {1, 9, 64, MOST};
    const double scales[] = {1, DBL_MAX / 20, 1, 0, DBL_TRUE_MIN, -0.0};
    size_t *items = ARRAY(size_t, LONGEST), *out = ARRAY(size_t, MOST), positive;
    double *weights = ARRAY(double, LONGEST);
    for (size_t s = 0; s < COUNT(sizes); s++) {
        struct model model = {.sampler.is_levels = _i, .n = sizes[s]};
        struct dynamic singly = model.sampler;
        OK(NEW(model.sampler, NULL, model.n));
        OK(NEW(singly, NULL, model.n));
        for (size_t round = 0; round < 300; round++) {
            size_t count = (size_t)wrs_rng_below(rng, LONGEST >> wrs_rng_below(rng, 12));
            double scale = scales[round / 10 % COUNT(scales)];
            for (size_t j = 0; j < count; j++) {
                items[j] = (size_t)wrs_rng_below(rng, model.n);
                weights[j] = wrs_bits(scale) ? scale * (double)wrs_rng_below(rng, 20) / 3
                                             : arbitrary_weight();
                model.weights[items[j]] = weights[j];
                OK(CALL(set, singly, items[j], weights[j]));
            }
            OK(CALL(set_many, model.sampler, items, weights, count));
            require_agreement(&model);
            require_same_draws(model.sampler, singly);
            OK(wrs_check_weights(model.weights, model.n, &positive, NULL));
            REQUIRE(DRAW_MANY(take, rng, model.sampler, positive + 1, out) == WRS_ETOOFEW);
        }
        ASK(free, model.sampler);
        ASK(free, singly);
    }
}
END_TEST

START_TEST(one_bad_update_stops_them_all)
{
    struct model model = {.sampler.is_levels = _i, .n = 3, .weights = {1, 0, 3}};
    struct dynamic none = model.sampler, *d = &model.sampler;
    const size_t good[] = {0, 1, 2}, beyond[] = {0, 3, 2};
    const double valid[] = {5, 6, 7}, bad[] = {NAN, -1, INFINITY};
    OK(NEW(*d, model.weights, 3));
    for (size_t j = 0; j < COUNT(bad); j++) {
        const double last_bad[] = {5, 6, bad[j]};
        REQUIRE(CALL(set_many, *d, good, last_bad, 3) == WRS_EWEIGHT);
        REQUIRE(CALL(set_many, *d, beyond, last_bad, 3) == WRS_EINVAL);
    }
    REQUIRE(CALL(set_many, *d, beyond, bad, 3) == WRS_EWEIGHT);
    REQUIRE(CALL(set_many, *d, NULL, valid, 1) == WRS_EINVAL &&
            CALL(set_many, *d, good, NULL, 1) == WRS_EINVAL &&
            CALL(set_many, none, good, valid, 0) == WRS_EINVAL);
    OK(CALL(set_many, *d, NULL, NULL, 0));
    require_agreement(&model);
    ASK(free, *d);
}
END_TEST

/* Calls of each length take another way: from the root, from each layer, singly or together. */
static void require_fills_fit(bool is_levels, const double *weights, size_t n)
{
    enum {
        K = 20000
    };
    const size_t lengths[] = {5, 40, 400, K};
    size_t *out = ARRAY(size_t, K);
    struct dynamic d = {.is_levels = is_levels};
    OK(NEW(d, weights, n));
    for (size_t l = 0; l < COUNT(lengths); l++) {
        struct transform *transform = transform_open(weights, n, K, true);
        for (size_t j = 0; j < K; j += lengths[l])
            OK(DRAW_MANY(fill, rng, d, lengths[l], out + j));
        transform_add(transform, out);
        FITS(transform_close(transform));
    }
    ASK(free, d);
}

START_TEST(fills_of_any_length_follow_the_weights)
{
    enum {
        N = 20001
    };
    const size_t sizes[] = {3, 1500, N};
    const double scales[] = {DBL_TRUE_MIN, 1e-300, DBL_MAX / 2000, DBL_MAX / 20, DBL_MAX / 5};
    double *weights = ARRAY(double, N);
    for (size_t s = 0; s < COUNT(sizes); s++) {
        for (size_t scale = 0; scale < COUNT(scales); scale++) {
            for (size_t i = 0; i < sizes[s]; i++)
                weights[i] = scales[scale] * (double)(wrs_rng_below(rng, 4) + (i == 1));
            require_fills_fit(_i, weights, sizes[s]);
        }
    }
    for (int shape = 0; shape < SHAPES; shape++) {
        fill_shape((enum shape)shape, false, weights, N);
        require_fills_fit(_i, weights, N);
    }
    /* Every level holds as much as the heaviest, so that draws walk far down. */
    for (size_t i = 0; i < N; i++)
        weights[i] = (1 + wrs_rng_uniform(rng)) / (double)(i + 1);
    require_fills_fit(_i, weights, N);
}
END_TEST

/* How many of the 2^53 values of a uniform variate fall before an item. */
static uint64_t variates_before(const wrs_sumheap *heap, size_t item)
{
    uint64_t low = 0, high = UINT64_C(1) << 53;
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        if (wrs_sumheap_find(heap, (double)middle * 0x1p-53) < item)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The bound that wrs_sumheap_new(3) states. */
START_TEST(each_item_of_a_sum_heap_gets_its_share)
{
    enum {
        N = 700
    };
    const double scales[] = {1, 100 * DBL_TRUE_MIN, DBL_MIN / 50, DBL_MAX / 100, DBL_MAX};
    double weights[N];
    for (size_t round = 0; round < 2 * COUNT(scales); round++) {
        long double total = 0;
        for (size_t i = 0; i < N; i++) {
            weights[i] = scales[round / 2] * pow(wrs_rng_uniform(rng), round % 2 ? 300 : 1);
            total += weights[i];
        }
        wrs_sumheap *heap;
        OK(wrs_sumheap_new(&heap, weights, N));
        for (uint64_t i = 0, start = 0, end; i < N; i++, start = end) {
            end = variates_before(heap, (size_t)i + 1);
            REQUIRE(fabsl((end - start) * 0x1p-53L - weights[i] / total) <= 0x1p-46L);
            REQUIRE(weights[i] > 0 || end == start);
        }
        wrs_sumheap_free(heap);
    }
}
END_TEST

static double parent_of(double first, double second)
{
    struct wrs_big_sum memory[4 * WRS_FAN];
    struct wrs_tree tree;
    wrs_tree_place(&tree, 2, memory);
    tree.layer[0][0].stored = first;
    tree.layer[0][1].stored = second;
    wrs_tree_refresh(&tree, 0, 1);
    return wrs_tree_root(&tree).stored;
}

/* The kernel adds up a block in two orders, so a sum that overflowed in one may be stored just
 * short of overflow. */
START_TEST(the_parent_of_an_overflowed_sum_has_overflowed)
{
    const double stored = -DBL_MAX * 0x1p-64 * (1 - 0x1p-50);
    ck_assert_double_eq(parent_of(0x1p961, stored), stored);
    REQUIRE(wrs_bits(parent_of(-0.0, DBL_MAX)) == wrs_bits(DBL_MAX));
}
END_TEST

START_TEST(find_inverts_the_running_total)
{
    enum {
        N = 200
    };
    const double scales[] = {1, DBL_TRUE_MIN, 0x1p1020};
    for (size_t s = 0; s < COUNT(scales); s++) {
        double weights[N] = {0};
        for (size_t i = 0; i < 64; i++)
            weights[3 * i + 1] = scales[s];
        wrs_sumheap *heap;
        OK(wrs_sumheap_new(&heap, weights, N));
        for (size_t i = 0; i < 128; i++)
            REQUIRE(wrs_sumheap_find(heap, (double)i / 128) == 3 * (i / 2) + 1);
        OK(wrs_sumheap_set(heap, N - 2, DBL_TRUE_MIN));
        REQUIRE(wrs_sumheap_find(heap, 1) == N - 2);
        REQUIRE(wrs_sumheap_find(heap, 1.5) == WRS_NONE &&
                wrs_sumheap_find(heap, -0.5) == WRS_NONE &&
                wrs_sumheap_find(heap, NAN) == WRS_NONE);
        OK(wrs_sumheap_resize(heap, 1));
        REQUIRE(wrs_sumheap_find(heap, 0.5) == WRS_NONE && wrs_sumheap_find(NULL, 0.5) == WRS_NONE);
        wrs_sumheap_free(heap);
    }
}
END_TEST

START_TEST(the_levels_total_is_correctly_rounded)
{
    wrs_levels *levels;
    OK(wrs_levels_new(&levels, (double[]){1, 0x1p-53, 0}, 3));
    ck_assert_double_eq(wrs_levels_total(levels), 1);
    OK(wrs_levels_set(levels, 2, DBL_TRUE_MIN));
    ck_assert_double_eq(wrs_levels_total(levels), 1 + 0x1p-52);
    const size_t items[] = {0, 1, 2};
    OK(wrs_levels_set_many(levels, items, (double[]){DBL_MIN / 2, 0, DBL_TRUE_MIN}, 3));
    ck_assert_double_eq(wrs_levels_total(levels), DBL_MIN / 2 + DBL_TRUE_MIN);
    OK(wrs_levels_set_many(levels, items, (double[]){DBL_MAX, 0x1p969}, 2));
    ck_assert_double_eq(wrs_levels_total(levels), DBL_MAX);
    OK(wrs_levels_set(levels, 2, 0x1p969));
    ck_assert_double_infinite(wrs_levels_total(levels));
    wrs_levels_free(levels);
}
END_TEST

#define HALFWAY (UINT64_C(1) << 63 | 1)
/* Trials of the first of two members, on the last unit of a weight just over 1, and at the foot of
 * the second. */
#define TIE_ON_FIRST (UINT64_C(1) << 62)
#define HIT_ON_SECOND (UINT64_C(1) << 63)

static size_t scripted_draw(const wrs_levels *levels, const uint64_t *words, size_t count)
{
    struct script script = {words, count, count, 0};
    size_t item = wrs_levels_draw(scripted(&script), levels);
    REQUIRE(script.used >= count);
    return item;
}

/* Of {1, 2^-300}, the light item lies in a unit of its own, just after the heavy one's. Five words
 * decide by its true part of that unit, and their last bit tips the scale. */
START_TEST(the_levels_reach_an_item_of_any_lightness)
{
    const double heavy_units = 0x1p22 + 0x1p7, all_units = heavy_units + 2100;
    const uint64_t on_light = (uint64_t)((heavy_units + 0.5) / all_units * 0x1p64);
    const uint64_t true_part = UINT64_C(0x8001) << 27;
    uint64_t words[] = {on_light, 0, 0, 0, 0, true_part - 1, 0, 0};
    wrs_levels *levels;
    OK(wrs_levels_new(&levels, (double[]){1, 0x1p-300}, 2));
    ck_assert_uint_eq(scripted_draw(levels, words, COUNT(words)), 1);
    words[5] = true_part;
    ck_assert_uint_eq(scripted_draw(levels, words, COUNT(words)), 0);

    /* Draws made together use a unit 2^24 times finer. */
    enum {
        K = 16
    };
    const double fine_units = heavy_units * 0x1p24;
    uint64_t many[2 * K + 4] = {(uint64_t)((fine_units + 0.5) / (fine_units + 2100) * 0x1p64)};
    for (size_t j = 1; j < K; j++)
        many[j] = HALFWAY;
    size_t out[K];
    for (uint64_t fourth = 3; fourth <= 5; fourth += 2) {
        many[K + 3] = fourth;
        struct script script = {many, COUNT(many), fourth == 3 ? COUNT(many) : K + 4, 0};
        OK(wrs_levels_fill(scripted(&script), levels, K, out));
        for (size_t j = 0; j < K; j++)
            ck_assert_uint_eq(out[j], j == 0 && fourth == 3);
    }
    wrs_levels_free(levels);
}
END_TEST

/* The words give the level, two trials, and the rest of the first trial's height. If that is too
 * great, the draw starts again, and does not go on to the second trial. */
START_TEST(the_levels_use_every_bit_of_a_weight)
{
    enum {
        K = 16
    };
    const uint64_t last_bit = 1 << 27;
    wrs_levels *levels;
    OK(wrs_levels_new(&levels, (double[]){1 + DBL_EPSILON, 1}, 2));
    for (size_t over = 0; over < 2; over++) {
        const uint64_t height = last_bit - 1 + over;
        const uint64_t one[] = {HALFWAY, TIE_ON_FIRST, 0, height, HALFWAY, HIT_ON_SECOND, 0};
        ck_assert_uint_eq(scripted_draw(levels, one, over ? COUNT(one) : 4), over);

        /* Draws made together take all their levels, and then all their trials. */
        uint64_t many[2 * K + 4] = {[2 * K] = height, HALFWAY, HIT_ON_SECOND};
        for (size_t j = 0; j < K; j++) {
            many[j] = HALFWAY;
            many[K + j] = j == 5 ? TIE_ON_FIRST : 0;
        }
        size_t out[K];
        struct script script = {many, COUNT(many), COUNT(many), 0};
        OK(wrs_levels_fill(scripted(&script), levels, K, out));
        for (size_t j = 0; j < K; j++)
            ck_assert_uint_eq(out[j], over && j == 5);
    }
    wrs_levels_free(levels);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, long_histories_agree_with_an_array, 0, 2);
    tcase_add_loop_test(tests, levels_fill_and_empty, 0, 2);
    tcase_add_loop_test(tests, totals_neither_drift_nor_leave_a_residue, 0, 2);
    tcase_add_loop_test(tests, bad_input_changes_nothing, 0, 2);
    tcase_add_loop_test(tests, many_updates_are_so_many_single_ones, 0, 2);
    tcase_add_loop_test(tests, one_bad_update_stops_them_all, 0, 2);
    tcase_add_loop_test(tests, fills_of_any_length_follow_the_weights, 0, 2);
    ADD(each_item_of_a_sum_heap_gets_its_share);
    ADD(the_parent_of_an_overflowed_sum_has_overflowed);
    ADD(find_inverts_the_running_total);
    ADD(the_levels_total_is_correctly_rounded);
    ADD(the_levels_reach_an_item_of_any_lightness);
    ADD(the_levels_use_every_bit_of_a_weight);
}
