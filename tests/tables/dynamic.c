/* The sum heap (_i = 0) and the levels (_i = 1), against a plain array. */
#include "support/dynamic.h"

#include "base/bits.h"
#include "support/exact.h"
#include "support/harness.h"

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
    wrs_levels_free(levels);
}
END_TEST

/* Of {1, 2^-300}, the light item lies in a unit of its own, just after the heavy one's. The words
 * that follow decide by its remainder, 2^-249 of a unit, and one bit of them tips the scale. */
START_TEST(the_levels_reach_an_item_of_any_lightness)
{
    const long double heavy_units = 0x1p51L, all_units = heavy_units + 2098;
    uint64_t words[] = {(uint64_t)((heavy_units + 1.5L) / all_units * 0x1p64L), 0, 0, 0, 127, 0};
    wrs_levels *levels;
    OK(wrs_levels_new(&levels, (double[]){1, 0x1p-300}, 2));
    ck_assert_uint_eq(wrs_levels_draw(scripted(&(struct script){words, 6, 6, 0}), levels), 1);
    words[4] = 129;
    ck_assert_uint_eq(wrs_levels_draw(scripted(&(struct script){words, 5, 5, 0}), levels), 0);
    wrs_levels_free(levels);
}
END_TEST

/* The words pick the level; the first member, with a tie in the leading bits; the rest of that
 * chance; and the second member, which stands. */
START_TEST(the_levels_use_every_bit_of_a_weight)
{
    const uint64_t top = UINT64_C(1) << 63, last_bit = 1 << 27;
    uint64_t words[] = {top + 1, top >> 1, 0, top};
    wrs_levels *levels;
    OK(wrs_levels_new(&levels, (double[]){1 + DBL_EPSILON, 1}, 2));
    ck_assert_uint_eq(wrs_levels_draw(scripted(&(struct script){words, 4, 4, 0}), levels), 0);
    words[2] += last_bit;
    ck_assert_uint_eq(wrs_levels_draw(scripted(&(struct script){words, 4, 4, 0}), levels), 1);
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
    ADD(find_inverts_the_running_total);
    ADD(the_levels_total_is_correctly_rounded);
    ADD(the_levels_reach_an_item_of_any_lightness);
    ADD(the_levels_use_every_bit_of_a_weight);
}
