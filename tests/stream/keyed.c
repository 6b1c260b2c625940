/* Keyed reservoirs. The pinned values hold for every later release. They come from a separate
 * program, written from doc/format.md and using the xxHash library. */
#include "base/record.h"
#include "math/hash.h"
#include "math/key.h"
#include "math/logarithm.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

static wrs_reservoir *keyed(size_t k, uint64_t seed)
{
    wrs_reservoir *r;
    OK(wrs_reservoir_new_keyed(&r, k, seed));
    return r;
}

/* By offering, by a batch, or by a batch with ids. */
static uint64_t key_of(uint64_t seed, uint64_t id, double weight, size_t way)
{
    uint64_t record[16];
    wrs_reservoir *r = keyed(1, seed);
    OK(way == 0   ? wrs_reservoir_offer(NULL, r, weight, id, NULL)
       : way == 1 ? wrs_reservoir_add(NULL, r, &weight, 1, id)
                  : wrs_reservoir_add_ids(NULL, r, &weight, &id, 1));
    wrs_reservoir_save(r, record, sizeof record);
    wrs_reservoir_free(r);
    return wrs_record_get(record, WRS_SAVED_SLOTS);
}

START_TEST(keys_are_those_of_the_format)
{
    static const struct {
        uint64_t seed, id;
        double weight;
        uint64_t hash, key;
    } vectors[] = {
        {0x0, 0x0, 1, 0x34c96acdcadb1bbb, 0x3fe6c76bd08bc29c},
        {0x1, 0x0, 1, 0x22c76afd15f0110f, 0x3fe1584fddc1f30c},
        {0x0, 0x1, 1, 0x9f29cb17a2a49995, 0x3ff78dee216b7ade},
        {0x7ea, 0x3039, 0.1, 0xcadae36f06689548, 0x4017b8b6de72ab0e},
        {0xffffffffffffffff, 0xffffffffffffffff, 3, 0x1a158c94abf6a8b1, 0x3fd12b974a5eea2a},
        {0x7, 0x8000000000000000, 5e-324, 0xb73343d45531edb1, 0x618a0f49cbf4b29e},
        {0x8000000000000000, 0x7, 1.7976931348623157e308, 0x4507938069395455, 0x1fea0e25fd551669},
    };
    for (size_t v = 0; v < COUNT(vectors); v++) {
        ck_assert_uint_eq(wrs_hash(vectors[v].id, vectors[v].seed), vectors[v].hash);
        for (size_t way = 0; way < 3; way++)
            ck_assert_uint_eq(key_of(vectors[v].seed, vectors[v].id, vectors[v].weight, way),
                              vectors[v].key);
    }
    uint64_t digest = 0;
    for (uint64_t j = 0; j < 100000; j++)
        digest = 3 * digest + key_of(j / 1000, j * j,
                                     ldexp((double)(j % 977 + 1), (int)(j % 2001) - 1020), j % 3);
    ck_assert_uint_eq(digest, UINT64_C(0x398c8620874bf184));
}
END_TEST

struct item {
    uint64_t key, id;
};

static int by_key(const void *a, const void *b)
{
    const struct item *x = a, *y = b;
    return x->key != y->key ? (x->key > y->key) - (x->key < y->key)
                            : (x->id > y->id) - (x->id < y->id);
}

/* The definition: every id once, with its greatest weight, sorted by key. Returns how many. */
static size_t define_sample(uint64_t seed, const double *weights, const uint64_t *ids, size_t n,
                            size_t id_count, struct item *items)
{
    double *greatest = ARRAY(double, id_count);
    size_t count = 0;
    for (size_t i = 0; i < n; i++)
        greatest[ids[i]] = fmax(greatest[ids[i]], weights[i]);
    for (uint64_t id = 0; id < id_count; id++)
        if (greatest[id] > 0)
            items[count++] =
                (struct item){wrs_key(wrs_exponential_of(wrs_hash(id, seed)), greatest[id]), id};
    qsort(items, count, sizeof *items, by_key);
    return count;
}

