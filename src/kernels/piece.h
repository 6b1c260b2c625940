/* Sorts a piece that fits in the cache, with few branches that depend on the data.
 *
 * A counting sort into a few buckets for each word leaves each word near its place. Odd-even
 * transposition (Habermann 1972) then sorts every bucket at once: m rounds suffice for m words,
 * and a round over two vectors is a shift, a minimum and a maximum. Crowded buckets recurse.
 */
#include "kernels/vector.h"

#include <math.h>

#define ROUNDS ((size_t)8)
/* At most; sampling keys crowd into a small part of their range. */
#define BUCKETS_PER_WORD 4
/* Up to here, all n^2 / 2 comparisons cost less than setting up buckets. */
#define TINY 12
/* Words are dealt as word - low + DBL_MIN's bits, which makes them positive normal doubles:
 * every level has a minimum and a maximum of those. A wider range than this does not fit. */
#define WIDEST (WRS_INFINITY_BITS - WRS_HIDDEN_BIT - 1)

static struct wrs_range range(const uint64_t *from, size_t n)
{
    /* Words below the bits of infinity order as doubles. */
    enum {
        CHAINS = 2
    };
    reals lows[CHAINS], highs[CHAINS];
    words doubt = {0};
    const double *values = (const void *)from;
    double any = wrs_double(from[0]);
    lows[0] = lows[1] = highs[0] = highs[1] = every(any);
    for (size_t i = 0; i < n; i += CHAINS * LANES) {
        UNROLLED
        for (size_t chain = 0; chain < CHAINS; chain++) {
            reals v = load_within(values, i + chain * LANES, n, any);
            doubt |= doubt_of(v);
            lows[chain] = least(lows[chain], v);
            highs[chain] = greatest(highs[chain], v);
        }
    }
    struct wrs_range found = {from[0], from[0]};
    words low = (words)least(lows[0], lows[1]), high = (words)greatest(highs[0], highs[1]);
    if (any_top_bit(doubt))
        for (size_t i = 1; i < n; i++)
            found = wrs_range_join(found, (struct wrs_range){from[i], from[i]});
    else
        for (size_t lane = 0; lane < LANES; lane++)
            found = wrs_range_join(found, (struct wrs_range){low[lane], high[lane]});
    return found;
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

#ifndef HAS_QUARTERS
WRS_INLINE void unzip(reals v[4])
{
    reals a = v[0], b = v[1], c = v[2], d = v[3];
    v[0] = SHUFFLE(a, b, EVEN_LANES);
    v[1] = SHUFFLE(c, d, EVEN_LANES);
    v[2] = SHUFFLE(a, b, ODD_LANES);
    v[3] = SHUFFLE(c, d, ODD_LANES);
}

WRS_INLINE void zip(reals v[4])
{
    reals a = v[0], b = v[1], c = v[2], d = v[3];
    v[0] = SHUFFLE(a, c, ZIP_LOW_LANES);
    v[1] = SHUFFLE(a, c, ZIP_HIGH_LANES);
    v[2] = SHUFFLE(b, d, ZIP_LOW_LANES);
    v[3] = SHUFFLE(b, d, ZIP_HIGH_LANES);
}

/* Deals the lanes of four vectors to each of them in turn, and back. */
#define to_quarters(v) (unzip(v), unzip(v))
#define from_quarters(v) (zip(v), zip(v))
#endif

/* Runs ROUNDS or twice ROUNDS rounds over from[0..n-1], and writes the words plus `offset` to `to`,
 * which may be the same array. The words are dealt in turn to four vectors. Each round delays the
 * stream by one place, so all the rounds work in one sweep. */
WRS_INLINE void transpose(const uint64_t *from, size_t n, size_t rounds, uint64_t offset,
                          uint64_t *to)
{
    const double *values = (const void *)from;
    reals before[2 * ROUNDS] = {{0}}, v[4];
    for (size_t i = 0; i < n + rounds; i += 4 * LANES) {
        UNROLLED
        for (size_t j = 0; j < 4; j++)
            v[j] = load_within(values, i + j * LANES, n, HUGE_VAL);
        to_quarters(v);
        UNROLLED
        for (size_t round = 0; round < rounds; round++) {
            reals a = v[0], b = v[1], c = v[2], earlier_d = shift_in(before[round], v[3]);
            before[round] = v[3];
            v[0] = least(earlier_d, a);
            v[1] = greatest(earlier_d, a);
            v[2] = least(b, c);
            v[3] = greatest(b, c);
        }
        from_quarters(v);
        UNROLLED
        for (size_t j = 0; j < 4; j++)
            if (i + j * LANES >= rounds)
                store_within(to, i + j * LANES - rounds, n, (words)v[j] + offset);
    }
}

typedef uint16_t counters __attribute__((vector_size(16)));
#define COUNTERS (sizeof(counters) / sizeof(uint16_t))

#ifdef __clang__
#define MOVE_COUNTERS(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define MOVE_COUNTERS(a, b, ...) __builtin_shuffle(a, b, (counters){__VA_ARGS__})
#endif

/* Turns the buckets' sizes into their starts, and returns the or of the sizes. */
WRS_INLINE size_t sizes_to_starts(uint16_t *place, size_t buckets)
{
    counters zero = {0}, before = {0}, seen = {0}, sizes;
    for (size_t b = 0; b < buckets; b += COUNTERS) {
        memcpy(&sizes, place + b, sizeof sizes);
        seen |= sizes;
        counters ends = sizes + MOVE_COUNTERS(zero, sizes, 7, 8, 9, 10, 11, 12, 13, 14);
        ends += MOVE_COUNTERS(zero, ends, 6, 7, 8, 9, 10, 11, 12, 13);
        ends += MOVE_COUNTERS(zero, ends, 4, 5, 6, 7, 8, 9, 10, 11);
        counters starts = before + (ends - sizes);
        before += MOVE_COUNTERS(ends, ends, 7, 7, 7, 7, 7, 7, 7, 7);
        memcpy(place + b, &starts, sizeof starts);
    }
    size_t any = 0;
    for (size_t j = 0; j < COUNTERS; j++)
        any |= seen[j];
    return any;
}

/* The counting sort. Returns the or of the buckets' sizes. Not inlined, so that its counters
 * are off the stack during recursion. */
static WRS_NOINLINE size_t deal(const uint64_t *from, size_t n, struct wrs_range span, int shift,
                                uint64_t lift, uint64_t *to)
{
    uint16_t place[WRS_SORT_PIECE + COUNTERS];
    size_t buckets = (size_t)((span.high - span.low) >> shift) + 1;
    memset(place, 0, (buckets + COUNTERS) * sizeof *place);
    for (size_t i = 0; i < n; i += WRS_ROW)
        __builtin_prefetch(to + i, 1);
    WRS_UNROLL(4)
    for (size_t i = 0; i < n; i++)
        place[(from[i] - span.low) >> shift]++;
    size_t sizes = sizes_to_starts(place, buckets);
    WRS_UNROLL(4)
    for (size_t i = 0; i < n; i++) {
        uint64_t above = from[i] - span.low;
        to[place[above >> shift]++] = above + lift;
    }
    return sizes;
}

static void sort_piece(uint64_t *from, uint64_t *spare, size_t n, uint64_t *result);

/* Sorts every bucket of 2 * stride words or more, and some shorter ones: such a bucket holds
 * two neighbouring multiples of the stride. */
static void sort_crowded(uint64_t *dealt, uint64_t *spare, size_t n, uint64_t lift, int shift,
                         size_t stride)
{
    for (size_t i = 0; i + stride < n; i += stride) {
        uint64_t bucket = (dealt[i] - lift) >> shift;
        if ((dealt[i + stride] - lift) >> shift != bucket)
            continue;
        size_t start = i, end = i + stride + 1;
        while (start > 0 && (dealt[start - 1] - lift) >> shift == bucket)
            start--;
        while (end < n && (dealt[end] - lift) >> shift == bucket)
            end++;
        sort_piece(dealt + start, spare + start, end - start, dealt + start);
        i = (end - 1) / stride * stride;
    }
}

static void sort_piece(uint64_t *from, uint64_t *spare, size_t n, uint64_t *result)
{
    if (n <= TINY) {
        sort_tiny(from, n, result);
        return;
    }
    struct wrs_range span = range(from, n);
    int shift =
        wrs_shift_below(span.high - span.low, wrs_min(BUCKETS_PER_WORD * n, WRS_SORT_PIECE));
    if (WRS_RARELY(span.high - span.low > WIDEST)) {
        deal(from, n, span, shift, span.low, spare);
        sort_crowded(spare, from, n, span.low, shift, 1);
        memmove(result, spare, n * sizeof *result);
        return;
    }
    size_t sizes = deal(from, n, span, shift, WRS_HIDDEN_BIT, spare);
    if (shift > 0 && sizes >= 2 * ROUNDS)
        sort_crowded(spare, from, n, WRS_HIDDEN_BIT, shift, ROUNDS);
    if (shift > 0 && sizes >= ROUNDS)
        transpose(spare, n, 2 * ROUNDS, span.low - WRS_HIDDEN_BIT, result);
    else
        transpose(spare, n, ROUNDS, span.low - WRS_HIDDEN_BIT, result);
}
