/* Reservoirs. Their distribution on arrays of weights is tested with the other samplers. */
#include "stream/feed.h"
#include "stream/skip-one.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

static wrs_reservoir *reservoir_of(size_t k)
{
    wrs_reservoir *r;
    OK(wrs_reservoir_new(&r, k));
    return r;
}

/* Feeds runs of ones without an array, with heavier items between them. */
static wrs_status with_unit_runs(wrs_rng *source, const double *weights, size_t n, size_t k,
                                 size_t *out)
{
    wrs_reservoir *r = reservoir_of(k);
    for (size_t i = 0, run; i < n; i += run) {
        for (run = 0; i + run < n && weights[i + run] == 1;)
            run++;
        OK(run ? wrs_reservoir_add(source, r, NULL, run, i)
               : wrs_reservoir_add(source, r, weights + i, run = 1, i));
    }
    uint64_t *ids = must_alloc(k, sizeof *ids);
    OK(wrs_reservoir_get(r, ids, NULL));
    for (size_t j = 0; j < k; j++)
        out[j] = (size_t)ids[j];
    free(ids);
    wrs_reservoir_free(r);
    return WRS_OK;
}

START_TEST(null_weights_are_ones)
{
    enum {
        N = 3000
    };
    double weights[N];
    for (size_t i = 0; i < N; i++)
        weights[i] = i % 700 == 5 ? 90 : 1;
    FITS(sequence_test(with_unit_runs, rng, weights, 4, 3, 30000));
    FITS(sequence_test(with_unit_runs, rng, weights, 9, 2, 60000));
    FITS(transform_test(with_unit_runs, rng, weights, N, 10, 10000));
    FITS(transform_test(with_unit_runs, rng, weights, N, 600, 300));
}
END_TEST

START_TEST(long_runs_of_ones_keep_high_and_low_bits)
{
    const size_t counts[] = {(size_t)1 << 24,
                             SIZE_MAX > UINT32_MAX ? (size_t)(UINT64_C(1) << 40) : SIZE_MAX / 2,
                             SIZE_MAX};
    struct uniformity high = {0};
    uint64_t low[16] = {0}, id;
    for (int repeat = 0; repeat < 20000; repeat++) {
        wrs_reservoir *r = reservoir_of(1);
        OK(wrs_reservoir_add(rng, r, NULL, counts[_i], 0));
        OK(wrs_reservoir_get(r, &id, NULL));
        uniformity_add(&high, (double)id / (double)counts[_i]);
        low[id % COUNT(low)]++;
        wrs_reservoir_free(r);
    }
    FITS(uniformity_p(&high));
    FITS(chi_square_p(low, NULL, COUNT(low)));
}
END_TEST

START_TEST(tiny_weights_still_shorten_a_jump)
{
    wrs_reservoir *r = reservoir_of(1);
    OK(wrs_reservoir_offer(rng, r, 1, 0, NULL));
    OK(wrs_reservoir_offer(rng, r, 1e-30, 1, NULL));
    struct wrs_sum before = r->jump;
    for (uint64_t id = 2; id < 1000; id++)
        OK(id % 2 ? wrs_reservoir_offer(rng, r, 1e-20, id, NULL)
                  : wrs_reservoir_add(rng, r, (double[]){1e-20}, 1, id));
    double taken = (before.rounded - r->jump.rounded) + (before.error - r->jump.error);
    REQUIRE(taken > 0 && taken < 1e-15);
    wrs_reservoir_free(r);
}
END_TEST

START_TEST(passing_in_integers_agrees_with_doubles)
{
    size_t passed = 0;
    for (int repeat = 0; repeat < 200000; repeat++) {
        double weight = arbitrary_weight(), left = 40 * pow(wrs_rng_uniform(rng), 4) + 0x1p-50;
        double hazard = left * exp2(2 - 130 * wrs_rng_uniform(rng));
        if (weight == 0)
            continue;
        struct wrs_sum jump = {left, left * 0x1p-54 * (2 * wrs_rng_uniform(rng) - 1)},
                       before = jump;
        wrs_align_jump(&jump);
        REQUIRE(fabs((before.rounded - jump.rounded) + (before.error - jump.error)) <
                left * 0x1p-100);
        before = jump;
        if (wrs_skip_one(&jump, wrs_key(hazard, weight), weight)) {
            double taken = (before.rounded - jump.rounded) + (before.error - jump.error);
            REQUIRE(fabs(taken - hazard) < hazard * 0x1p-48 + left * 0x1p-103 && jump.rounded > 0);
            passed++;
        } else {
            REQUIRE(jump.rounded == before.rounded && jump.error == before.error);
        }
    }
    ck_assert_uint_gt(passed, 100000);
}
END_TEST

