/* Sorts words that fit in the cache, with few branches that depend on the data.
 *
 * A counting sort into about as many buckets as words leaves each word near its place, and a few
 * rounds of transposition then sort nearly every bucket at once. The crowded rest recurse.
 */
#include "kernels/transposition.h"

#include <limits.h>

/* Their counters fill most of the L1 cache. */
#define MOST_BUCKETS 6144
#define BUCKETS_PER_WORD 2
/* Up to here, all n^2 / 2 comparisons cost less than setting up buckets. */
#define TINY 12
/* Keys have long thin tails. So the buckets of a long array span only a sample of its words, and a
 * small part more on each side; the first and last bucket take the rest. */
#define FEWEST_TO_SAMPLE 512
#define SAMPLE 64
#define MARGIN_PARTS 16
/* Words are dealt as word - low + DBL_MIN's bits, which makes them positive normal doubles:
 * every instruction set has a minimum and a maximum of those. A wider range than this does not fit.
 */
#define WIDEST (WRS_INFINITY_BITS - WRS_HIDDEN_BIT - 1)

static struct wrs_range range(const uint64_t *from, size_t n)
{
    /* Words below the bits of infinity order as doubles. */
    reals low = every(wrs_double(from[0])), high = low;
    words suspect = {0};
    const double *values = (const void *)from;
    for (size_t i = 0; i < n; i += 2 * LANES) {
        reals a = load_within(values, i, n, wrs_double(from[0]));
        reals b = load_within(values, i + LANES, n, wrs_double(from[0]));
        suspect |= suspect_bits(a) | suspect_bits(b);
        low = least(low, least(a, b));
        high = greatest(high, greatest(a, b));
    }
    struct wrs_range found = {from[0], from[0]};
    if (any_top_bit(suspect))
        for (size_t i = 1; i < n; i++)
            found = wrs_range_join(found, (struct wrs_range){from[i], from[i]});
    else
        for (size_t lane = 0; lane < LANES; lane++)
            found =
                wrs_range_join(found, (struct wrs_range){((words)low)[lane], ((words)high)[lane]});
    return found;
}

static struct wrs_range core_of(const uint64_t *from, size_t n, struct wrs_range all)
{
    /* Not the ends: if the weights were in order, the outliers are there. */
    struct wrs_range core = {UINT64_MAX, 0};
    for (size_t i = n / SAMPLE / 2; i < n; i += n / SAMPLE)
        core = wrs_range_join(core, (struct wrs_range){from[i], from[i]});
    uint64_t margin = (core.high - core.low) / MARGIN_PARTS;
    return (struct wrs_range){core.low - all.low > margin ? core.low - margin : all.low,
                              all.high - core.high > margin ? core.high + margin : all.high};
}

static void sort_tiny(const uint64_t *from, size_t n, uint64_t *to)
{
    for (size_t i = 0; i < n; i++) {
        uint64_t rising = from[i];
        for (size_t j = 0; j < i; j++) {
            uint64_t here = to[j];
            to[j] = here < rising ? here : rising;
            rising = here < rising ? rising : here;
        }
        to[i] = rising;
    }
}

/* A word's bucket follows from the leading 31 bits of its distance from the lowest. */
struct layout {
    uint64_t low;
    int shift;
    int32_t origin; /* those bits where the first bucket starts */
    float density;  /* buckets for each step of them */
    size_t buckets;
};

WRS_INLINE int32_t leading_bits(const struct layout *layout, uint64_t word)
{
    return (int32_t)((word - layout->low) << layout->shift >> 33);
}

WRS_INLINE struct layout lay_out(struct wrs_range all, struct wrs_range core, size_t n)
{
    struct layout layout = {.low = all.low,
                            .shift = 63 - wrs_top_bit(all.high - all.low),
                            .buckets = wrs_min(BUCKETS_PER_WORD * n, MOST_BUCKETS)};
    layout.origin = leading_bits(&layout, core.low);
    layout.density =
        (float)layout.buckets / ((float)(leading_bits(&layout, core.high) - layout.origin) + 1);
    return layout;
}

/* Rounding can move a boundary, but never puts a word in an earlier bucket than a smaller one. */
WRS_INLINE halves buckets_of(const struct layout *layout, words a, words b)
{
    half_words leading = (half_words)high_halves((reals)((a - layout->low) << layout->shift),
                                                 (reals)((b - layout->low) << layout->shift));
    singles place = __builtin_convertvector((halves)(leading >> 1) - layout->origin, singles);
    return __builtin_convertvector(clamp(place * layout->density, (float)(layout->buckets - 1)),
                                   halves);
}

WRS_INLINE int32_t bucket_of(const struct layout *layout, uint64_t word)
{
    return buckets_of(layout, every_word(word), every_word(word))[0];
}

