/* The fastest uniform sample for the case. Both methods draw with replacement and drop the repeats.
 * A dense sample finds those by a bit for each item, and a sparse one part by part. More than half
 * of the items are chosen by drawing those to leave out.
 *
 * Cost: O(k) expected time; at most 16 bytes for an item chosen.
 */
#include "base/alloc.h"
#include "uniform/parts.h"

#define BATCH 1024

/* Bits are faster up to 128 items for each one chosen while they fit in 2 MB of cache. */
static bool is_dense(uint64_t n, size_t k)
{
    return n / (n <= 1 << 24 ? 128 : 16) <= k;
}

static void mark_distinct(wrs_rng *rng, uint64_t n, size_t k, uint64_t *seen, uint64_t *out)
{
    uint64_t batch[BATCH];
    for (size_t found = 0; found < k;) {
        size_t count = wrs_min(k - found, BATCH);
        wrs_words(rng, batch, count);
        WRS_UNROLL(4)
        for (size_t j = 0; j < count; j++) {
            uint64_t item = wrs_below_from(rng, n, batch[j]);
            out[found] = item;
            found += wrs_bit_add(seen, item);
        }
    }
}

static wrs_status by_bits(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out, unsigned flags)
{
    wrs_scratch scratch;
    uint64_t *seen =
        wrs_fits_memory(n / 64) ? wrs_scratch_open_zeros(&scratch, (size_t)(n / 64) + 1) : NULL;
    if (!seen)
        return WRS_ENOMEM;
    bool inverted = k > n / 2;
    mark_distinct(rng, n, inverted ? (size_t)(n - k) : k, seen, out);
    for (size_t word = 0, j = 0; (inverted || flags & WRS_ASCENDING) && j < k; word++)
        for (uint64_t bits = inverted ? ~seen[word] : seen[word]; bits && j < k; bits &= bits - 1)
            out[j++] = (uint64_t)word * 64 + (unsigned)__builtin_ctzll(bits);
    wrs_scratch_close(&scratch);
    return inverted && flags == 0 ? wrs_shuffle(rng, out, k, sizeof *out) : WRS_OK;
}

wrs_status wrs_choose(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out, unsigned flags)
{
    bool replace = flags & WRS_REPLACE;
    unsigned order = flags & ~WRS_REPLACE;
    if (!rng || (!out && k) || (order != 0 && order != WRS_ASCENDING && order != WRS_ANY_ORDER))
        return WRS_EINVAL;
    if (k == 0)
        return WRS_OK;
    if (replace ? n == 0 : k > n)
        return WRS_ETOOFEW;
    if (!wrs_fits_memory(k) || wrs_bit_length(k) > 54) /* no address space has over 2^57 bytes */
        return WRS_ENOMEM;

    if (!replace && is_dense(n, k))
        return by_bits(rng, n, k, out, order);
    if (order == WRS_ASCENDING)
        return wrs_ascending_by_parts(rng, n, k, out, replace);
    for (size_t j = 0; replace && j < k; j += BATCH)
        wrs_below_many(rng, n, out + j, wrs_min(k - j, BATCH));
    if (replace)
        return WRS_OK;
    wrs_set_by_parts(rng, n, k, out);
    return order == 0 && k > WRS_PART_DRAWS ? wrs_shuffle(rng, out, k, sizeof *out) : WRS_OK;
}