START_TEST(small_shards_merge_in_any_order)
{
    enum {
        K = 4,
        REPEATS = 20000
    };
    const size_t sizes[] = {0, 1, 2, 7}, firsts[] = {0, 0, 1, 3};
    uint64_t included[10] = {0}, ids[K];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        wrs_reservoir *shards[4];
        for (size_t s = 0; s < 4; s++) {
            shards[s] = reservoir_of(K);
            OK(wrs_reservoir_add(rng, shards[s], NULL, sizes[s], firsts[s]));
            REQUIRE(wrs_reservoir_size(shards[s]) == wrs_min(sizes[s], K));
        }
        for (size_t left = 4; left > 1; left--) {
            OK(wrs_shuffle(rng, shards, left, sizeof(wrs_reservoir *)));
            OK(wrs_reservoir_merge(shards[0], shards[left - 1]));
            wrs_reservoir_free(shards[left - 1]);
        }
        OK(wrs_reservoir_get(shards[0], ids, NULL));
        for (size_t j = 0; j < K; j++)
            included[ids[j]]++;
        wrs_reservoir_free(shards[0]);
    }
    for (size_t i = 0; i < COUNT(included); i++)
        FITS(proportion_p(included[i], REPEATS, 0.4));
}
END_TEST

static uint64_t next_word(void *source)
{
    return wrs_rng_u64(source);
}

enum way {
    OFFERED,
    AS_ONES,
    AS_WEIGHTS,
    WITH_IDS,
    MASKED,
    WAYS
};

static void feed_shard(wrs_rng *source, wrs_reservoir *r, enum way way, uint64_t shard)
{
    double weights[300];
    uint64_t ids[100];
    for (size_t i = 0; i < COUNT(weights); i++) {
        weights[i] = way != MASKED || i / 100 == shard;
        ids[i % 100] = i % 100 | shard << 62;
    }
    for (size_t i = 0; way == OFFERED && i < 100; i++)
        OK(wrs_reservoir_offer(source, r, 1, 100 * shard + i, NULL));
    if (way == AS_ONES || way == AS_WEIGHTS)
        OK(wrs_reservoir_add(source, r, way == AS_ONES ? NULL : weights, 100, 100 * shard));
    if (way == WITH_IDS)
        OK(wrs_reservoir_add_ids(source, r, weights, ids, 100));
    if (way == MASKED)
        OK(wrs_reservoir_add(source, r, weights, 300, 0));
}

/* Three shards of 100 ones. The two winners' shards, and whether they share a place in them. */
START_TEST(shards_may_share_a_seed)
{
    enum {
        REPEATS = 6000
    };
    uint64_t pairs[9] = {0}, same_place = 0, ids[2];
    double chances[9];
    for (uint64_t seed = 0; seed < REPEATS; seed++) {
        wrs_reservoir *all = reservoir_of(2);
        for (uint64_t shard = 0; shard < 3; shard++) {
            wrs_rng *own, *wrapped;
            wrs_reservoir *r = reservoir_of(2);
            OK(wrs_rng_new(&own, seed));
            OK(wrs_rng_wrap_fn(&wrapped, next_word, own));
            feed_shard(seed % 2 ? wrapped : own, r, (enum way)_i, shard);
            OK(wrs_reservoir_merge(all, r));
            wrs_reservoir_free(r);
            wrs_rng_free(wrapped);
            wrs_rng_free(own);
        }
        OK(wrs_reservoir_get(all, ids, NULL));
        for (size_t j = 0; j < 2; j++)
            ids[j] = (ids[j] >> 62) * 100 + (uint32_t)ids[j];
        pairs[ids[0] / 100 * 3 + ids[1] / 100]++;
        same_place += ids[0] % 100 == ids[1] % 100;
        wrs_reservoir_free(all);
    }
    for (size_t pair = 0; pair < COUNT(pairs); pair++)
        chances[pair] = (pair / 3 == pair % 3 ? 99.0 : 100.0) / (3 * 299);
    FITS(chi_square_p(pairs, chances, COUNT(pairs)));
    FITS(proportion_p(same_place, REPEATS, 2.0 / 299));
}
END_TEST

