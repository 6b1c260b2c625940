/* Reservoirs that keep a tally in place of keys. */
#include "stream/reservoir.h"
#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

static size_t batch_size; /* 0 for offers */

static wrs_reservoir *fed_with_ones(wrs_rng *source, size_t k, size_t first, size_t end)
{
    wrs_reservoir *r;
    OK(wrs_reservoir_new(&r, k));
    for (size_t i = first; i < end; i += wrs_max(batch_size, 1))
        OK(batch_size ? wrs_reservoir_add(source, r, NULL, wrs_min(batch_size, end - i), i)
                      : wrs_reservoir_offer(source, r, 1, i, NULL));
    REQUIRE(r->tally.seen == end - first);
    REQUIRE(wrs_reservoir_save(r, NULL, 0) == 56 + 16 * wrs_reservoir_size(r));
    return r;
}

static wrs_status read_out(wrs_reservoir *r, size_t *out)
{
    uint64_t *ids = must_alloc(r->k, sizeof *ids);
    OK(wrs_reservoir_get(r, ids, NULL));
    for (size_t j = 0; j < r->k; j++)
        out[j] = (size_t)ids[j];
    free(ids);
    wrs_reservoir_free(r);
    return WRS_OK;
}

static wrs_status alone(wrs_rng *source, const double *ones, size_t n, size_t k, size_t *out)
{
    (void)ones;
    return read_out(fed_with_ones(source, k, 0, n), out);
}

static wrs_status merged(wrs_rng *source, const double *ones, size_t n, size_t k, size_t *out)
{
    (void)ones;
    wrs_reservoir *r = fed_with_ones(source, k, 0, n / 3),
                  *other = fed_with_ones(source, k, n / 3, n - n / 4);
    OK(wrs_reservoir_merge(r, other));
    OK(wrs_reservoir_add(source, r, NULL, n / 4, n - n / 4));
    wrs_reservoir_free(other);
    return read_out(r, out);
}

/* The last quarter have weights of their own. */
static wrs_status then_weighted(wrs_rng *source, const double *weights, size_t n, size_t k,
                                size_t *out)
{
    size_t first = n - n / 4;
    wrs_reservoir *r = fed_with_ones(source, k, 0, first);
    for (size_t i = first; batch_size == 0 && i < n; i++)
        OK(wrs_reservoir_offer(source, r, weights[i], i, NULL));
    if (batch_size)
        OK(wrs_reservoir_add(source, r, weights + first, n / 4, first));
    return read_out(r, out);
}

static const size_t batch_sizes[] = {0, 3, 100, SIZE_MAX / 2};

START_TEST(samples_fit_however_they_are_fed)
{
    enum {
        N = 4000
    };
    sampler *const ways[] = {alone, merged, then_weighted};
    const struct {
        size_t n, k;
    } sizes[] = {{4, 4}, {7, 3}, {40, 1}, {20, 2}, {600, 5}, {N, 150}, {N, 1500}};
    batch_size = batch_sizes[_i];
    for (size_t way = 0; way < COUNT(ways); way++)
        for (size_t s = 0; s < COUNT(sizes); s++) {
            size_t n = sizes[s].n, k = sizes[s].k;
            double weights[N];
            for (size_t i = 0; i < n; i++)
                weights[i] = ways[way] == then_weighted && i >= n - n / 4 ? 2.5 : 1;
            FITS(n < 100 ? sequence_test(ways[way], rng, weights, n, k, 20000)
                         : transform_test(ways[way], rng, weights, n, k, 40000 / (k + 5)));
        }
}
END_TEST

/* Streams of 2^b items need every skip up to that length; with k = 1, the last doubling alone
 * decides half the samples. The last stream passes the end of tallying between two batches. */
