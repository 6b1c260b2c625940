/* Algorithm R (Knuth, TAOCP 3.4.2), thinned. There the N-th item draws j below N, and takes slot j
 * if j < k. Here an item is first made a candidate with the chance 2^-b, where k 2^b <= N, and a
 * candidate takes slot j / 2^b if that is below k. Each slot still has the chance 1 / N. Candidates
 * are a geometric skip apart, and b grows with N, so that about 7 in 10 of them come in.
 *
 * Cost: O(k log(n / k)) variates, and no time for the items between.
 */
#include "stream/uniform.h"

/* For each b, -1 / log(1 - 2^-b). An exponential variate times that, rounded down, is a skip. */
static const double stretch[WRS_MOST_STRIDE_BITS] = {0,
                                                     0x1.71547652b82fep+0,
                                                     0x1.bcef8480d09d2p+1,
                                                     0x1.df49bd427731dp+2,
                                                     0x1.efd3f1dbddc0dp+3,
                                                     0x1.f7f529cd9262bp+4,
                                                     0x1.fbfd4ff2564b1p+5,
                                                     0x1.fdff54a9d1482p+6,
                                                     0x1.feffd53ff2738p+7,
                                                     0x1.ff7ff552a9d23p+8,
                                                     0x1.ffbffd54fff28p+9,
                                                     0x1.ffdfff554aa9dp+10,
                                                     0x1.ffefffd553fffp+11,
                                                     0x1.fff7fff5552abp+12,
                                                     0x1.fffbfffd55500p+13,
                                                     0x1.fffdffff5554bp+14,
                                                     0x1.fffeffffd5554p+15,
                                                     0x1.ffff7ffff5555p+16,
                                                     0x1.ffffbffffd555p+17,
                                                     0x1.ffffdfffff555p+18,
                                                     0x1.ffffefffffd55p+19,
                                                     0x1.fffff7fffff55p+20,
                                                     0x1.fffffbfffffd5p+21,
                                                     0x1.fffffdffffff5p+22,
                                                     0x1.fffffeffffffdp+23,
                                                     0x1.ffffff7ffffffp+24,
                                                     0x1.ffffffc000000p+25,
                                                     0x1.ffffffe000000p+26,
                                                     0x1.fffffff000000p+27,
                                                     0x1.fffffff800000p+28,
                                                     0x1.fffffffc00000p+29,
                                                     0x1.fffffffe00000p+30};

/* A vector of variates is faster than single ones from this many on. */
#define FEWEST_TOGETHER 4

static size_t fill(wrs_reservoir *r, const struct wrs_items *items)
{
    size_t count = wrs_min(items->count, r->k - r->slots.size);
    uint64_t *ids = r->slots.minors + r->slots.size, first_id = items->first_id;
    if (items->ids)
        memcpy(ids, items->ids, count * sizeof *ids);
    else
        for (size_t i = 0; i < count; i++)
            ids[i] = first_id + i;
    r->slots.size += count;
    r->tally.seen += count;
    return count;
}

/* A word for each candidate's slot, and a variate for the skip after it. */
struct chances {
    uint64_t words[2 * WRS_BLOCK];
    double variates[WRS_BLOCK];
};

/* Draws for about as many candidates as `left` items hold, and returns for how many. */
static size_t draw_chances(struct wrs_shard_rng *source, const struct wrs_tally *tally, size_t k,
                           size_t left, struct chances *chances)
{
    /* Once the stream has doubled, candidates are rarer: so at most k of them are counted for each
     * doubling. */
    uint64_t doublings =
        (uint64_t)(wrs_bit_length(tally->seen + left) - wrs_bit_length(tally->seen)) + 2;
    size_t count = wrs_min(1 + (size_t)((uint64_t)left >> tally->stride_bits), WRS_BLOCK);
    count = wrs_min(count, wrs_min(k, WRS_BLOCK) * (size_t)doublings);
    if (count < FEWEST_TOGETHER) {
        chances->words[0] = wrs_shard_word(source);
        chances->variates[0] = wrs_exponential_of(wrs_shard_word(source));
        return 1;
    }
    count = wrs_divide_up(count, WRS_STRIP / 2) * (WRS_STRIP / 2);
    wrs_shard_words(source, chances->words, 2 * count);
    wrs_kernels()->exponentials(chances->words + count, count, chances->variates);
    return count;
}

size_t wrs_feed_uniform(wrs_rng *rng, wrs_reservoir *r, const struct wrs_items *items)
{
    struct wrs_shard_rng source;
    wrs_shard_rng_start(&source, rng, wrs_item_id(items, 0));
    if (r->tally.seen == 0)
        r->tally.seed = wrs_shard_word(&source);
    size_t k = r->k, i = fill(r, items), end = items->count,
           slot = i ? r->slots.size - 1 : WRS_NONE;
    const struct wrs_items from = *items;
    struct wrs_tally tally = r->tally;
    /* A candidate that stays out is written to the idle queue, which follows the k ids. */
    uint64_t *ids = r->slots.minors;
    while (tally.skip < end - i) {
        struct chances chances;
        size_t ready = draw_chances(&source, &tally, k, end - i - (size_t)tally.skip, &chances);
        for (size_t c = 0; c < ready && tally.skip < end - i; c++) {
            i += (size_t)tally.skip + 1;
            tally.seen += tally.skip + 1;
            uint64_t j = wrs_below_from(rng, tally.seen, chances.words[c]) >> tally.stride_bits;
            uint64_t *to = ids + wrs_either(j < k, j, k);
            __builtin_prefetch(to, 1); /* unlike a store, it need not wait for those before it */
            *to = wrs_item_id(&from, i - 1);
            slot = (size_t)wrs_either(j < k, j, slot);
            while (WRS_RARELY(tally.seen >> (tally.stride_bits + 1) >= k))
                tally.stride_bits++;
            tally.skip = (uint64_t)(int64_t)(chances.variates[c] * stretch[tally.stride_bits]);
        }
    }
    tally.skip -= end - i;
    tally.seen += end - i;
    r->tally = tally;
    return slot;
}
