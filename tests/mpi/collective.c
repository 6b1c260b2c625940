/* The collective calls, for the number of ranks in the argument. Every rank runs every check. */
#include "support/exact.h"
#include "support/faults.h"
#include "support/shapes.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wrs_mpi.h>

#define WORLD MPI_COMM_WORLD
#define REQUIRE(condition) require(condition, __LINE__, #condition)
#define MOST 40000

static int rank, ranks;
static wrs_rng *rng, *own_stream;
static uint64_t wide[MOST];

static void require(bool holds, int line, const char *condition)
{
    if (!holds) {
        fprintf(stderr, "rank %d of %d, line %d: %s\n", rank, ranks, line, condition);
        MPI_Abort(WORLD, EXIT_FAILURE);
    }
}

/* Shards are uneven, and from three ranks on the second is empty. */
static bool even_shards;

static size_t start_of(int shard, size_t n)
{
    if (even_shards)
        return n * (size_t)shard / (size_t)ranks;
    size_t step = (size_t)(shard == 1 && ranks > 2 ? 2 : shard);
    return n * step * (step + 1) / ((size_t)ranks * ((size_t)ranks + 1));
}

static size_t size_of_mine(size_t n)
{
    return start_of(rank + 1, n) - start_of(rank, n);
}

static wrs_status narrow(wrs_status status, size_t k, size_t *out)
{
    for (size_t j = 0; j < k; j++)
        out[j] = (size_t)wide[j];
    return status;
}

static wrs_status by_sample(wrs_rng *source, const double *weights, size_t n, size_t k, size_t *out)
{
    size_t mine = size_of_mine(n);
    return narrow(
        wrs_mpi_sample(source, WORLD, mine ? weights + start_of(rank, n) : NULL, mine, k, wide), k,
        out);
}

static bool unweighted;

/* Merges after each half of the stream, so the second merge meets items that every rank holds. */
static wrs_status by_merge(wrs_rng *source, const double *weights, size_t n, size_t k, size_t *out)
{
    wrs_reservoir *r;
    wrs_rng *same_on_every_rank;
    must(wrs_rng_new(&same_on_every_rank, wrs_rng_u64(source)));
    must(wrs_reservoir_new(&r, k));
    for (size_t half = 0; half < 2; half++) {
        size_t length = (n + half) / 2, start = half * (n / 2) + start_of(rank, length);
        must(wrs_reservoir_add(same_on_every_rank, r, unweighted ? NULL : weights + start,
                               size_of_mine(length), start));
        must(wrs_mpi_merge(WORLD, r));
    }
    wrs_status status = wrs_reservoir_get(r, wide, NULL);
    wrs_reservoir_free(r);
    wrs_rng_free(same_on_every_rank);
    return narrow(status, k, out);
}

static wrs_status by_choose(wrs_rng *source, const double *weights, size_t n, size_t k, size_t *out)
{
    static uint64_t chosen[MOST];
    size_t count, found = 0;
    (void)weights;
    must(wrs_mpi_choose(source, WORLD, size_of_mine(n), k, wide, &count));
    memset(chosen, 0, n * sizeof *chosen);
    for (size_t j = 0; j < count; j++) {
        REQUIRE(wide[j] < size_of_mine(n) && (j == 0 || wide[j] > wide[j - 1]));
        chosen[start_of(rank, n) + wide[j]] = 1;
    }
    MPI_Allreduce(MPI_IN_PLACE, chosen, (int)n, MPI_UINT64_T, MPI_SUM, WORLD);
    for (size_t i = 0; i < n; i++)
        if (chosen[i] && found++ < k)
            out[found - 1] = i;
    REQUIRE(found == k);
    return wrs_shuffle(source, out, k, sizeof *out);
}

static void require_same_sample(size_t k)
{
    static uint64_t first[MOST];
    memcpy(first, wide, k * sizeof *wide);
    MPI_Bcast(first, (int)k, MPI_UINT64_T, 0, WORLD);
    REQUIRE(memcmp(first, wide, k * sizeof *wide) == 0);
}