START_TEST(ids_of_your_choice_only_name_the_items)
{
    enum {
        N = 100000,
        K = 500
    };
    double *weights = ARRAY(double, N);
    uint64_t *ids = ARRAY(uint64_t, N), got[2][K];
    fill_shape(LOG_NORMAL, false, weights, N);
    for (size_t i = 0; i < N; i++)
        ids[i] = i * WRS_GOLDEN;
    for (int named = 0; named < 2; named++) {
        wrs_reservoir *r = reservoir_of(K);
        gsl_rng_set(wrs_rng_gsl(rng), 1);
        /* Both mix their words with id 0. */
        OK(named ? wrs_reservoir_add_ids(rng, r, _i ? weights : NULL, ids, WRS_FEED_CHUNK)
                 : wrs_reservoir_add(rng, r, _i ? weights : NULL, WRS_FEED_CHUNK, 0));
        OK(wrs_reservoir_get(r, got[named], NULL));
        wrs_reservoir_free(r);
    }
    for (size_t j = 0; j < K; j++)
        REQUIRE(got[1][j] == ids[got[0][j]]);
}
END_TEST

/* Against a scan, with keys that are spread, crowded beside an outlier, or often equal. */
START_TEST(the_worst_entry_is_the_one_to_go)
{
    const size_t ks[] = {1, 2, WRS_SMALL_RESERVOIR, WRS_SMALL_RESERVOIR + 1, 700};
    const uint64_t spreads[] = {UINT64_C(1) << 60, 100000, 20, 1};
    for (size_t j = 0; j < COUNT(ks); j++) {
        size_t k = ks[j];
        wrs_reservoir *r = reservoir_of(k);
        struct wrs_entry *held = ARRAY(struct wrs_entry, k);
        OK(wrs_reservoir_reserve(r, k));
        for (size_t i = 0; i < 10000; i++) {
            uint64_t key = WRS_ONE_BITS + wrs_rng_below(rng, i % 500 ? spreads[_i] : spreads[0]);
            struct wrs_entry entry = {key, wrs_rng_u64(rng), 0};
            size_t slot = i < k ? i : 0;
            for (size_t other = 1; i >= k && other < k; other++)
                slot = wrs_entry_before(held + slot, held + other) ? other : slot;
            if (i < k || wrs_entry_before(&entry, held + slot))
                held[slot] = entry;
            else
                slot = WRS_NONE;
            REQUIRE(wrs_reservoir_admit(r, entry.key, entry.minor) == slot);
        }
        size_t *slots = ARRAY(size_t, k);
        OK(wrs_reservoir_get(r, NULL, slots));
        for (size_t place = 1; place < k; place++)
            REQUIRE(wrs_entry_before(held + slots[place - 1], held + slots[place]));
        wrs_reservoir_free(r);
    }
}
END_TEST

START_TEST(slots_hold_the_payloads)
{
    enum {
        K = 100
    };
    wrs_reservoir *r = reservoir_of(K);
    uint64_t payloads[K], ids[K];
    size_t slots[K], slot;
    for (uint64_t id = 0; id < 3000; id++) {
        double weight = id % 3 ? (double)id : 0;
        OK(wrs_reservoir_offer(rng, r, weight, id, &slot));
        REQUIRE(slot == WRS_NONE || (weight > 0 && slot < wrs_reservoir_size(r)));
        if (slot != WRS_NONE)
            payloads[slot] = id;
        OK(wrs_reservoir_get(r, ids, NULL));
        OK(wrs_reservoir_get(r, NULL, slots));
        for (size_t j = 0; j < wrs_reservoir_size(r); j++)
            REQUIRE(payloads[slots[j]] == ids[j]);
    }
    wrs_reservoir_free(r);
}
END_TEST

START_TEST(keys_that_differ_in_their_last_bits_keep_their_order)
{
    enum {
        K = 9
    };
    wrs_reservoir *r = reservoir_of(K);
    uint64_t ids[K];
    OK(wrs_reservoir_reserve(r, K));
    for (uint64_t id = 0; id < K; id++)
        wrs_reservoir_admit(r, WRS_ONE_BITS + K - id, id);
    OK(wrs_reservoir_get(r, ids, NULL));
    for (size_t j = 0; j < K; j++)
        ck_assert_uint_eq(ids[j], K - 1 - j);
    wrs_reservoir_free(r);
}
END_TEST

