/* Exponential jumps (Efraimidis and Spirakis 2006, algorithm A-ExpJ).
 *
 * Keep the k smallest keys, the largest of them being t. An item of weight w gets a key below t
 * unless an exponential variate exceeds its hazard, w t. So one variate serves for a whole run
 * of items: subtract their hazards from it, and the item on which it runs out comes in. What was
 * left of it there is that item's own variate, known to be below w t.
 *
 * Cost: O(k log(n / k)) variates on shuffled weights; the rest is skipped by block sums, at the
 * speed of reading.
 */
#include "stream/expj.h"

#include "base/eight.h"
#include "math/scale.h"
#include "stream/pass.h"

/* Below this hazard, what is left of a jump has too few bits to make a key. */
#define SLIGHT_HAZARD 0x1p-16
/* Keeps every key above WRS_KEY_LEAST. */
#define LEAST_VARIATE 0x1p-900
/* A jump fixes so many leading bits of a long skip; the rest are drawn afresh. */
#define SKIP_BITS 32
/* Jumps pay while fewer than one in so many items come in; or always, if k is so small that
 * each lowers the threshold much, or if a wrapped generator supplies the words, one at a time. */
#define SPARSE 128
#define FEW_ENTRIES 4

/* Shortens the jump, unless it would end here. A compensated sum lets tiny hazards count. */
WRS_INLINE bool skip(struct wrs_sum *jump, double hazard)
{
    struct wrs_sum after = *jump;
    wrs_sum_add(&after, -hazard);
    if (WRS_RARELY(!(wrs_sum_value(after) > 0)))
        return false;
    *jump = after;
    return true;
}

WRS_INLINE void begin_jump(struct wrs_shard_rng *source, wrs_reservoir *r)
{
    if (WRS_RARELY(wrs_sum_value(r->jump) == 0))
        r->jump = (struct wrs_sum){wrs_shard_variate(source), 0};
}

/* An exponential variate below a slight x: -log(1 - u (1 - exp(-x))) as a series in x. */
static double variate_below(struct wrs_shard_rng *source, double x)
{
    double u = wrs_uniform_of(wrs_shard_word(source)) + 0x1p-54;
    return u * x * (1 - (1 - u) * x * (0.5 - (1 - 2 * u) * x / 6));
}

/* The key of the item on which the jump ended, with `left` to go. */
WRS_INLINE uint64_t key_on_landing(struct wrs_shard_rng *source, double left, double hazard,
                                   double weight)
{
    double variate = WRS_RARELY(hazard < SLIGHT_HAZARD) ? variate_below(source, hazard) : left;
    return wrs_key(variate > LEAST_VARIATE ? variate : LEAST_VARIATE, weight);
}

WRS_INLINE double hazard_of(const wrs_reservoir *r, double weight)
{
    uint64_t threshold = wrs_reservoir_threshold(r);
    int shift = wrs_shift_for(threshold);
    return (WRS_RARELY(shift != 0) ? wrs_scaled(weight, shift) : weight) *
           wrs_scaled_threshold(threshold, shift);
}

size_t wrs_jump_one(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id)
{
    struct wrs_shard_rng source;
    wrs_shard_rng_start(&source, rng, id);
    begin_jump(&source, r);
    double hazard = hazard_of(r, weight);
    size_t slot = WRS_NONE;
    if (!skip(&r->jump, hazard)) {
        slot = wrs_reservoir_admit(
            r, key_on_landing(&source, wrs_sum_value(r->jump), hazard, weight), id);
        r->jump = (struct wrs_sum){wrs_exponential_of(wrs_shard_word(&source)), 0};
    }
    wrs_align_jump(&r->jump);
    return slot;
}

/* Within a span, too short for rounding to build up, the jump is measured in scaled weight. */
struct walk {
    struct wrs_shard_rng *source;
    wrs_reservoir *r;
    int shift;
    double threshold, left;
};

