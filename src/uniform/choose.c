/* The fastest uniform sample for the case. Each method draws with replacement and drops the
 * repeats, which leaves a fair sample in fair order. They differ in how repeats are found: a bit
 * for each item if that takes little room, else a hash set, or sorting if order is wanted anyway.
 * More than half of the items are chosen by drawing those to leave out.
 *
 * Cost: O(k) expected time and memory.
 */
#include "base/table.h"
#include "math/fpmode.h"
#include "random/rng.h"

/* Draws to a batch, and how many of them ahead a slot is prefetched. */
#define BATCH 1024
#define AHEAD 32
/* With up to 128 items for each one chosen, a bit for each is no larger than a hash set. */
#define DENSE 128

static wrs_status by_hashing(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    wrs_scratch scratch;
    const struct wrs_set seen = wrs_set_open(&scratch, k);
    if (!seen.slots)
        return WRS_ENOMEM;
    uint64_t batch[BATCH + AHEAD];
    for (size_t found = 0; found < k;) {
        size_t count = wrs_min(k - found, BATCH);
        wrs_below_many(rng, n, batch, count);
        memset(batch + count, 0, AHEAD * sizeof *batch);
        WRS_UNROLL(4)
        for (size_t j = 0; j < count; j++) {
            wrs_set_prefetch(&seen, batch[j + AHEAD]);
            out[found] = batch[j];
            found += wrs_set_add(&seen, batch[j]);
        }
    }
    wrs_scratch_close(&scratch);
    return WRS_OK;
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

/* Merges the sorted runs words[0..have-1] and words[have..k-1], going from the end. */
static void merge_runs(uint64_t *words, size_t have, size_t k, uint64_t *spare)
{
    memcpy(spare, words + have, (k - have) * sizeof *words);
    for (size_t fresh = k - have; fresh > 0; fresh--) {
        for (; have > 0 && words[have - 1] > spare[fresh - 1]; have--)
            words[have + fresh - 1] = words[have - 1];
        words[have + fresh - 1] = spare[fresh - 1];
    }
}

static size_t drop_repeats(uint64_t *sorted, size_t k)
{
    size_t kept = 1;
    for (size_t j = 1; j < k; j++)
        if (!WRS_RARELY(sorted[j] == sorted[j - 1]))
            sorted[kept++] = sorted[j];
    return kept;
}

static wrs_status by_sorting(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out, bool replace)
{
    WRS_IEEE_MODE; /* the sorter compares words as doubles */
    wrs_scratch scratch;
    uint64_t *spare = wrs_scratch_open(&scratch, k);
    wrs_status status = spare ? WRS_OK : WRS_ENOMEM;
    for (size_t have = 0; status == WRS_OK && have < k; have = replace ? k : drop_repeats(out, k)) {
        wrs_below_many(rng, n, out + have, k - have);
        status = wrs_sort(NULL, &wrs_kernels()->sorter, out + have, spare, k - have);
        if (have > 0)
            merge_runs(out, have, k, spare);
    }
    wrs_scratch_close(&scratch);
    return status;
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
    if (!wrs_fits_memory(k))
        return WRS_ENOMEM;

    if (!replace && n / DENSE <= k)
        return by_bits(rng, n, k, out, order);
    if (order == WRS_ASCENDING)
        return by_sorting(rng, n, k, out, replace);
    if (!replace)
        return by_hashing(rng, n, k, out);
    for (size_t j = 0; j < k; j += BATCH)
        wrs_below_many(rng, n, out + j, wrs_min(k - j, BATCH));
    return WRS_OK;
}
