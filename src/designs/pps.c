/* Runs the pivotal method (pivotal.c) on capped probabilities (capping.c), without a duel for most
 * items. Until the undecided probability reaches 1, the item that holds it is simply one drawn in
 * proportion to the probabilities so far (Chauvet 2012). So a block or a strip that leaves it short
 * of 1 duels as a whole, and only if it is still undecided later is one of its items drawn.
 *
 * Cost: that of capping.c, and O(min(n, n / 64 + 64 k)); no more memory.
 */
#include "designs/capping.h"
#include "designs/pivotal.h"
#include "math/fpmode.h"
#include "weights/inversion.h"

struct walk {
    wrs_rng *rng;
    const struct wrs_capping *capping;
    struct wrs_pivot pivot;
    size_t width; /* how many items, from the pivot's on, are undecided together */
    size_t selected, *out;
};

static void narrow_pivot(struct walk *walk)
{
    const struct wrs_block_tree *blocks = &walk->capping->blocks;
    size_t *item = &walk->pivot.item;
    if (walk->width == WRS_BLOCK) {
        double sum = wrs_big_finite(blocks->tree.layer[0][*item / WRS_BLOCK]);
        *item =
            wrs_invert_block(blocks, *item / WRS_BLOCK, wrs_point_of(wrs_uniform(walk->rng), sum));
    } else if (walk->width == WRS_STRIP) {
        const double *strip = (const double *)blocks->weights.data + *item;
        double point = wrs_point_of(wrs_uniform(walk->rng), wrs_sum_eight(strip));
        *item += wrs_pick_of_eight(strip, 1, &point);
    }
    walk->width = 1;
}

WRS_INLINE double share_of(const struct walk *walk, struct wrs_big_sum sum)
{
    return wrs_big_scaled(sum, walk->capping->shift) * walk->capping->factor;
}

/* Returns false, and does nothing, if the probability would reach 1. */
WRS_INLINE bool duel_as_one(struct walk *walk, double share, size_t first, size_t count)
{
    uint64_t p = wrs_fraction_of(share);
    if (share >= 1 - 0x1p-20 || walk->pivot.p + p < p)
        return false;
    walk->pivot.p += p;
    bool goes_on = wrs_happens(wrs_word(walk->rng), p, walk->pivot.p);
    walk->pivot.item = (size_t)wrs_either(goes_on, first, walk->pivot.item);
    walk->width = (size_t)wrs_either(goes_on, count, walk->width);
    return true;
}

/* A pivot comes after everything that was selected before it, so each item moves once at most. */
static void insert(size_t *sorted, size_t count, size_t item)
{
    for (; count > 0 && sorted[count - 1] > item; count--)
        sorted[count] = sorted[count - 1];
    sorted[count] = item;
}

static void duel_each(struct walk *walk, size_t first, size_t count)
{
    const struct wrs_capping *capping = walk->capping;
    size_t selected[WRS_BLOCK];
    uint64_t words[WRS_BLOCK];
    double probs[WRS_BLOCK];
    narrow_pivot(walk);
    wrs_kernels()->shares((const double *)capping->blocks.weights.data + first, count,
                          capping->shift, capping->factor, probs);
    wrs_words(walk->rng, words, count);
    for (size_t j = 0, found = wrs_duel(&walk->pivot, probs, words, first, count, selected);
         j < found; j++)
        insert(walk->out, walk->selected++, selected[j]);
}

/* The probabilities add up to k within rounding, so this selects k items, or k - 1 and leaves a
 * pivot that is all but certain. */
static void duel_all(struct walk walk, size_t k)
{
    const struct wrs_block_tree *blocks = &walk.capping->blocks;
    const double *weights = blocks->weights.data;
    for (size_t block = 0; block < blocks->count; block++) {
        size_t first = block * WRS_BLOCK, count = wrs_min(blocks->weights.n - first, WRS_BLOCK);
        struct wrs_big_sum sum = blocks->tree.layer[0][block];
        uint64_t certain = blocks->weights.taken ? blocks->weights.taken[block] : 0;
        if (!certain && duel_as_one(&walk, share_of(&walk, sum), first, WRS_BLOCK))
            continue;
        /* Strips pay in a block with at most 3 to select. Their sums must not overflow. */
        if (share_of(&walk, sum) > 3 || count < WRS_BLOCK || wrs_big_value(sum) > DBL_MAX / 2) {
            duel_each(&walk, first, count);
            continue;
        }
        for (size_t i = first; i < first + WRS_BLOCK; i += WRS_STRIP, certain >>= WRS_STRIP)
            if ((uint8_t)certain ||
                !duel_as_one(&walk,
                             share_of(&walk, (struct wrs_big_sum){wrs_sum_eight(weights + i)}), i,
                             WRS_STRIP))
                duel_each(&walk, i, WRS_STRIP);
    }
    if (walk.selected < k) {
        narrow_pivot(&walk);
        insert(walk.out, walk.selected, walk.pivot.item);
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
        duel_all((struct walk){rng, &capping, .width = 1, .out = out}, k);
    wrs_capping_close(&capping);
    return status;
}
