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
#include "base/eight.h"
#include "kernels/key.h"
#include "weighted/reservoir.h"
#include "weighted/routes.h"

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

/* Lets in the item on which the jump ended, with `left` to go, and begins the next. */
static size_t land(wrs_rng *rng, wrs_reservoir *r, double left, double hazard, double weight,
                   uint64_t id)
{
    r->jump = (struct wrs_sum){wrs_exponential(rng), 0};
    double variate = hazard < SLIGHT_HAZARD ? variate_below(rng, hazard) : left;
    return wrs_reservoir_put(r, wrs_key(variate > LEAST_VARIATE ? variate : LEAST_VARIATE, weight),
                             id);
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
static void walk(wrs_rng *rng, wrs_reservoir *r, const double *weights, size_t count,
                 uint64_t first_id)
{
    struct threshold t = threshold_of(r);
    double left = wrs_sum_value(r->jump);
    for (size_t i = 0; i < count; i++) {
        double hazard = hazard_of(t, weights[i]);
        if (WRS_RARELY(hazard >= left)) {
            land(rng, r, left, hazard, weights[i], first_id + i);
            t = threshold_of(r);
            left = r->jump.rounded;
        } else {
            left -= hazard;
        }
    }
    r->jump = (struct wrs_sum){left, 0};
}

static void jump_over_piece(wrs_rng *rng, wrs_reservoir *r, const double *weights,
                            const double *sums, size_t count, uint64_t first_id)
{
    size_t i = 0;
    for (; i < count && (r->size < r->k || i % WRS_BLOCK != 0); i++)
        wrs_jump_one(rng, r, weights[i], first_id + i);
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
            walk(rng, r, weights + i, wrs_min(count - i, WRS_BLOCK), first_id + i);
    }
}

wrs_status wrs_jump_over(wrs_rng *rng, wrs_reservoir *r, const double *weights, size_t count,
                         uint64_t first_id)
{
    double sums[WRS_JUMP_PIECE / WRS_BLOCK];
    for (size_t i = 0, step; i < count; i += step) {
        step = wrs_min(count - i, WRS_JUMP_PIECE);
        if (!wrs_kernels()->block_sums(weights + i, step, sums))
            return WRS_EWEIGHT;
        if (r->k > 0)
            jump_over_piece(rng, r, weights + i, sums, step, first_id + i);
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

static wrs_status by_jumps(struct wrs_request *request)
{
    wrs_reservoir r = {.k = request->k};
    wrs_status status = wrs_reservoir_reserve(&r, r.k);
    if (status == WRS_OK)
        status = wrs_jump_over(request->rng, &r, request->weights.data, request->weights.n, 0);
    struct wrs_entry *sorted = status == WRS_OK ? wrs_reservoir_sorted(&r) : NULL;
    if (status == WRS_OK && !sorted)
        status = WRS_ENOMEM;
    for (size_t j = 0; sorted && j < r.k; j++)
        request->out[j] = (size_t)sorted[j].minor;
    free(sorted);
    free(r.entries);
    return status;
}

wrs_status wrs_sample_expj(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    return wrs_sample_by(by_jumps, rng, weights, n, k, out);
}