static uint64_t next_word(void *source)
{
    return wrs_rng_u64(source);
}

static void test_distributions(void)
{
    static const double hard[][5] = {{1, 2, 0, 3, 4},
                                     {1e308, 1.5e308, 1e308, 1.7e308, 0.5e308},
                                     {DBL_TRUE_MIN, 1e300, 2 * DBL_TRUE_MIN, 0, 3 * DBL_TRUE_MIN}};
    static double weights[MOST];
    for (size_t c = 0; c < COUNT(hard); c++) {
        REQUIRE(sequence_test(by_sample, rng, hard[c], 5, 3, 4000) > SIGNIFICANCE);
        REQUIRE(sequence_test(by_merge, rng, hard[c], 5, 3, 2000) > SIGNIFICANCE);
    }
    const enum shape shapes[] = {LINEAR_UP, GEOMETRIC_SHUFFLED, MOSTLY_ZERO};
    for (size_t s = 0; s < COUNT(shapes); s++) {
        fill_shape(shapes[s], false, weights, MOST);
        REQUIRE(transform_test(by_sample, rng, weights, MOST, 3000, 10) > SIGNIFICANCE);
        require_same_sample(3000);
        REQUIRE(transform_test(by_merge, rng, weights, MOST, 1024, 10) > SIGNIFICANCE);
        require_same_sample(1024);
    }
    for (size_t i = 0; i < MOST; i++)
        weights[i] = DBL_MAX / 4;
    unweighted = true;
    REQUIRE(sequence_test(by_merge, rng, weights, 6, 3, 3000) > SIGNIFICANCE);
    REQUIRE(transform_test(by_merge, rng, weights, MOST, 1024, 10) > SIGNIFICANCE);
    require_same_sample(1024);
    unweighted = false;
    REQUIRE(transform_test(by_sample, rng, weights, 900, 300, 50) > SIGNIFICANCE);
    REQUIRE(sequence_test(by_choose, rng, weights, 7, 3, 6000) > SIGNIFICANCE);
    REQUIRE(transform_test(by_choose, rng, weights, 5000, 200, 50) > SIGNIFICANCE);

    /* Equal shards and equal seeds are where ranks would choose alike. */
    wrs_rng *wrapped;
    even_shards = true;
    must(wrs_rng_wrap_fn(&wrapped, next_word, rng));
    REQUIRE(sequence_test(by_sample, rng, weights, 2 * (size_t)ranks, 2, 4000) > SIGNIFICANCE);
    REQUIRE(sequence_test(by_sample, wrapped, weights, 2 * (size_t)ranks, 2, 4000) > SIGNIFICANCE);
    REQUIRE(sequence_test(by_sample, own_stream, weights, 2 * (size_t)ranks, 2, 4000) >
            SIGNIFICANCE);
    REQUIRE(sequence_test(by_choose, own_stream, weights, 2 * (size_t)ranks, 2, 4000) >
            SIGNIFICANCE);
    REQUIRE(sequence_test(by_merge, rng, weights, 2 * (size_t)ranks, 2, 2000) > SIGNIFICANCE);
    wrs_rng_free(wrapped);
}

