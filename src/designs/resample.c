/* Systematic and stratified resampling (Madow 1949; Kitagawa 1996): lay the weights end to end on a
 * line of length k, and take the items under the points j + u, for j below k. Systematic resampling
 * has one uniform u for all, and stratified resampling one for each j.
 *
 * Places on the line are whole numbers and 64-bit fractions, so lengths add up without rounding,
 * and none can push a systematic count past its floor or ceiling. The lengths themselves are
 * rounded, so the line may end a hair from k. If the last point falls in that gap, the points are
 * drawn again.
 *
 * Cost: one reading of the weights, and O(k + min(n, n / 64 + 64 k)); the survey's memory.
 */
#include "designs/line.h"

struct walk {
    uint64_t whole, fraction; /* the place reached */
    uint64_t u;               /* of the unit that it lies in */
    uint64_t passed;          /* points before it */
};

/* Turns the whole parts of lengths into numbers of copies. A unit in which no item ends needs no u.
 */
WRS_INLINE struct walk count_copies(struct walk at, bool stratified, const uint64_t *words,
                                    uint64_t twist, const uint64_t *fractions, size_t count,
                                    uint64_t *copies)
{
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i++) {
        at.fraction += fractions[i];
        uint64_t units = copies[i] + (at.fraction < fractions[i]), before = at.passed;
        if (stratified)
            at.u = wrs_either(units > 0, words[i] + twist, at.u);
        at.whole += units;
        at.passed = at.whole + (at.u < at.fraction);
        copies[i] = at.passed - before;
    }
    return at;
}

/* Steps over a block in which no point lies and no unit ends. */
static bool skip_block(const struct wrs_line *line, size_t block, struct walk *at)
{
    double length = wrs_scaled_sum(line->survey.tree.tier[0][block], line->shift) * line->factor;
    uint64_t end = at->fraction + (wrs_bits(length + 1) << (64 - WRS_FRACTION_BITS));
    if (length >= 0.5 || end < at->fraction || (at->fraction <= at->u && at->u < end))
        return false;
    at->fraction = end;
    return true;
}

/* Returns whether exactly k points fell on the line. Adding `twist` leaves a uniform word uniform.
 */
WRS_INLINE bool walk_line(wrs_rng *rng, const struct wrs_line *line, bool stratified,
                          uint64_t twist, size_t *out)
{
    size_t n = line->survey.weights.n, k = line->k;
    /* Where most blocks hold a point, longer steps save calls. */
    size_t step = k < n / WRS_BLOCK ? WRS_BLOCK : WRS_SPAN;
    struct walk at = {.u = wrs_word(rng) + twist};
    for (size_t first = 0; first < n && at.passed <= k; first += step) {
        if (step == WRS_BLOCK && skip_block(line, first / WRS_BLOCK, &at))
            continue;
        uint64_t copies[WRS_SPAN], fractions[WRS_SPAN], words[WRS_SPAN];
        size_t count = wrs_min(n - first, step), written = (size_t)at.passed;
        wrs_line_lengths(line, first, count, copies, fractions);
        if (stratified)
            wrs_words(rng, words, count);
        at = count_copies(at, stratified, words, twist, fractions, count, copies);
        wrs_kernels()->repeat(copies, count, first, out + written, k - written);
    }
    return at.passed == k;
}

/* The twist changes so that even a source of constant words comes to an end. */
static wrs_status systematic(wrs_rng *rng, const struct wrs_line *line, size_t *out)
{
    for (uint64_t twist = 0; !walk_line(rng, line, false, twist, out); twist += WRS_GOLDEN)
        continue;
    return WRS_OK;
}

static wrs_status stratified(wrs_rng *rng, const struct wrs_line *line, size_t *out)
{
    for (uint64_t twist = 0; !walk_line(rng, line, true, twist, out); twist += WRS_GOLDEN)
        continue;
    return WRS_OK;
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
