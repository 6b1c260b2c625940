/* Kernels that scale weights, as scale.h does, and turn them into shares of a whole. */
#ifndef WRS_KERNELS_SHARES_H
#define WRS_KERNELS_SHARES_H

#include "kernels/validity.h"
#include "math/scale.h"

struct scale {
    double low, high; /* the weights that scale to the ends of the range */
    uint64_t step;
    bool subnormals; /* whether those scale to more than 0 */
};

WRS_INLINE struct scale scale_by(int shift)
{
    double low = wrs_shifted(1, WRS_LEAST_SCALED - shift);
    return (struct scale){low > 0 ? low : DBL_TRUE_MIN, wrs_shifted(1, WRS_MOST_SCALED - shift),
                          (uint64_t)shift << WRS_FRACTION_BITS, low < DBL_MIN};
}

WRS_INLINE reals scaled(reals w, struct scale by)
{
    reals x = least(w, every(by.high));
    if (WRS_RARELY(by.subnormals))
        x = if_less(w, every(DBL_MIN),
                    (reals)((words)small_to_reals((words)w) -
                            ((uint64_t)SUBNORMAL_SCALE << WRS_FRACTION_BITS)),
                    x);
    return if_less(w, every(by.low), every(0), (reals)((words)x + by.step));
}

/* In [0, 1), from random words. */
WRS_INLINE reals uniforms_of(const uint64_t *random)
{
    return (reals)((words)load(random) >> 12 | WRS_ONE_BITS) - 1;
}

static void scale(const double *weights, size_t count, int shift, double *out)
{
    struct scale by = scale_by(shift);
    for (size_t i = 0; i < count; i += LANES) {
        wrs_prefetch_ahead(weights + i, WRS_READ_AHEAD);
        store(out + i, scaled(load_within(weights, i, count, 0), by));
    }
}

/* Weights times 2^orders, for at least 52 orders and a finite result. */
WRS_INLINE reals raised(reals w, int orders)
{
    reals size = (reals)((words)w & ~WRS_SIGN_BIT);
    reals result = (reals)((words)size + ((uint64_t)orders << WRS_FRACTION_BITS));
    /* A subnormal has gained a hidden bit, and the exponent of half its own. */
    reals excess = every(wrs_power_of_two(DBL_MIN_EXP - 2 + orders));
    return if_less(size, every(DBL_MIN), (result - excess) + (result - excess), result);
}

/* Values times 2^-orders. A subnormal result is rounded to the nearest, or else down. */
WRS_INLINE reals lowered(reals x, int orders, bool down)
{
    reals least_normal = every(wrs_power_of_two(DBL_MIN_EXP - 1 + orders));
    words normal = (words)x - ((uint64_t)orders << WRS_FRACTION_BITS);
    /* Adding the least normal value rounds to the subnormals' own steps. */
    reals rounded = x + least_normal;
    words subnormal = (words)rounded - (words)least_normal;
    if (down)
        subnormal += (words)(rounded - least_normal > x);
    return if_less(x, least_normal, (reals)subnormal, (reals)normal);
}

WRS_INLINE reals share_of_any(reals w, struct scale by, double factor)
{
    reals share = scaled(w, by) * factor;
    return if_less(share, every(wrs_power_of_two(WRS_SHARE_ORDERS) * (1 - WRS_SHARE_ROUNDING)),
                   lowered(share, WRS_SHARE_ORDERS, false), every(1));
}

static void shares_of_any(const double *weights, size_t count, struct scale by, double factor,
                          double *out)
{
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        store(out + i, share_of_any(load(weights + i), by, factor));
    if (i < count)
        store_first(out + i, count - i,
                    (words)share_of_any(load_first(weights + i, count - i, 0), by, factor));
}

/* Whether any weight of a block is above 0 and at most `low`. One step below a zero is a NaN. */
WRS_INLINE bool has_light(const double *block, double low)
{
    reals lightest[2] = {every(low), every(low)};
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += LANES)
        lightest[i / LANES % 2] =
            least((reals)((words)load(block + i) - 1), lightest[i / LANES % 2]);
    return less_bits(least(lightest[0], lightest[1]), every(low));
}

/* Where nothing is near the subnormals, one product gives the same bits. */
static void shares(const double *weights, size_t count, int shift, double factor, double *out)
{
    struct scale by = scale_by(shift + WRS_SHARE_ORDERS);
    size_t plain = shift > -900 && shift < 900 ? count - count % WRS_BLOCK : 0, done = 0;
    double rate = plain ? factor * wrs_power_of_two(shift) : 0;
    /* From here on, both a weight and its share are normal. */
    double low = plain ? wrs_power_of_two(DBL_MIN_EXP + (shift < 8 ? 8 - shift : 0)) : 0;
    for (; done < plain; done += WRS_BLOCK) {
        prefetch_values(weights + done, false);
        if (WRS_RARELY(has_light(weights + done, low))) {
            shares_of_any(weights + done, WRS_BLOCK, by, factor, out + done);
            continue;
        }
        UNROLLED
        for (size_t i = done; i < done + WRS_BLOCK; i += LANES) {
            reals share = (reals)((words)load(weights + i) & ~WRS_SIGN_BIT) * rate;
            store(out + i, if_less(share, every(1 - WRS_SHARE_ROUNDING), share, every(1)));
        }
    }
    if (done < count)
        shares_of_any(weights + done, count - done, by, factor, out + done);
}

static void lengths(const double *weights, size_t count, int shift, double factor, uint64_t *wholes,
                    uint64_t *fractions)
{
    struct scale by = scale_by(shift);
    for (size_t i = 0; i < count; i += LANES) {
        wrs_prefetch_ahead(weights + i, WRS_READ_AHEAD);
        reals length = scaled(load_within(weights, i, count, 0), by) * factor;
        /* This moves a length that is just short of a whole number onto it. */
        reals slack = length * WRS_LENGTH_ROUNDING, whole = round_down(length + slack);
        reals fraction = if_less(slack, length - whole, length - whole, every(0));
        store(wholes + i, (reals)((words)(whole + 0x1p52) & WRS_FRACTION_MASK));
        store(fractions + i, (reals)((words)(fraction + 1) << (64 - WRS_FRACTION_BITS)));
    }
}

/* A strip is written whatever the number of copies, so that few items need a branch. */
static size_t repeat(const uint64_t *copies, size_t count, size_t first, size_t *out, size_t room)
{
    typedef size_t indices __attribute__((vector_size(LANES * sizeof(size_t))));
    indices item = (indices){0} + first;
    size_t at = 0;
    for (size_t i = 0; i < count; i++, item += 1) {
        size_t end = at + (size_t)copies[i];
        if (WRS_RARELY(end + WRS_STRIP > room)) {
            for (; at < wrs_min(end, room); at++)
                out[at] = first + i;
        } else {
            do {
                UNROLLED
                for (size_t part = 0; part < PARTS; part++)
                    memcpy(out + at + part * LANES, &item, sizeof item);
            } while (WRS_RARELY((at += WRS_STRIP) < end));
        }
        at = end;
    }
    return at;
}

#endif
