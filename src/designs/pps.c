/* The ordered pivotal method (Deville and Tillé 1998) draws a sample with given inclusion
 * probabilities. Two undecided items pool theirs: one ends at 0 or 1, the other keeps the rest and
 * meets the next item, and the odds leave the expectation of each as it was.
 *
 * Until the pool reaches 1, the item that holds it is simply one drawn in proportion to the
 * probabilities so far (Chauvet 2012). So a block that leaves it short of 1 takes part as a whole,
 * and only if it is still the holder later is one of its items drawn. Probabilities are 64-bit
 * fractions, whose sum reaches 1 when it carries.
 *
 * Cost: that of capping.c, and O(min(n, n / 64 + 64 k)); no more memory.
 */
#include "designs/capping.h"
#include "kernels/fpmode.h"
#include "weights/inversion.h"

struct pivot {
    uint64_t held;
    size_t holder;
    bool holder_is_block;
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

static void name_holder(wrs_rng *rng, const struct wrs_survey *survey, struct pivot *pivot)
{
    if (pivot->holder_is_block) {
        double sum = fabs(survey->tree.tier[0][pivot->holder]);
        pivot->holder =
            wrs_invert_block(survey, pivot->holder, wrs_point_of(wrs_uniform(rng), sum));
    }
    pivot->holder_is_block = false;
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

/* The probabilities add up to k within rounding, so this selects k items, or k - 1 and leaves a
 * holder that is all but certain. */
static void pivot_all(wrs_rng *rng, const struct wrs_capping *capping, size_t k, size_t *out)
{
    const struct wrs_survey *survey = &capping->survey;
    const uint64_t *capped = survey->weights.taken;
    struct pivot pivot = {0};
    for (size_t block = 0; block < survey->blocks; block++) {
        double share =
            wrs_scaled_sum(survey->tree.tier[0][block], capping->shift) * capping->factor;
        uint64_t p = fraction_of(share), words[WRS_BLOCK];
        if (share < 0.5 && pivot.held + p >= p && !(capped && capped[block])) {
            pivot.held += p;
            bool takes_over = happens(wrs_word(rng), p, pivot.held);
            pivot.holder = (size_t)wrs_either(takes_over, block, pivot.holder);
            pivot.holder_is_block |= takes_over;
            continue;
        }
        size_t first = block * WRS_BLOCK, count = wrs_min(survey->weights.n - first, WRS_BLOCK),
               winners[WRS_BLOCK];
        double probs[WRS_BLOCK];
        name_holder(rng, survey, &pivot);
        wrs_kernels()->shares((const double *)survey->weights.data + first, count, capping->shift,
                              capping->factor, probs);
        wrs_words(rng, words, count);
        for (size_t j = 0, selected = duel(&pivot, probs, words, first, count, winners);
             j < selected; j++)
            insert(out, pivot.selected++, winners[j]);
    }
    if (pivot.selected < k) {
        name_holder(rng, survey, &pivot);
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
