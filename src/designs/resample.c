/* Systematic and stratified resampling (Madow 1949; Kitagawa 1996): lay the weights end to end on a
 * line of length k, and take the items under the points j + u, for j below k. Systematic resampling
 * has one uniform u for all, and stratified resampling one for each j.
 *
 * Places on the line are whole numbers and 64-bit fractions, so lengths add up without rounding,
 * and none can push a systematic count past its floor or ceiling. The lengths themselves are
 * rounded, so the line may end a hair from k. If the last point falls in that gap, the points are
 * drawn again.
 *
 * Cost: one reading of the weights, and O(k + min(n, n / 64 + 64 k)); n / 7 bytes.
 */
#include "designs/line.h"

/* Stepping over sums is faster than walking items when k < n / 14. */
#define ITEMS_PER_POINT 14
/* Well clear of the lengths that count as 1. */
#define SHORT_OF_A_UNIT 0.999

struct walk {
    uint64_t whole, fraction; /* the place reached */
    uint64_t u;               /* of the unit that it lies in */
    uint64_t passed;          /* points before it */
};

/* Turns the whole parts of lengths into copies. A unit in which no item ends needs no u. */
WRS_INLINE struct walk count_copies(struct walk at, bool stratified, const uint64_t *words,
                                    uint64_t offset, const uint64_t *fractions, size_t count,
                                    uint64_t *copies)
{
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i++) {
        at.fraction += fractions[i];
        uint64_t units = copies[i] + (at.fraction < fractions[i]), before = at.passed;
        if (stratified)
            at.u = wrs_either(units > 0, words[i] + offset, at.u);
        at.whole += units;
        at.passed = at.whole + (at.u < at.fraction);
        copies[i] = at.passed - before;
    }
    return at;
}

/* What a walk needs beside its place. Adding `offset` leaves a uniform word uniform. */
struct walker {
    wrs_rng *rng;
    const struct wrs_line *line;
    bool stratified;
    uint64_t offset;
    size_t *out;
};

WRS_INLINE void walk_items(const struct walker *by, bool stratified, struct walk *at, size_t first,
                           size_t count)
{
    _Alignas(WRS_CACHE_LINE) uint64_t copies[WRS_SPAN], fractions[WRS_SPAN], words[WRS_SPAN];
    size_t written = (size_t)at->passed;
    wrs_line_lengths(by->line, first, count, copies, fractions);
    if (stratified)
        wrs_words(by->rng, words, count);
    *at = count_copies(*at, stratified, words, by->offset, fractions, count, copies);
    wrs_kernels()->repeat(copies, count, first, by->out + written, by->line->k - written);
}

/* Notes the item at the share along / length of a strip or a block. */
WRS_INLINE void note_point(const struct walker *by, struct walk *at, size_t first, size_t count,
                           struct wrs_big_sum whole, uint64_t along, uint64_t length)
{
    const double *weights = (const double *)by->line->blocks.weights.data + first;
    double shrunk[WRS_BLOCK], sum = wrs_big_value(whole);
    if (WRS_RARELY(sum > DBL_MAX / 2)) {
        wrs_kernels()->scale(weights, count, -WRS_SHRINK, shrunk);
        weights = shrunk;
        sum = wrs_big_scaled(whole, -WRS_SHRINK);
    }
    double point = wrs_point_of(wrs_uniform_of(along) / wrs_uniform_of(length), sum),
           sums[WRS_STRIP];
    size_t item = 0;
    if (count == WRS_BLOCK) {
        for (size_t strip = 0; strip < WRS_STRIP; strip++)
            sums[strip] = wrs_sum_eight(weights + strip * WRS_STRIP);
        item = wrs_pick_of_eight(sums, 1, &point) * WRS_STRIP;
    }
    if (at->passed < by->line->k)
        by->out[at->passed] = first + item + wrs_pick_of_eight(weights + item, 1, &point);
    at->passed++;
}

/* A strip or a block that is shorter than a unit takes one step, since none of its items is sure of
 * a copy. Returns false if it is longer. */
WRS_INLINE bool step_over(const struct walker *by, struct walk *at, size_t first, size_t count,
                          struct wrs_big_sum sum)
{
    double share = wrs_big_scaled(sum, by->line->shift) * by->line->factor;
    if (WRS_RARELY(share >= SHORT_OF_A_UNIT))
        return false;
    uint64_t length = wrs_bits(share + 1) << (64 - WRS_FRACTION_BITS), start = at->fraction;
    at->fraction += length;
    bool unit_ends = at->fraction < start;
    at->whole += unit_ends;
    if ((at->u - start < length) & (!by->stratified | (at->u >= start)))
        note_point(by, at, first, count, sum, at->u - start, length);
    if (by->stratified && unit_ends) {
        at->u = wrs_word(by->rng) + by->offset;
        if (at->u < at->fraction)
            note_point(by, at, first, count, sum, at->u - start, length);
    }
    return true;
}

static void walk_few_items(const struct walker *by, struct walk *at, size_t first, size_t count)
{
    if (at->passed <= by->line->k)
        walk_items(by, by->stratified, at, first, count);
}

static void walk_block(const struct walker *by, struct walk *at, size_t first)
{
    const struct wrs_block_tree *blocks = &by->line->blocks;
    size_t count = wrs_min(blocks->weights.n - first, WRS_BLOCK);
    struct wrs_big_sum sum = blocks->tree.layer[0][first / WRS_BLOCK];
    if (count == WRS_BLOCK && step_over(by, at, first, WRS_BLOCK, sum))
        return;
    if (count < WRS_BLOCK || wrs_big_value(sum) > DBL_MAX / 2) {
        walk_few_items(by, at, first, count);
        return;
    }
    for (size_t i = first; i < first + WRS_BLOCK; i += WRS_STRIP)
        if (!step_over(
                by, at, i, WRS_STRIP,
                (struct wrs_big_sum){wrs_sum_eight((const double *)blocks->weights.data + i)}))
            walk_few_items(by, at, i, WRS_STRIP);
}

/* Walks until exactly k points fall on the line. The offset changes, so that even a source of
 * constant words comes to an end. */
WRS_INLINE wrs_status walk_line(wrs_rng *rng, const struct wrs_line *line, bool stratified,
                                size_t *out)
{
    size_t n = line->blocks.weights.n, k = line->k;
    bool sparse = k < n / ITEMS_PER_POINT;
    for (struct walker by = {rng, line, stratified, 0, out};; by.offset += WRS_GOLDEN) {
        struct walk at = {.u = wrs_word(rng) + by.offset};
        for (size_t first = 0; first < n && at.passed <= k; first += sparse ? WRS_BLOCK : WRS_SPAN)
            if (sparse)
                walk_block(&by, &at, first);
            else
                walk_items(&by, stratified, &at, first, wrs_min(n - first, WRS_SPAN));
        if (at.passed == k)
            return WRS_OK;
    }
}

static wrs_status systematic(wrs_rng *rng, const struct wrs_line *line, size_t *out)
{
    return walk_line(rng, line, false, out);
}

static wrs_status stratified(wrs_rng *rng, const struct wrs_line *line, size_t *out)
{
    return walk_line(rng, line, true, out);
}

wrs_status wrs_resample(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_resample_by(systematic, rng, weights, n, k, out);
}

wrs_status wrs_resample_stratified(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                   size_t *out)
{
    return wrs_resample_by(stratified, rng, weights, n, k, out);
}
