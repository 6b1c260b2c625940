/* Sorts a piece that fits in the cache, with few branches that depend on the data.
 *
 * A counting sort into about as many buckets as words leaves each word near its place. Odd-even
 * transposition (Habermann 1972) then sorts every bucket at once: m rounds suffice for m words,
 * and a round over two vectors is a shift, a minimum and a maximum. Crowded buckets recurse.
 */
#include "kernels/vector.h"

#include <math.h>

#define ROUNDS ((size_t)8)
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

/* Runs ROUNDS rounds over from[0..n-1], and writes the words plus `offset` to `to`, which may be
 * the same array. Each round delays the stream by one place, so they all work in one sweep. */
static void transpose(const uint64_t *from, size_t n, uint64_t offset, uint64_t *to)
{
    const double *values = (const void *)from;
    reals before[ROUNDS] = {{0}};
    for (size_t i = 0; i < n + ROUNDS; i += 2 * LANES) {
        reals a = load_within(values, i, n, INFINITY),
              b = load_within(values, i + LANES, n, INFINITY);
        reals even = SHUFFLE(a, b, EVEN_LANES), odd = SHUFFLE(a, b, ODD_LANES);
        UNROLLED
        for (size_t round = 0; round < ROUNDS; round++) {
            reals left = shift_in(before[round], odd);
            before[round] = odd;
            odd = greatest(left, even);
            even = least(left, even);
        }
        if (i >= ROUNDS)
            store_within(to, i - ROUNDS, n, (words)SHUFFLE(even, odd, ZIP_LOW_LANES) + offset);
        if (i + LANES >= ROUNDS)
            store_within(to, i + LANES - ROUNDS, n,
                         (words)SHUFFLE(even, odd, ZIP_HIGH_LANES) + offset);
    }
}

/* The counting sort. Returns the or of the buckets' sizes. Not inlined, so that its counters
 * are off the stack during recursion. */
static WRS_NOINLINE size_t deal(const uint64_t *from, size_t n, struct wrs_range span, int shift,
                                uint64_t lift, uint64_t *to)
{
    enum {
        PER_WORD = 4
    };
    const uint64_t each = UINT64_C(0x0001000100010001);
    uint16_t place[WRS_SORT_PIECE + PER_WORD];
    size_t buckets = (size_t)((span.high - span.low) >> shift) + 1;
    memset(place, 0, (buckets + PER_WORD) * sizeof *place);
    _Pragma("GCC unroll 4") for (size_t i = 0; i < n; i++) place[(from[i] - span.low) >> shift]++;

    /* A multiplication makes the running sums of four counters at once. */
    uint64_t sizes = 0, before = 0;
    for (size_t b = 0; b < buckets; b += PER_WORD) {
        uint64_t four = (uint64_t)place[b] | (uint64_t)place[b + 1] << 16 |
                        (uint64_t)place[b + 2] << 32 | (uint64_t)place[b + 3] << 48;
        uint64_t ends = four * each, starts = ends - four + before * each;
        sizes |= four;
        before += ends >> 48;
        UNROLLED
        for (size_t j = 0; j < PER_WORD; j++)
            place[b + j] = (uint16_t)(starts >> 16 * j);
    }

    _Pragma("GCC unroll 4") for (size_t i = 0; i < n; i++)
    {
        uint64_t above = from[i] - span.low;
        to[place[above >> shift]++] = above + lift;
    }
    return (uint16_t)(sizes | sizes >> 16 | sizes >> 32 | sizes >> 48);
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
    int shift = wrs_shift_below(span.high - span.low, wrs_min(2 * n, WRS_SORT_PIECE));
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
        transpose(spare, n, 0, spare);
    transpose(spare, n, span.low - WRS_HIDDEN_BIT, result);
}
