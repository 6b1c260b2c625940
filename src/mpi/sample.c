/* A weighted sample over all ranks. Each rank draws its own k with wrs_sample, and then gives
 * them the exponential keys that they would have had: the gap before each key is exponential,
 * at the rate of the weight still left, whichever item comes next (Rényi 1953). The k smallest
 * keys of all are the sample.
 *
 * Cost: two readings of the rank's weights, O(k), and the reduction in smallest.c.
 */
#include "base/alloc.h"
#include "base/eight.h"
#include "math/fpmode.h"
#include "math/key.h"
#include "math/logarithm.h"
#include "math/scale.h"
#include "mpi/smallest.h"

#include <stdlib.h>

/* The weights of the items whose bit is clear; times 2^-WRS_SHRINK if `shrunk`. */
static double sum_unmarked(const double *weights, size_t n, const uint64_t *marks, bool shrunk)
{
    double total = 0, block[64], columns[8];
    for (size_t start = 0; start < n; start += 64) {
        size_t count = wrs_min(n - start, 64);
        for (size_t i = 0; i < count; i += 8)
            wrs_prefetch_ahead(weights + start + i, WRS_READ_AHEAD);
        if (count == 64)
            memcpy(block, weights + start, sizeof block);
        else
            memcpy(memset(block, 0, sizeof block), weights + start, count * sizeof *block);
        for (size_t i = 0; shrunk && i < 64; i++)
            block[i] = wrs_scaled(block[i], -WRS_SHRINK);
        for (uint64_t bits = marks[start / 64]; bits; bits &= bits - 1)
            block[__builtin_ctzll(bits)] = 0;
        for (size_t i = 0; i < 8; i++)
            columns[i] = ((block[i] + block[i + 8]) + (block[i + 16] + block[i + 24])) +
                         ((block[i + 32] + block[i + 40]) + (block[i + 48] + block[i + 56]));
        total += wrs_sum_eight(columns);
    }
    return total;
}

/* The key that stands for the sum of what two keys stand for. */
static uint64_t add_keys(uint64_t a, uint64_t b)
{
    uint64_t large = a > b ? a : b, small = a > b ? b : a;
    int apart = wrs_key_exponent(large) - wrs_key_exponent(small);
    if (apart > DBL_MANT_DIG)
        return large;
    double significand = wrs_key_significand(large);
    double sum = significand + wrs_key_significand(small) * wrs_power_of_two(-apart);
    return large + (wrs_bits(sum) - wrs_bits(significand) + 1) / 2;
}

/* `marks` has a clear bit for each item. */
static void give_keys(wrs_rng *rng, const double *weights, size_t n, uint64_t *marks,
                      struct wrs_keyed *drawn, size_t count)
{
    /* The weights wait in the keys: fetched in a short loop, their cache misses overlap. */
    for (size_t j = 0; j < count; j++) {
        wrs_bit_add(marks, drawn[j].id);
        drawn[j].key = wrs_bits(weights[drawn[j].id]);
    }
    double left = sum_unmarked(weights, n, marks, false);
    bool shrunk = left > DBL_MAX;
    if (shrunk)
        left = sum_unmarked(weights, n, marks, true);
    for (size_t j = count; j-- > 0;) {
        double weight = wrs_double(drawn[j].key);
        if (!shrunk && left + weight > DBL_MAX) {
            shrunk = true;
            left = wrs_scaled(left, -WRS_SHRINK);
        }
        left += shrunk ? wrs_scaled(weight, -WRS_SHRINK) : weight;
        drawn[j].key = wrs_key(wrs_exponential_of(wrs_rng_u64(rng)) *
                                   wrs_power_of_two(shrunk ? -WRS_SHRINK : 0),
                               left);
    }
    /* Kept strictly rising, so that a gap lost to rounding cannot change the order. */
    for (size_t j = 1; j < count; j++) {
        uint64_t key = add_keys(drawn[j - 1].key, drawn[j].key);
        drawn[j].key = key > drawn[j - 1].key ? key : drawn[j - 1].key + 1;
    }
}

/* Draws k of the rank's items, or all that it has, into *drawn, which is to be freed. */
static wrs_status draw_locally(wrs_rng *rng, const double *weights, size_t n, size_t k,
                               struct wrs_keyed **drawn, size_t *count)
{
    WRS_IEEE_MODE;
    *count = wrs_min(k, n);
    size_t *items = calloc(*count + 1, sizeof *items);
    uint64_t *marks = calloc(n / 64 + 1, sizeof *marks);
    *drawn = calloc(*count + 1, sizeof **drawn);
    wrs_status status =
        items && marks && *drawn ? wrs_sample(rng, weights, n, *count, items) : WRS_ENOMEM;
    if (status == WRS_ETOOFEW) {
        wrs_check_weights(weights, n, count, NULL);
        status = wrs_sample(rng, weights, n, *count, items);
    }
    if (status == WRS_OK) {
        for (size_t j = 0; j < *count; j++)
            (*drawn)[j].id = items[j];
        give_keys(rng, weights, n, marks, *drawn, *count);
    }
    free(items);
    free(marks);
    return status;
}

static wrs_status combine(const struct wrs_team *team, size_t n, struct wrs_keyed *drawn,
                          size_t count, size_t k, uint64_t *out)
{
    uint64_t supply = count, through_mine = n;
    if (MPI_Allreduce(MPI_IN_PLACE, &supply, 1, MPI_UINT64_T, MPI_SUM, team->comm) != MPI_SUCCESS ||
        MPI_Scan(MPI_IN_PLACE, &through_mine, 1, MPI_UINT64_T, MPI_SUM, team->comm) != MPI_SUCCESS)
        return WRS_ESYSTEM;
    if (supply < k)
        return WRS_ETOOFEW;
    for (size_t j = 0; j < count; j++)
        drawn[j].id += through_mine - n;
    struct wrs_keyed *best;
    wrs_status status = wrs_team_smallest(team, drawn, count, k, &best);
    for (size_t j = 0; status == WRS_OK && j < k; j++)
        out[j] = best[j].id;
    free(best);
    return status;
}

wrs_status wrs_mpi_sample(wrs_rng *rng, MPI_Comm comm, const double *weights, size_t n, size_t k,
                          uint64_t *out)
{
    struct wrs_team team;
    wrs_status status = wrs_team_join(&team, comm);
    if (status != WRS_OK)
        return status;
    struct wrs_rank_rng own;
    struct wrs_keyed *drawn = NULL;
    size_t count = 0;
    status = wrs_rank_rng_open(&own, rng, team.rank);
    if ((!weights && n) || (!out && k))
        status = WRS_EINVAL;
    if (status == WRS_OK)
        status = draw_locally(own.rng, weights, n, k, &drawn, &count);
    status = wrs_team_agree(&team, status, k);
    if (status == WRS_OK)
        status = combine(&team, n, drawn, count, k, out);
    free(drawn);
    wrs_rank_rng_close(&own);
    wrs_team_leave(&team);
    return status;
}