static void test_statuses(void)
{
    bool last = rank == ranks - 1;
    const double weights[] = {1, 0}, bad[] = {1, last ? (double)NAN : 1};
    size_t count = 7, all = (size_t)ranks;
    wide[0] = 7;
    REQUIRE(wrs_mpi_sample(rng, WORLD, bad, 2, 1, wide) == WRS_EWEIGHT);
    REQUIRE(wrs_mpi_sample(rng, WORLD, bad, 2, 0, wide) == WRS_EWEIGHT);
    REQUIRE(wrs_mpi_sample(rng, WORLD, weights, 2, all + 1, wide) == WRS_ETOOFEW);
    REQUIRE(wrs_mpi_sample(rng, WORLD, weights, 2, SIZE_MAX, wide) == WRS_ETOOFEW);
    REQUIRE(wrs_mpi_sample(last ? NULL : rng, WORLD, weights, 2, 1, wide) == WRS_EINVAL);
    REQUIRE(wrs_mpi_sample(rng, WORLD, weights, 2, 1, last ? NULL : wide) == WRS_EINVAL);
    REQUIRE(wrs_mpi_sample(rng, MPI_COMM_NULL, weights, 2, 1, wide) == WRS_EINVAL);
    REQUIRE(wrs_mpi_sample(rng, WORLD, NULL, 0, 0, NULL) == WRS_OK);
    REQUIRE(wrs_mpi_choose(rng, WORLD, 1, all + 1, wide, &count) == WRS_ETOOFEW);
    REQUIRE(wrs_mpi_choose(rng, WORLD, 1, 1, wide, last ? NULL : &count) == WRS_EINVAL);
    REQUIRE(wrs_mpi_choose(rng, MPI_COMM_NULL, 1, 1, wide, &count) == WRS_EINVAL);

    wrs_reservoir *r;
    must(wrs_reservoir_new(&r, last ? 1 : 2));
    REQUIRE(wrs_mpi_merge(WORLD, last ? NULL : r) == WRS_EINVAL);
    REQUIRE(wrs_mpi_merge(MPI_COMM_NULL, r) == WRS_EINVAL);
    if (ranks > 1) {
        REQUIRE(wrs_mpi_sample(rng, WORLD, weights, 2, last ? 1 : 2, wide) == WRS_EINVAL);
        REQUIRE(wrs_mpi_choose(rng, WORLD, 9, last ? 1 : (UINT64_C(1) << 32) + 1, wide, &count) ==
                WRS_EINVAL);
        REQUIRE(wrs_mpi_choose(rng, WORLD, UINT64_MAX, 1, wide, &count) == WRS_EINVAL);
        REQUIRE(wrs_mpi_merge(WORLD, r) == WRS_EINVAL);
    }
    REQUIRE(wide[0] == 7 && count == 7);
    wrs_reservoir_free(r);

    MPI_Errhandler handler;
    MPI_Comm_get_errhandler(WORLD, &handler);
    REQUIRE(handler == MPI_ERRORS_ARE_FATAL);
    MPI_Errhandler_free(&handler);
}

#ifndef NO_LINKER_WRAP
/* Each allocation of one rank fails in turn. */
static void test_failing_allocations(int function, int victim)
{
    enum {
        N = 30000,
        K = 3000
    };
    static double weights[N];
    wrs_reservoir *r;
    size_t count;
    fill_shape(LINEAR_UP, false, weights, N);
    must(function == 3 ? wrs_reservoir_new_keyed(&r, K, 1) : wrs_reservoir_new(&r, K));
    must(wrs_reservoir_add(own_stream, r, weights, K / 2, (uint64_t)rank * N));
    for (long call = 1;; call++) {
        watch_allocations(rank == victim ? call : 0);
        int status =
            (int)(function == 0   ? wrs_mpi_sample(rng, WORLD, weights, N, K, wide)
                  : function == 1 ? wrs_mpi_choose(rng, WORLD, UINT32_MAX, MOST, wide, &count)
                                  : wrs_mpi_merge(WORLD, r));
        faults.watching = false;
        int victims = status;
        MPI_Bcast(&victims, 1, MPI_INT, victim, WORLD);
        REQUIRE(status == victims && faults.blocks == 0);
        if (status == WRS_OK) {
            REQUIRE(call > 1);
            break;
        }
        REQUIRE(status == WRS_ENOMEM && wrs_reservoir_size(r) == K / 2);
    }
    wrs_reservoir_free(r);
}
#endif

