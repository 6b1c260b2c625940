/* Splitting (Sanders, Lamm, Hübschle-Schneider, Schrade and Dachsbacher 2018): share the draws
 * between the halves of the range until a part's are few, so that all the work on them stays in the
 * cache. Here the draws are with replacement, so each split is a binomial, which coins make
 * exactly.
 *
 * Whatever number of distinct items come, they are a fair set of that size. So a set can be cut
 * down or topped up to k at random.
 *
 * Cost: O(k) expected time, and log2(k) - 10 bits for a draw. In ascending order, 8 k^2 / n bytes.
 */
#include "uniform/parts.h"

#include "base/alloc.h"
#include "math/fpmode.h"
#include "random/coins.h"

/* Bits of the filter for each draw: 1 draw in 256 then needs a search. */
#define FILTER_BITS 128

struct sample {
    wrs_rng *rng;
    void (*draw_part)(struct sample *sample, uint64_t first, uint64_t size, size_t draws);
    uint64_t *out;
    size_t found, k;
    bool replace;
};

/* Visits the parts in order. Only a part of one item may have more than WRS_PART_DRAWS. */
static void split(struct sample *sample, uint64_t first, uint64_t size, size_t draws)
{
    while (draws > WRS_PART_DRAWS && size > 1) {
        uint64_t left = UINT64_C(1) << wrs_top_bit(size - 1); /* so that its own splits are even */
        size_t in_left = wrs_count_below(sample->rng, draws, left, size);
        split(sample, first, left, in_left);
        first += left;
        size -= left;
        draws -= in_left;
    }
    if (draws > 0)
        sample->draw_part(sample, first, size, draws);
}

/* A bit for each value of an item's low bits. It shows most items to be new. */
struct filter {
    uint64_t mask, bits[WRS_PART_DRAWS * FILTER_BITS / 64];
};

static void clear_filter(struct filter *filter, uint64_t size, size_t draws)
{
    uint64_t wanted = draws * FILTER_BITS < size ? draws * FILTER_BITS : size;
    filter->mask = (UINT64_C(1) << wrs_bit_length(wanted - 1)) - 1;
    memset(filter->bits, 0, (size_t)(filter->mask / 64 + 1) * sizeof *filter->bits);
}

static WRS_NOINLINE bool contains(const uint64_t *items, size_t count, uint64_t item)
{
    WRS_UNROLL(4)
    for (size_t j = 0; j < count; j++)
        if (items[j] == item)
            return true;
    return false;
}

/* Makes more draws from a part, and returns how many distinct items there then are. */
WRS_INLINE size_t add_distinct(wrs_rng *rng, struct filter *filter, uint64_t first, uint64_t size,
                               size_t draws, uint64_t *items, size_t found)
{
    uint64_t words[WRS_PART_DRAWS], mask = filter->mask;
    wrs_words(rng, words, draws);
    WRS_UNROLL(4)
    for (size_t j = 0; j < draws; j++) {
        uint64_t item = wrs_below_from(rng, size, words[j]);
        if (WRS_RARELY(!wrs_bit_add(filter->bits, item & mask)) &&
            (size - 1 <= mask || contains(items, found, first + item)))
            continue;
        items[found++] = first + item;
    }
    return found;
}

/* Items beyond the k-th take the places of others, as in Algorithm R. */
static void draw_set(struct sample *sample, uint64_t first, uint64_t size, size_t draws)
{
    struct filter filter;
    uint64_t spare[WRS_PART_DRAWS];
    draws = wrs_min(draws, WRS_PART_DRAWS);
    bool fits = sample->found + draws <= sample->k;
    clear_filter(&filter, size, draws);
    size_t count = add_distinct(sample->rng, &filter, first, size, draws,
                                fits ? sample->out + sample->found : spare, 0);
    for (size_t j = 0, seen = sample->found; !fits && j < count; j++, seen++) {
        uint64_t place = seen < sample->k ? seen : wrs_below(sample->rng, seen + 1);
        if (place < sample->k)
            sample->out[place] = spare[j];
    }
    sample->found += count;
}

/* About k^2 / n, which is twice the repeats to be expected; and then some. */
static size_t room_for_repeats(uint64_t n, size_t k)
{
    return k / (size_t)(n / k < k ? n / k : k) + 16;
}

static WRS_NOINLINE void draw_few(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    struct filter filter;
    clear_filter(&filter, n, k);
    for (size_t found = 0; found < k;)
        found = add_distinct(rng, &filter, 0, n, k - found, out, found);
}

void wrs_set_by_parts(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out)
{
    struct sample sample = {rng, draw_set, out, 0, k, false};
    if (k <= WRS_PART_DRAWS) {
        draw_few(rng, n, k, out);
        return;
    }
    /* Starting again depends only on the size of the set, and so leaves it fair. */
    while (sample.found < k) {
        sample.found = 0;
        split(&sample, 0, n, k + room_for_repeats(n, k));
    }
}

static void draw_sorted(struct sample *sample, uint64_t first, uint64_t size, size_t draws)
{
    uint64_t items[WRS_PART_DRAWS], spare[WRS_PART_DRAWS], *out = sample->out + sample->found;
    size_t count = 0;
    if (size == 1) {
        while (count < (sample->replace ? draws : 1))
            out[count++] = first;
    } else {
        wrs_below_many(sample->rng, size, items, draws);
        wrs_kernels()->sorter.sort_in_cache(items, spare, draws, items);
        bool replace = sample->replace;
        out[count++] = first + items[0];
        WRS_UNROLL(4)
        for (size_t j = 1; j < draws; j++) {
            out[count] = first + items[j];
            count += replace | (items[j] != items[j - 1]);
        }
    }
    sample->found += count;
}

/* Adds to a sorted set the items that have these ranks among those outside it. Below its item
 * number i, set[i] - i are outside. */
static void merge_ranks(uint64_t *set, size_t have, const uint64_t *ranks, size_t count)
{
    for (; count > 0; count--) {
        uint64_t rank = ranks[count - 1];
        for (; have > 0 && set[have - 1] - (have - 1) > rank; have--)
            set[have + count - 1] = set[have - 1];
        set[have + count - 1] = rank + have;
    }
}

wrs_status wrs_ascending_by_parts(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out, bool replace)
{
    WRS_IEEE_MODE; /* the sorter compares words as doubles */
    wrs_scratch scratch;
    size_t room = replace ? 0 : room_for_repeats(n, k);
    uint64_t *ranks = wrs_scratch_open(&scratch, room);
    if (!ranks)
        return WRS_ENOMEM;
    struct sample sample = {rng, draw_sorted, out, 0, k, replace};
    split(&sample, 0, n, k);
    for (size_t have = sample.found; have < k; have += sample.found) {
        sample = (struct sample){rng, draw_sorted, ranks, 0, wrs_min(k - have, room), false};
        split(&sample, 0, n - have, sample.k);
        merge_ranks(out, have, ranks, sample.found);
    }
    wrs_scratch_close(&scratch);
    return WRS_OK;
}