static void reload(wrs_reservoir **r)
{
    size_t bytes = wrs_reservoir_save(*r, NULL, 0);
    void *record = must_alloc(bytes, 1);
    wrs_reservoir_save(*r, record, bytes);
    wrs_reservoir_free(*r);
    OK(wrs_reservoir_load(r, record, bytes));
    free(record);
}

/* In random batches, which are offered, added, merged twice from a shard, or followed by a save. */
static void feed_anyhow(wrs_reservoir **r, size_t k, uint64_t seed, const double *weights,
                        const uint64_t *ids, size_t n)
{
    for (size_t i = 0, count; i < n; i += count) {
        count = wrs_min((size_t)wrs_rng_below(rng, n / 5), n - i);
        uint64_t way = wrs_rng_below(rng, 4);
        wrs_reservoir *shard = keyed(k, seed);
        for (size_t j = i; way == 0 && j < i + count; j++)
            OK(wrs_reservoir_offer(NULL, *r, weights[j], ids[j], NULL));
        if (way != 0)
            OK(wrs_reservoir_add_ids(NULL, way == 1 ? shard : *r, weights + i, ids + i, count));
        OK(wrs_reservoir_merge(*r, shard));
        OK(wrs_reservoir_merge(*r, shard));
        if (way == 2)
            reload(r);
        wrs_reservoir_free(shard);
    }
}

static double weight_of_kind(int kind, size_t i)
{
    switch (kind) {
    case 0:
        return wrs_rng_uniform(rng);
    case 1:
        return arbitrary_weight();
    case 2: /* an id's key falls by a few units in its last place */
        return 1 + (double)i * DBL_EPSILON;
    case 3:
        return (double)wrs_rng_below(rng, 9) * DBL_TRUE_MIN;
    case 4:
        return wrs_rng_uniform(rng) * DBL_MAX;
    case 5: /* and by whole binary orders, which leaves its fraction as it was */
        return ldexp(1, 4 * (int)wrs_rng_below(rng, 1 + i / 3000));
    default:
        return exp((double)i / 100);
    }
}

START_TEST(the_sample_is_its_definition_however_it_is_fed)
{
    const size_t n = 30000, ks[] = {1, 7, 48, 49, 300, 5000, 40000};
    const size_t id_counts[] = {400, 9000, 200000};
    double *weights = ARRAY(double, n);
    uint64_t *ids = ARRAY(uint64_t, n), *got = ARRAY(uint64_t, n);
    struct item *right = ARRAY(struct item, n);
    for (size_t c = 0; c < COUNT(id_counts); c++) {
        uint64_t seed = wrs_rng_u64(rng);
        for (size_t i = 0; i < n; i++) {
            weights[i] = weight_of_kind(_i, i);
            ids[i] = wrs_rng_below(rng, id_counts[c]);
        }
        size_t count = define_sample(seed, weights, ids, n, id_counts[c], right);
        for (size_t j = 0; j < COUNT(ks); j++) {
            wrs_reservoir *r = keyed(ks[j], seed);
            feed_anyhow(&r, ks[j], seed, weights, ids, n);
            ck_assert_uint_eq(wrs_reservoir_size(r), wrs_min(ks[j], count));
            OK(wrs_reservoir_get(r, got, NULL));
            for (size_t place = 0; place < wrs_reservoir_size(r); place++)
                REQUIRE(got[place] == right[place].id);
            wrs_reservoir_free(r);
        }
    }
}
END_TEST

START_TEST(ids_that_come_again_heavier_count_once)
{
    enum {
        K = 5000,
        N = 40 * K
    };
    double *weights = ARRAY(double, N);
    uint64_t *got = ARRAY(uint64_t, (size_t)2 * K);
    for (uint64_t seed = 0; seed < 3; seed++) {
        wrs_reservoir *once = keyed(K, seed), *again = keyed(K, seed);
        OK(wrs_reservoir_add(NULL, again, NULL, N / 2, 0));
        for (size_t i = 0; i < N; i++) {
            weights[i] = i % 10 == 0 && i < N / 2 ? 256 : 1;
            OK(wrs_reservoir_offer(NULL, again, weights[i], i, NULL));
        }
        OK(wrs_reservoir_add(NULL, once, weights, N, 0));
        OK(wrs_reservoir_get(once, got, NULL));
        OK(wrs_reservoir_get(again, got + K, NULL));
        REQUIRE(memcmp(got, got + K, K * sizeof *got) == 0);
        wrs_reservoir_free(once);
        wrs_reservoir_free(again);
    }
}
END_TEST