static void test_own_winners_keep_their_slots(void)
{
    enum {
        K = 50
    };
    uint64_t payloads[K];
    size_t slots[K], slot;
    wrs_reservoir *r;
    must(wrs_reservoir_new(&r, K));
    must(wrs_mpi_merge(WORLD, r));
    must(wrs_reservoir_offer(own_stream, r, 1e-300, 1000 + (uint64_t)rank, NULL));
    for (int again = 0; again < 2; again++)
        must(wrs_mpi_merge(WORLD, r));
    REQUIRE(wrs_reservoir_size(r) == (size_t)ranks);
    for (uint64_t id = (uint64_t)rank; id < 1000; id += (uint64_t)ranks) {
        must(wrs_reservoir_offer(own_stream, r, 1, id, &slot));
        if (slot != WRS_NONE)
            payloads[slot] = id;
    }
    must(wrs_mpi_merge(WORLD, r));
    must(wrs_reservoir_get(r, wide, slots));
    for (size_t j = 0; j < K; j++)
        REQUIRE(wide[j] % (uint64_t)ranks != (uint64_t)rank || payloads[slots[j]] == wide[j]);
    wrs_reservoir_free(r);
}

/* Ranks see the same ids under slightly different weights, so one round is not enough. */
static void feed_as_rank(wrs_reservoir *r, int as, size_t n)
{
    for (uint64_t id = (uint64_t)as; id < n; id++)
        must(wrs_reservoir_offer(NULL, r, 1 + 1e-6 * (double)((id + (uint64_t)as) % 3), id, NULL));
}

static void test_keyed_merges(void)
{
    enum {
        K = 200
    };
    const size_t sizes[] = {0, 7, K - 1, K + 20, 5000};
    wrs_reservoir *r, *whole;
    for (size_t s = 0; s < COUNT(sizes); s++) {
        uint64_t right[K];
        must(wrs_reservoir_new_keyed(&r, K, 9));
        must(wrs_reservoir_new_keyed(&whole, K, 9));
        feed_as_rank(r, rank, sizes[s]);
        for (int other = 0; other < ranks; other++)
            feed_as_rank(whole, other, sizes[s]);
        must(wrs_reservoir_get(whole, right, NULL));
        for (int again = 0; again < 2; again++) {
            must(wrs_mpi_merge(WORLD, r));
            must(wrs_reservoir_get(r, wide, NULL));
            REQUIRE(wrs_reservoir_size(r) == wrs_reservoir_size(whole) &&
                    memcmp(wide, right, wrs_reservoir_size(r) * sizeof *right) == 0);
        }
        wrs_reservoir_free(r);
        wrs_reservoir_free(whole);
    }
    for (int ordinary = 0; ordinary < 2 && ranks > 1; ordinary++) {
        must(rank == 0 && ordinary ? wrs_reservoir_new(&r, K)
                                   : wrs_reservoir_new_keyed(&r, K, rank == 0));
        REQUIRE(wrs_mpi_merge(WORLD, r) == WRS_EINVAL);
        wrs_reservoir_free(r);
    }
}

int main(int argc, char **argv)
{
    wrs_status before_start = wrs_mpi_merge(WORLD, NULL);
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &ranks);
    REQUIRE(argc == 2 && strtol(argv[1], NULL, 10) == ranks);
    REQUIRE(before_start == WRS_ESYSTEM);
    must(wrs_rng_new(&rng, 1));
    must(wrs_rng_new_stream(&own_stream, 1, (uint64_t)rank + 1));
    test_distributions();
    test_statuses();
#ifndef NO_LINKER_WRAP
    for (int function = 0; function < 4; function++) {
        test_failing_allocations(function, 0);
        test_failing_allocations(function, ranks - 1);
    }
#endif
    test_own_winners_keep_their_slots();
    test_keyed_merges();
    wrs_rng_free(rng);
    wrs_rng_free(own_stream);
    return MPI_Finalize();
}
