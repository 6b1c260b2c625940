/* The ordered pivotal method (Deville and Tillé 1998) draws a sample with given inclusion
 * probabilities. Two undecided items pool theirs: one ends at 0 or 1, the other keeps the rest and
 * meets the next item, and the odds leave the expectation of each as it was.
 *
 * Until the pool reaches 1, the item that holds it is simply one drawn in proportion to the
 * probabilities so far (Chauvet 2012). So a block or a strip that leaves it short of 1 takes part
 * as a whole, and only if it is still the holder later is one of its items drawn. Probabilities are
 * 64-bit fractions, whose sum reaches 1 when it carries.
 *
 * Cost: that of capping.c, and O(min(n, n / 64 + 64 k)); no more memory.
 */
#include "designs/capping.h"
#include "math/fpmode.h"
#include "weights/inversion.h"

/* Strips are worth trying in a block that is shorter than this. */
#define LONGEST_IN_STRIPS 3

struct pivot {
    uint64_t held;
    size_t holder;
    size_t holders; /* how many items, from `holder` on, hold the pool together */
    size_t selected;
};

/* The fraction of a number from 0 to 1. */
static uint64_t fraction_of(double p)
{
    return wrs_bits(p + 1) << (64 - WRS_FRACTION_BITS);
}

/* Whether an event of chance part / whole happens. */
static bool happens(uint64_t word, uint64_t part, uint64_t whole)
{
    uint64_t low;
    return wrs_multiply(word, whole, &low) < part;
}

static void name_holder(wrs_rng *rng, const struct wrs_block_tree *blocks, struct pivot *pivot)
{
    if (pivot->holders == WRS_BLOCK) {
        size_t block = pivot->holder / WRS_BLOCK;
        double sum = fabs(blocks->tree.layer[0][block]);
        pivot->holder = wrs_invert_block(blocks, block, wrs_point_of(wrs_uniform(rng), sum));
    } else if (pivot->holders == WRS_STRIP) {
        const double *strip = (const double *)blocks->weights.data + pivot->holder;
        double point = wrs_point_of(wrs_uniform(rng), wrs_sum_eight(strip));
        pivot->holder += wrs_pick_of_eight(strip, 1, &point);
    }
    pivot->holders = 1;
}

/* Lets some items take part as a whole, unless they would fill the pool. */
WRS_INLINE bool join_pool(wrs_rng *rng, struct pivot *pivot, double share, size_t first,
                          size_t count)
{
    uint64_t p = fraction_of(share);
    if (share >= 1 - 0x1p-20 || pivot->held + p < p)
        return false;
    pivot->held += p;
    bool takes_over = happens(wrs_word(rng), p, pivot->held);
    pivot->holder = (size_t)wrs_either(takes_over, first, pivot->holder);
    pivot->holders = (size_t)wrs_either(takes_over, count, pivot->holders);
    return true;
}

/* Returns how many items it selected. No branch depends on a duel, for none could be predicted. */
static size_t duel(struct pivot *pivot, const double *probs, const uint64_t *words, size_t first,
                   size_t count, size_t *winners)
{
    uint64_t held = pivot->held;
    size_t holder = pivot->holder, selected = 0;
    for (size_t i = 0; i < count; i++) {
        if (probs[i] == 1) {
            winners[selected++] = first + i;
            continue;
        }
        uint64_t p = fraction_of(probs[i]);
        held += p;
        /* Short of 1, the newcomer takes the pool with chance p / held. Past it, the holder is
         * selected with chance (1 - p) / (1 - what is over), and the newcomer takes what is over.
         * Negating a fraction takes it from 1. */
        uint64_t full = -(uint64_t)(held < p);
        bool takes_over = happens(words[i], (p ^ full) - full, held ^ full);
        winners[selected] = (size_t)wrs_either(takes_over, holder, first + i);
        holder = (size_t)wrs_either(takes_over, first + i, holder);
        selected -= (size_t)full;
    }
    pivot->held = held;
    pivot->holder = holder;
    return selected;
}

/* A holder comes after everything that was selected before it took over, so each item moves once at
 * most. */
static void insert(size_t *sorted, size_t count, size_t item)
{
    for (; count > 0 && sorted[count - 1] > item; count--)
        sorted[count] = sorted[count - 1];
    sorted[count] = item;
}

static void pivot_each(wrs_rng *rng, const struct wrs_capping *capping, struct pivot *pivot,
                       size_t first, size_t count, size_t *out)
{
    const struct wrs_block_tree *blocks = &capping->blocks;
    size_t winners[WRS_BLOCK];
    uint64_t words[WRS_BLOCK];
    double probs[WRS_BLOCK];
    name_holder(rng, blocks, pivot);
    wrs_kernels()->shares((const double *)blocks->weights.data + first, count, capping->shift,
                          capping->factor, probs);
    wrs_words(rng, words, count);
    for (size_t j = 0, selected = duel(pivot, probs, words, first, count, winners); j < selected;
         j++)
        insert(out, pivot->selected++, winners[j]);
}

WRS_INLINE double share_of(const struct wrs_capping *capping, double sum)
{
    return wrs_scaled_sum(sum, capping->shift) * capping->factor;
}

/* The probabilities add up to k within rounding, so this selects k items, or k - 1 and leaves a
 * holder that is all but certain. */
static void pivot_all(wrs_rng *rng, const struct wrs_capping *capping, size_t k, size_t *out)
{
    const struct wrs_block_tree *blocks = &capping->blocks;
    const double *weights = blocks->weights.data;
    const uint64_t *capped = blocks->weights.taken;
    struct pivot pivot = {.holders = 1};
    for (size_t block = 0; block < blocks->count; block++) {
        size_t first = block * WRS_BLOCK, count = wrs_min(blocks->weights.n - first, WRS_BLOCK);
        double sum = blocks->tree.layer[0][block], share = share_of(capping, sum);
        uint64_t certain = capped ? capped[block] : 0;
        if (!certain && join_pool(rng, &pivot, share, first, WRS_BLOCK))
            continue;
        /* The sum of a strip must not overflow. */
        if (share > LONGEST_IN_STRIPS || count < WRS_BLOCK || sum < 0 || sum > DBL_MAX / 2) {
            pivot_each(rng, capping, &pivot, first, count, out);
            continue;
        }
        for (size_t i = first; i < first + WRS_BLOCK; i += WRS_STRIP, certain >>= WRS_STRIP)
            if ((uint8_t)certain ||
                !join_pool(rng, &pivot, share_of(capping, wrs_sum_eight(weights + i)), i,
                           WRS_STRIP))
                pivot_each(rng, capping, &pivot, i, WRS_STRIP, out);
    }
    if (pivot.selected < k) {
        name_holder(rng, blocks, &pivot);
        insert(out, pivot.selected, pivot.holder);
    }
}

wrs_status wrs_pps_sample(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    if (!rng || (!weights && n) || (!out && k))
        return WRS_EINVAL;
    if (k == 0)
        return wrs_check_weights(weights, n, NULL, NULL);
    WRS_IEEE_MODE;
    struct wrs_capping capping;
    wrs_status status = wrs_capping_open(weights, n, k, &capping);
    if (status == WRS_OK)
        pivot_all(rng, &capping, k, out);
    wrs_capping_close(&capping);
    return status;
}
