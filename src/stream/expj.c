/* Exponential jumps (Efraimidis and Spirakis 2006, algorithm A-ExpJ).
 *
 * Keep the k smallest keys, the largest of them being t. An item of weight w gets a key below t
 * unless an exponential variate exceeds its hazard, w t. So one variate serves for a whole run
 * of items: subtract their hazards from it, and the item on which it runs out comes in. What was
 * left of it there is that item's own variate, known to be below w t.
 *
 * Cost: O(k log(n / k)) variates and heap steps on shuffled weights; the rest is skipped by
 * block sums, at the speed of reading.
 */
#include "stream/expj.h"

#include "base/eight.h"
#include "kernels/key.h"

#include <math.h>

/* Below this hazard, what is left of a jump has too few bits to make a key. */
#define SLIGHT_HAZARD 0x1p-16
/* Keeps every key above WRS_KEY_LEAST. */
#define LEAST_VARIATE 0x1p-900
/* A jump fixes so many leading bits of a long skip; the rest are drawn afresh. */
#define SKIP_BITS 32

#define EIGHT_BLOCKS ((size_t)8 * WRS_BLOCK)

/* The threshold as two factors, since it may lie beyond the range of one double. */
struct threshold {
    double first, second;
};

WRS_INLINE struct threshold threshold_of(const wrs_reservoir *r)
{
    uint64_t key = r->entries[0].key;
    int exponent = wrs_key_exponent(key);
    return (struct threshold){wrs_power_of_two(exponent / 2),
                              wrs_power_of_two(exponent - exponent / 2) * wrs_key_significand(key)};
}

WRS_INLINE double hazard_of(struct threshold t, double weight)
{
    return weight * t.first * t.second;
}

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

static void begin_jump(wrs_rng *rng, wrs_reservoir *r)
{
    if (wrs_sum_value(r->jump) == 0)
        r->jump = (struct wrs_sum){wrs_exponential(rng), 0};
}

/* An exponential variate below a slight x: -log(1 - u (1 - exp(-x))) as a series in x. */
static double variate_below(wrs_rng *rng, double x)
{
    double u = wrs_uniform(rng) + 0x1p-54;
    return u * x * (1 - (1 - u) * x * (0.5 - (1 - 2 * u) * x / 6));
}

/* Lets in the item on which the jump ended, with `left` to go. */
WRS_INLINE size_t let_in(wrs_rng *rng, wrs_reservoir *r, double left, double hazard, double weight,
                         uint64_t id)
{
    double variate = WRS_RARELY(hazard < SLIGHT_HAZARD) ? variate_below(rng, hazard) : left;
    return wrs_reservoir_put(r, wrs_key(variate > LEAST_VARIATE ? variate : LEAST_VARIATE, weight),
                             id);
}

/* The same, and begins the next jump. */
static size_t land(wrs_rng *rng, wrs_reservoir *r, double left, double hazard, double weight,
                   uint64_t id)
{
    r->jump = (struct wrs_sum){wrs_exponential(rng), 0};
    return let_in(rng, r, left, hazard, weight, id);
}

/* Variates made in bulk. The batches grow, so that few are left over. */
struct supply {
    wrs_rng *rng;
    size_t left, batch;
    double variates[WRS_BLOCK];
};

WRS_INLINE double next_variate(struct supply *supply)
{
    if (WRS_RARELY(supply->left == 0)) {
        uint64_t words[WRS_BLOCK];
        supply->left = supply->batch = wrs_min(supply->batch + WRS_STRIP, WRS_BLOCK);
        wrs_words(supply->rng, words, supply->left);
        wrs_kernels()->exponentials(words, supply->left, supply->variates);
    }
    return supply->variates[--supply->left];
}

size_t wrs_jump_one(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id)
{
    if (!wrs_is_positive(weight) || r->k == 0)
        return WRS_NONE;
    if (r->size < r->k)
        return wrs_reservoir_put(r, wrs_key(wrs_exponential(rng), weight), id);
    begin_jump(rng, r);
    double hazard = hazard_of(threshold_of(r), weight);
    return skip(&r->jump, hazard) ? WRS_NONE
                                  : land(rng, r, wrs_sum_value(r->jump), hazard, weight, id);
}