START_TEST(paired_files_give_the_same_ids)
{
    enum {
        N = 200000,
        K = 100
    };
    const size_t batches[] = {4096, 777, N};
    double *ones = ARRAY(double, N);
    uint64_t *ids = ARRAY(uint64_t, N), got[COUNT(batches)][K];
    for (size_t i = 0; i < N; i++) {
        ones[i] = 1;
        ids[i] = N - 1 - i;
    }
    for (size_t b = 0; b < COUNT(batches); b++) {
        wrs_reservoir *r = keyed(K, 1);
        for (size_t i = 0; i < N; i += batches[b])
            OK(b == 2 ? wrs_reservoir_add_ids(NULL, r, NULL, ids, N)
                      : wrs_reservoir_add(NULL, r, b ? ones : NULL, wrs_min(batches[b], N - i), i));
        OK(wrs_reservoir_get(r, got[b], NULL));
        ck_assert_mem_eq(got[b], got[0], sizeof got[0]);
        wrs_reservoir_free(r);
    }
}
END_TEST

static uint64_t last_seed;
static int seed_shift, id_shift;

/* Seeds count up in some of their bits, and so do ids. */
static wrs_status by_counters(wrs_rng *unused, const double *weights, size_t n, size_t k,
                              size_t *out)
{
    (void)unused;
    uint64_t *ids = must_alloc(n, sizeof *ids);
    for (size_t i = 0; i < n; i++)
        ids[i] = (uint64_t)i << id_shift;
    wrs_reservoir *r = keyed(k, ++last_seed << seed_shift);
    OK(wrs_reservoir_add_ids(NULL, r, weights, ids, n));
    OK(wrs_reservoir_get(r, ids, NULL));
    for (size_t j = 0; j < k; j++)
        out[j] = (size_t)(ids[j] >> id_shift);
    wrs_reservoir_free(r);
    free(ids);
    return WRS_OK;
}

START_TEST(counters_as_seeds_and_ids_give_the_right_law)
{
    enum {
        N = 1 << 14
    };
    const int id_shifts[] = {0, 16, 32, 50};
    double *weights = ARRAY(double, N);
    seed_shift = _i % 2 ? 44 : 0;
    id_shift = id_shifts[_i / 2];
    fill_shape(LINEAR_UP, false, weights, N);
    FITS(transform_test(by_counters, rng, weights, N, 10, 300));
    FITS(transform_test(by_counters, rng, weights, N, N / 4, 30));
    id_shift = _i / 2 == 3 ? 62 : id_shift;
    FITS(sequence_test(by_counters, rng, (double[]){1, 1, 1, 1}, 4, 4, 50000));
    FITS(sequence_test(by_counters, rng, (double[]){1, 2, 3, 4}, 4, 2, 50000));
}
END_TEST

/* Flips one bit of the id or of the seed, and tests the leading bits of both hashes together. */
START_TEST(neighbours_have_independent_hashes)
{
    double p_values[2 * 128];
    for (int bit = 0; bit < 128; bit++) {
        uint64_t flip = UINT64_C(1) << bit % 64, cells[2][256] = {{0}};
        uint64_t in_id = bit < 64 ? flip : 0, in_seed = flip ^ in_id;
        for (uint64_t i = 0; i < 40000; i++) {
            uint64_t spread = i + (i & -flip); /* leaves the flipped bit clear */
            cells[0][wrs_hash(in_id ? spread : i, 0) >> 60 << 4 |
                     wrs_hash((in_id ? spread : i) ^ in_id, in_seed) >> 60]++;
            cells[1][wrs_hash(0, in_seed ? spread : i) >> 60 << 4 |
                     wrs_hash(in_id, (in_seed ? spread : i) ^ in_seed) >> 60]++;
        }
        p_values[bit] = chi_square_p(cells[0], NULL, 256);
        p_values[128 + bit] = chi_square_p(cells[1], NULL, 256);
    }
    FITS(least_p(p_values, COUNT(p_values)));
}
END_TEST