static void walk_block(struct walk *walk, const struct wrs_items *items)
{
    double scaled[WRS_BLOCK], left = walk->left;
    const double *weights = items->weights;
    if (walk->shift != 0) {
        wrs_kernels()->scale(weights, items->count, walk->shift, scaled);
        weights = scaled;
    }
    for (size_t strip = 0; strip < items->count; strip += WRS_STRIP) {
        double whole = strip + WRS_STRIP <= items->count ? wrs_sum_eight(weights + strip) : left;
        if (whole < left) {
            left -= whole;
            continue;
        }
        for (size_t i = strip; i < wrs_min(strip + WRS_STRIP, items->count); i++) {
            if (weights[i] < left) {
                left -= weights[i];
                continue;
            }
            uint64_t key = key_on_landing(walk->source, left * walk->threshold,
                                          weights[i] * walk->threshold, items->weights[i]);
            wrs_reservoir_admit(walk->r, key, wrs_item_id(items, i));
            walk->threshold = wrs_scaled_threshold(wrs_reservoir_threshold(walk->r), walk->shift);
            left = wrs_shard_variate(walk->source) / walk->threshold;
        }
    }
    walk->left = left;
}

bool wrs_jump_over(struct wrs_shard_rng *source, wrs_reservoir *r, const struct wrs_items *items,
                   const double *sums)
{
    uint64_t threshold = wrs_reservoir_threshold(r), signs = 0;
    struct walk walk = {source, r, .shift = wrs_shift_for(threshold)};
    double scaled[8];
    for (size_t block = 0; block < 8; block++)
        signs |= wrs_bits(sums[block]);
    if (WRS_RARELY(walk.shift != 0 || signs & WRS_SIGN_BIT)) {
        for (size_t block = 0; block < 8; block++)
            scaled[block] = wrs_scaled_sum(sums[block], walk.shift);
        sums = scaled;
    }
    walk.threshold = wrs_scaled_threshold(threshold, walk.shift);
    double hazard = wrs_sum_eight(sums) * walk.threshold;
    if (!source->rng->next && r->k > FEW_ENTRIES &&
        hazard * SPARSE > (double)wrs_max(items->count, SPARSE))
        return false;
    begin_jump(source, r);
    if (skip(&r->jump, hazard))
        return true;

    walk.left = wrs_sum_value(r->jump) / walk.threshold + DBL_TRUE_MIN; /* never ends on a zero */
    for (size_t i = 0; i < items->count; i += WRS_BLOCK) {
        if (sums[i / WRS_BLOCK] < walk.left) {
            walk.left -= sums[i / WRS_BLOCK];
        } else {
            struct wrs_items block = wrs_some_items(items, i, WRS_BLOCK);
            walk_block(&walk, &block);
        }
    }
    r->jump = (struct wrs_sum){walk.left * walk.threshold, 0};
    return true;
}

/* How many of `count` items of equal hazard come before the one on which the jump ends. */
WRS_INLINE size_t ones_skipped(struct wrs_shard_rng *source, double left, double hazard,
                               size_t count)
{
    double whole = left / hazard;
    size_t skipped = whole < (double)count ? (size_t)whole : count - 1;
    if (hazard > wrs_power_of_two(-SKIP_BITS - 1))
        return skipped;
    double blur = wrs_power_of_two(-SKIP_BITS) / hazard;
    size_t cell = blur < (double)count ? (size_t)blur : count;
    skipped -= skipped % cell;
    size_t choices = wrs_min(cell, count - skipped);
    return skipped + (size_t)wrs_below_from(source->rng, choices, wrs_shard_word(source));
}

void wrs_jump_over_ones(struct wrs_shard_rng *source, wrs_reservoir *r,
                        const struct wrs_items *items)
{
    /* A threshold serves for several landings, so that their work can overlap. */
    size_t at_once = wrs_min(1 + r->k / WRS_BLOCK, WRS_BLOCK), i = 0, landed = at_once;
    begin_jump(source, r);
    struct wrs_sum jump = r->jump;
    while (landed == at_once && i < items->count) {
        uint64_t keys[WRS_BLOCK], ids[WRS_BLOCK];
        double hazard = hazard_of(r, 1);
        for (landed = 0; landed < at_once && i < items->count; landed++) {
            double left = wrs_sum_value(jump), rest = hazard * (double)(items->count - i);
            if (WRS_RARELY(rest <= left) && skip(&jump, rest))
                break;
            size_t skipped = ones_skipped(source, left, hazard, items->count - i);
            keys[landed] = key_on_landing(source, left - (double)skipped * hazard, hazard, 1);
            ids[landed] = wrs_item_id(items, i + skipped);
            i += skipped + 1;
            jump = (struct wrs_sum){wrs_shard_variate(source), 0};
        }
        wrs_reservoir_admit_all(r, keys, ids, landed);
    }
    r->jump = jump;
}