START_TEST(streams_of_every_length_are_even)
{
    for (int bits = 2; bits <= WRS_MOST_STRIDE_BITS + 1; bits++) {
        size_t batch = (size_t)(UINT64_C(1) << (bits - 2));
        uint64_t quarters[4] = {0}, odd = 0, id;
        for (int repeat = 0; repeat < 4000; repeat++) {
            wrs_reservoir *r;
            OK(wrs_reservoir_new(&r, 1));
            for (uint64_t quarter = 0; quarter < 4; quarter++)
                OK(wrs_reservoir_add(rng, r, NULL, batch, quarter * batch));
            REQUIRE((r->tally.seen > 0) == (bits < WRS_MOST_STRIDE_BITS));
            OK(wrs_reservoir_get(r, &id, NULL));
            quarters[id / batch]++;
            odd += id % 2;
            wrs_reservoir_free(r);
        }
        FITS(chi_square_p(quarters, NULL, 4));
        FITS(proportion_p(odd, 4000, 0.5));
    }
}
END_TEST

/* A merge with an empty reservoir only makes the keys. */
START_TEST(keys_change_nothing_that_can_be_read)
{
    enum {
        K = 200
    };
    batch_size = 77;
    wrs_reservoir *r = fed_with_ones(rng, K, 0, _i ? 5000 : K / 2),
                  *empty = fed_with_ones(rng, K, 0, 0);
    uint64_t ids[2][K] = {{0}};
    size_t slots[2][K] = {{0}}, counts[2];
    double probs[2][K];
    for (int keyed = 0; keyed < 2; keyed++) {
        OK(wrs_reservoir_get(r, ids[keyed], slots[keyed]));
        OK(wrs_reservoir_probs(r, NULL, probs[keyed], counts + keyed));
        OK(wrs_reservoir_merge(r, empty));
        REQUIRE(r->tally.seen == 0);
    }
    ck_assert_mem_eq(ids[0], ids[1], sizeof *ids);
    ck_assert_mem_eq(slots[0], slots[1], sizeof *slots);
    REQUIRE(counts[0] == counts[1] && probs[0][0] == probs[1][0]);
    wrs_reservoir_free(r);
    wrs_reservoir_free(empty);
}
END_TEST

/* The chance is then the k-th least of n uniforms, so (k - 1) / chance has the mean n and the
 * variance n (n - k + 1) / (k - 2). */
START_TEST(chances_estimate_the_length_of_the_stream)
{
    const size_t n = 50, k = 12, repeats = 100000;
    double sum = 0, probs[12];
    batch_size = n;
    for (size_t repeat = 0, count; repeat < repeats; repeat++) {
        wrs_reservoir *r = fed_with_ones(rng, k, 0, n);
        OK(wrs_reservoir_probs(r, NULL, probs, &count));
        sum += (double)count / probs[0] - (double)n;
        wrs_reservoir_free(r);
    }
    FITS(normal_p(sum / sqrt((double)(repeats * n * (n - k + 1)) / (double)(k - 2))));
}
END_TEST

START_TEST(offers_say_where_payloads_go)
{
    enum {
        K = 20
    };
    wrs_reservoir *r = fed_with_ones(rng, K, 0, 0);
    uint64_t payloads[K], ids[K];
    size_t slots[K], slot;
    for (uint64_t id = 0; id < 3000; id++) {
        OK(wrs_reservoir_offer(rng, r, id == 2000 ? 3 : id % 7 != 1, id, &slot));
        REQUIRE((r->tally.seen > 0) == (id < 2000) && (id % 7 != 1 || slot == WRS_NONE));
        if (slot != WRS_NONE)
            payloads[slot] = id;
        OK(wrs_reservoir_get(r, ids, slots));
        for (size_t j = 0; j < wrs_reservoir_size(r); j++)
            REQUIRE(payloads[slots[j]] == ids[j]);
    }
    wrs_reservoir_free(r);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(samples_fit_however_they_are_fed, batch_sizes);
    ADD(streams_of_every_length_are_even);
    tcase_add_loop_test(tests, keys_change_nothing_that_can_be_read, 0, 2);
    ADD(chances_estimate_the_length_of_the_stream);
    ADD(offers_say_where_payloads_go);
}