WRS_INLINE void sizes_to_starts(uint32_t *place, size_t buckets)
{
    halves before = {0};
    for (size_t b = 0; b < buckets; b += 2 * LANES) {
        halves sizes = (halves)load(place + b), ends = running_sums(sizes);
        store(place + b, (reals)(before + (ends - sizes)));
        before += ends[2 * LANES - 1];
    }
}

/* The counting sort. Its arrays take up to 56 kB of stack, which is why they are sized to fit, and
 * why it is not inlined into the recursion. */
static WRS_NOINLINE void deal(const uint64_t *from, size_t n, struct layout layout, uint64_t lift,
                              uint64_t *to)
{
    size_t counter_bytes = wrs_divide_up(layout.buckets, 2 * LANES) * sizeof(halves);
    uint32_t *place = __builtin_alloca_with_align(counter_bytes, CHAR_BIT * sizeof(halves));
    uint16_t *bucket = __builtin_alloca((n + 2 * LANES) * sizeof *bucket);
    const double *values = (const void *)from;
    for (size_t i = 0; i < n; i += 2 * LANES) {
        __builtin_prefetch(to + i, 1);
        store_shorts(bucket + i, buckets_of(&layout, (words)load_within(values, i, n, 0),
                                            (words)load_within(values, i + LANES, n, 0)));
    }
    memset(place, 0, counter_bytes);
    WRS_UNROLL(8)
    for (size_t i = 0; i < n; i++)
        place[bucket[i]]++;
    sizes_to_starts(place, layout.buckets);

    /* Compute 8 destinations before storing, so that a store cannot stall the next load. */
    size_t i = 0;
    for (; i + WRS_STRIP <= n; i += WRS_STRIP) {
        size_t at[WRS_STRIP];
        UNROLLED
        for (size_t j = 0; j < WRS_STRIP; j++)
            at[j] = place[bucket[i + j]]++;
        UNROLLED
        for (size_t j = 0; j < WRS_STRIP; j++)
            to[at[j]] = from[i + j] + lift;
    }
    for (; i < n; i++)
        to[place[bucket[i]]++] = from[i] + lift;
}

/* The first i from `start` on with a smaller word after it, or n. Neighbours that are out of order
 * share a bucket, and none is too wide for their difference to have a sign. */
WRS_INLINE size_t next_descent(const uint64_t *sorted, size_t start, size_t n)
{
    size_t i = start;
    for (; i + 4 * LANES < n; i += 4 * LANES) {
        words steps = {0};
        UNROLLED
        for (size_t j = i; j < i + 4 * LANES; j += LANES)
            steps |= (words)load(sorted + j + 1) - (words)load(sorted + j);
        if (any_top_bit(steps))
            break;
    }
    for (; i + 1 < n; i++)
        if (sorted[i + 1] < sorted[i])
            return i;
    return n;
}

static void sort_words(uint64_t *from, uint64_t *spare, size_t n, bool trim, uint64_t *result);

static void sort_crowded(uint64_t *sorted, uint64_t *spare, size_t n, const struct layout *layout)
{
    for (size_t start, end = 0; (start = next_descent(sorted, end, n)) < n;) {
        int32_t bucket = bucket_of(layout, sorted[start]);
        end = start + 2;
        while (start > 0 && bucket_of(layout, sorted[start - 1]) == bucket)
            start--;
        while (end < n && bucket_of(layout, sorted[end]) == bucket)
            end++;
        sort_words(sorted + start, spare + start, end - start, false, sorted + start);
    }
}

/* Only the outermost call may trim the range to a sample's; the others are sure to narrow it. */
static void sort_words(uint64_t *from, uint64_t *spare, size_t n, bool trim, uint64_t *result)
{
    if (n <= TINY) {
        sort_tiny(from, n, result);
        return;
    }
    struct wrs_range all = range(from, n);
    if (all.low == all.high) {
        memmove(result, from, n * sizeof *result);
        return;
    }
    bool too_wide = all.high - all.low > WIDEST;
    struct layout layout = lay_out(all, trim && !too_wide ? core_of(from, n, all) : all, n);
    if (WRS_RARELY(too_wide)) {
        deal(from, n, layout, 0, spare);
        memmove(result, spare, n * sizeof *result);
    } else {
        deal(from, n, layout, WRS_HIDDEN_BIT - all.low, spare);
        transpose(spare, n, all.low - WRS_HIDDEN_BIT, result);
    }
    sort_crowded(result, result == from ? spare : from, n, &layout);
}

static void sort_in_cache(uint64_t *from, uint64_t *spare, size_t n, uint64_t *result)
{
    sort_words(from, spare, n, n >= FEWEST_TO_SAMPLE, result);
}