START_TEST(a_bad_batch_is_refused_whole)
{
    enum {
        N = 2 * WRS_FEED_CHUNK + 3,
        BYTES = 400
    };
    double *weights = ARRAY(double, N);
    char before[BYTES] = {0}, after[BYTES] = {0};
    wrs_reservoir *r;
    OK(_i < 3 ? wrs_reservoir_new(&r, 5) : wrs_reservoir_new_keyed(&r, 5, 1));
    fill_shape(LINEAR_UP, false, weights, N);
    const size_t fed[] = {2, 100, N}; /* so that all, many or few of the next would come in */
    OK(wrs_reservoir_add(rng, r, weights, fed[_i % 3], N + 100));
    ck_assert_uint_le(wrs_reservoir_save(r, before, BYTES), BYTES);
    const size_t places[] = {0, WRS_FEED_CHUNK - 1, WRS_FEED_CHUNK, N - 1};
    for (size_t i = 0; i < COUNT(places); i++) {
        weights[places[i]] = NAN;
        REQUIRE(wrs_reservoir_add(rng, r, weights, N, 100) == WRS_EWEIGHT);
        weights[places[i]] = 1;
    }
    REQUIRE(wrs_reservoir_offer(rng, r, -1, 100, NULL) == WRS_EWEIGHT);
    REQUIRE(wrs_reservoir_add(rng, r, weights, 3, UINT64_MAX - 1) == WRS_EINVAL);
    wrs_reservoir_save(r, after, BYTES);
    ck_assert_mem_eq(before, after, BYTES);
    wrs_reservoir_free(r);
}
END_TEST

START_TEST(edge_cases_get_their_status)
{
    wrs_reservoir *none = reservoir_of(0), *r = reservoir_of(1), *made = r;
    size_t slot = 0;
    OK(wrs_reservoir_add(rng, none, NULL, 100, 0));
    OK(wrs_reservoir_add(rng, none, (double[]){1, 2}, 2, 0));
    OK(wrs_reservoir_offer(rng, none, 1, 0, &slot));
    OK(wrs_reservoir_get(none, NULL, NULL));
    REQUIRE(slot == WRS_NONE && wrs_reservoir_size(none) == 0 && wrs_reservoir_size(NULL) == 0);
    REQUIRE(wrs_reservoir_add(rng, none, (double[]){NAN}, 1, 0) == WRS_EWEIGHT);
    REQUIRE(wrs_reservoir_merge(r, none) == WRS_EINVAL && wrs_reservoir_merge(r, r) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_merge(r, NULL) == WRS_EINVAL &&
            wrs_reservoir_merge(NULL, r) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_new(&made, SIZE_MAX) == WRS_ENOMEM && !made &&
            wrs_reservoir_new(NULL, 1) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_add(NULL, r, NULL, 1, 0) == WRS_EINVAL &&
            wrs_reservoir_add(rng, NULL, NULL, 1, 0) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_offer(NULL, r, 1, 0, NULL) == WRS_EINVAL &&
            wrs_reservoir_offer(rng, NULL, 1, 0, NULL) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_get(NULL, NULL, NULL) == WRS_EINVAL);
    wrs_reservoir_free(none);
    wrs_reservoir_free(r);
    wrs_reservoir_free(NULL);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(null_weights_are_ones);
    tcase_add_loop_test(tests, long_runs_of_ones_keep_high_and_low_bits, 0, 3);
    ADD(tiny_weights_still_shorten_a_jump);
    ADD(passing_in_integers_agrees_with_doubles);
    ADD(small_shards_merge_in_any_order);
    tcase_add_loop_test(tests, shards_may_share_a_seed, 0, WAYS);
    tcase_add_loop_test(tests, ids_of_your_choice_only_name_the_items, 0, 2);
    tcase_add_loop_test(tests, the_worst_entry_is_the_one_to_go, 0, 4);
    ADD(slots_hold_the_payloads);
    ADD(keys_that_differ_in_their_last_bits_keep_their_order);
    tcase_add_loop_test(tests, a_bad_batch_is_refused_whole, 0, 6);
    ADD(edge_cases_get_their_status);
}