/* Goes through a block in which the jump ends. It is too short for rounding to build up. */
static void walk(struct supply *supply, wrs_reservoir *r, const double *weights, size_t count,
                 uint64_t first_id)
{
    struct threshold t = threshold_of(r);
    double left = wrs_sum_value(r->jump);
    for (size_t strip = 0; strip < count; strip += WRS_STRIP) {
        double whole =
            strip + WRS_STRIP <= count ? hazard_of(t, wrs_sum_eight(weights + strip)) : left;
        if (whole < left) {
            left -= whole;
            continue;
        }
        for (size_t i = strip; i < wrs_min(strip + WRS_STRIP, count); i++) {
            double hazard = hazard_of(t, weights[i]);
            if (WRS_RARELY(hazard >= left)) {
                let_in(supply->rng, r, left, hazard, weights[i], first_id + i);
                t = threshold_of(r);
                left = next_variate(supply);
            } else {
                left -= hazard;
            }
        }
    }
    r->jump = (struct wrs_sum){left, 0};
}

static void jump_over_chunk(struct supply *supply, wrs_reservoir *r, const double *weights,
                            const double *sums, size_t count, uint64_t first_id)
{
    wrs_rng *rng = supply->rng;
    size_t i = 0;
    for (; i < count && r->size < r->k; i++)
        if (weights[i] > 0)
            wrs_reservoir_put(r, wrs_key(next_variate(supply), weights[i]), first_id + i);
    if (i < count && i % WRS_BLOCK != 0) {
        size_t rest = wrs_min(count - i, WRS_BLOCK - i % WRS_BLOCK);
        begin_jump(rng, r);
        walk(supply, r, weights + i, rest, first_id + i);
        i += rest;
    }
    for (; i < count; i += WRS_BLOCK) {
        begin_jump(rng, r);
        struct threshold t = threshold_of(r);
        struct wrs_sum jump = r->jump;
        while (i + EIGHT_BLOCKS <= count &&
               skip(&jump, hazard_of(t, wrs_sum_eight(sums + i / WRS_BLOCK))))
            i += EIGHT_BLOCKS;
        while (i < count && skip(&jump, hazard_of(t, sums[i / WRS_BLOCK])))
            i += WRS_BLOCK;
        r->jump = jump;
        if (i < count)
            walk(supply, r, weights + i, wrs_min(count - i, WRS_BLOCK), first_id + i);
    }
}

wrs_status wrs_jump_over(wrs_rng *rng, wrs_reservoir *r, const double *weights, size_t count,
                         uint64_t first_id)
{
    double sums[WRS_JUMP_CHUNK / WRS_BLOCK];
    struct supply supply;
    supply.rng = rng;
    supply.left = supply.batch = 0;
    for (size_t i = 0, step; i < count; i += step) {
        step = wrs_min(count - i, WRS_JUMP_CHUNK);
        if (!wrs_kernels()->block_sums(weights + i, step, sums))
            return WRS_EWEIGHT;
        for (size_t block = 0; block * WRS_BLOCK < step; block++)
            sums[block] = sums[block] < 0 ? HUGE_VAL : sums[block]; /* an overflow: walk it */
        if (r->k > 0)
            jump_over_chunk(&supply, r, weights + i, sums, step, first_id + i);
    }
    return WRS_OK;
}

/* How many of `count` items of equal hazard come before the one on which the jump ends. */
static uint64_t ones_skipped(wrs_rng *rng, double left, double hazard, uint64_t count)
{
    double whole = left / hazard, blur = wrs_power_of_two(-SKIP_BITS) / hazard;
    uint64_t skipped = whole < (double)count ? (uint64_t)whole : count - 1;
    if (blur < 2)
        return skipped;
    uint64_t cell = blur < (double)count ? (uint64_t)blur : count;
    skipped -= skipped % cell;
    return skipped + wrs_below(rng, cell < count - skipped ? cell : count - skipped);
}

void wrs_jump_over_ones(wrs_rng *rng, wrs_reservoir *r, uint64_t count, uint64_t first_id)
{
    for (; count > 0 && r->size < r->k; count--)
        wrs_jump_one(rng, r, 1, first_id++);
    while (count > 0 && r->k > 0) {
        begin_jump(rng, r);
        double hazard = hazard_of(threshold_of(r), 1), left = wrs_sum_value(r->jump);
        if (skip(&r->jump, hazard * (double)count))
            return;
        uint64_t skipped = ones_skipped(rng, left, hazard, count);
        land(rng, r, skipped ? left - (double)skipped * hazard : left, hazard, 1,
             first_id + skipped);
        first_id += skipped + 1;
        count -= skipped + 1;
    }
}