START_TEST(an_id_that_comes_again_keeps_its_slot)
{
    size_t slot, again;
    wrs_reservoir *r = keyed(2, 1), *other = keyed(2, 1);
    OK(wrs_reservoir_offer(NULL, r, 1e100, 8, NULL));
    OK(wrs_reservoir_offer(NULL, r, 2, 5, &slot));
    for (int weight = 1; weight <= 3; weight++) {
        OK(wrs_reservoir_offer(NULL, r, weight, 5, &again));
        ck_assert_uint_eq(again, weight > 2 ? slot : WRS_NONE);
    }
    /* Taken in turn, 9 would push 5 out, and 5 would come back in place of 8. */
    uint64_t ids[2];
    size_t slots[2];
    OK(wrs_reservoir_add_ids(NULL, other, (double[]){1e200, 1e300}, (uint64_t[]){9, 5}, 2));
    OK(wrs_reservoir_merge(r, other));
    OK(wrs_reservoir_get(r, ids, slots));
    REQUIRE(ids[0] == 5 && ids[1] == 9 && slots[0] == slot);
    wrs_reservoir_free(r);
    wrs_reservoir_free(other);
}
END_TEST

START_TEST(edge_cases_get_their_status)
{
    wrs_reservoir *r = keyed(3, 0), *other = keyed(3, 1), *none = keyed(0, 0), *ordinary, *made = r;
    uint64_t ids[] = {UINT64_MAX, 0, UINT64_MAX};
    OK(wrs_reservoir_new(&ordinary, 3));
    REQUIRE(wrs_reservoir_merge(r, other) == WRS_EINVAL &&
            wrs_reservoir_merge(r, ordinary) == WRS_EINVAL &&
            wrs_reservoir_merge(ordinary, r) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_new_keyed(&made, SIZE_MAX, 0) == WRS_ENOMEM && !made &&
            wrs_reservoir_new_keyed(NULL, 1, 0) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_add_ids(NULL, r, NULL, NULL, 1) == WRS_EINVAL &&
            wrs_reservoir_add_ids(NULL, NULL, NULL, ids, 1) == WRS_EINVAL &&
            wrs_reservoir_add_ids(NULL, ordinary, NULL, ids, 1) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_add_ids(NULL, r, (double[]){1, 1, NAN}, ids, 3) == WRS_EWEIGHT &&
            wrs_reservoir_size(r) == 0);
    OK(wrs_reservoir_add_ids(NULL, r, NULL, NULL, 0));
    OK(wrs_reservoir_add_ids(NULL, none, NULL, ids, 3));
    OK(wrs_reservoir_add_ids(NULL, r, NULL, ids, 3));
    OK(wrs_reservoir_add_ids(rng, ordinary, NULL, ids, 3));
    REQUIRE(wrs_reservoir_size(r) == 2 && wrs_reservoir_size(ordinary) == 3);
    wrs_reservoir_free(r);
    wrs_reservoir_free(other);
    wrs_reservoir_free(none);
    wrs_reservoir_free(ordinary);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(keys_are_those_of_the_format);
    tcase_add_loop_test(tests, the_sample_is_its_definition_however_it_is_fed, 0, 7);
    ADD(ids_that_come_again_heavier_count_once);
    ADD(paired_files_give_the_same_ids);
    tcase_add_loop_test(tests, counters_as_seeds_and_ids_give_the_right_law, 0, 8);
    ADD(neighbours_have_independent_hashes);
    ADD(an_id_that_comes_again_keeps_its_slot);
    ADD(edge_cases_get_their_status);
}
