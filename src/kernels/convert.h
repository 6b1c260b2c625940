/* Kernels that turn floats and log-weights into weights. */
#include "kernels/vector.h"

#include <math.h>

#define LOG2_E 0x1.71547652b82fep+0

/* The vector at values[at]; -inf from `count` on. */
WRS_INLINE reals load_values(const void *values, bool floats, size_t at, size_t count)
{
    if (!floats)
        return load_within(values, at, count, -HUGE_VAL);
    const float *from = values;
    if (__builtin_expect(at + LANES <= count, 1))
        return load_floats(from + at);
    float last[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        last[lane] = at + lane < count ? from[at + lane] : -INFINITY;
    return load_floats(last);
}

static void widen(const float *values, size_t count, double *wide)
{
    for (size_t i = 0; i < count; i += LANES)
        store(wide + i, load_values(values, true, i, count));
}

/* Independent maxima hide the latency of each. */
#define MAXIMA ((size_t)4)

static double top_double(const double *values, size_t count)
{
    reals tops[MAXIMA] = {every(-HUGE_VAL), every(-HUGE_VAL), every(-HUGE_VAL), every(-HUGE_VAL)};
    unsigned valid = (1u << LANES) - 1;
    for (size_t i = 0; i < count; i += MAXIMA * LANES) {
        UNROLLED
        for (size_t chain = 0; chain < MAXIMA; chain++) {
            reals l = load_within(values, i + chain * LANES, count, -HUGE_VAL);
            valid &= less_bits(l, every(HUGE_VAL));
            tops[chain] = greatest(tops[chain], l);
        }
    }
    reals lanes = greatest(greatest(tops[0], tops[1]), greatest(tops[2], tops[3]));
    double top = -HUGE_VAL;
    for (size_t lane = 0; lane < LANES; lane++)
        top = lanes[lane] > top ? lanes[lane] : top;
    return valid == (1u << LANES) - 1 ? top + 0.0 : (double)NAN; /* adding 0 makes -0 into 0 */
}

/* False for NaN too. */
WRS_INLINE bool none_above(const float *block, float top)
{
    halves below = (halves){0} - 1;
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += 2 * LANES) {
        singles l;
        memcpy(&l, block + i, sizeof l);
        below &= l <= top;
    }
    return less_half_bits(below, (halves){0}) == (1u << 2 * LANES) - 1;
}

/* A new top is rare, so floats are only compared with the last one, and widened if they pass it. */
static double top_float(const float *values, size_t count)
{
    double wide[WRS_BLOCK], top = -HUGE_VAL;
    for (size_t i = 0; i < count && !isnan(top); i += WRS_BLOCK) {
        size_t length = wrs_min(count - i, WRS_BLOCK);
        if (length == WRS_BLOCK && none_above(values + i, (float)top))
            continue;
        widen(values + i, length, wide);
        double here = top_double(wide, length);
        top = here <= top ? top : here;
    }
    return top;
}

static double top_log(const void *values, bool floats, size_t count)
{
    return floats ? top_float(values, count) : top_double(values, count);
}

/* log2 of the weight, less WRS_LOG_TOP. */
WRS_INLINE reals binary_depth(reals l, double top)
{
    return greatest(l - top, every(-WRS_LOG_DEPTH)) * LOG2_E;
}

/* 2^r for |r| <= 1/2: a Chebyshev fit, with a relative error of 2e-14. */
WRS_INLINE reals exp2_near_zero(reals r)
{
    reals rr = r * r;
    reals even = 0x1.000000000003dp+0 +
                 rr * (0x1.ebfbdff8149f2p-3 +
                       rr * (0x1.3b2ab72b175eep-7 +
                             rr * (0x1.43088e257f341p-13 + rr * 0x1.63ef969a64d3cp-20)));
    reals odd = 0x1.62e42fefa39f7p-1 +
                rr * (0x1.c6b08d7044119p-5 +
                      rr * (0x1.5d87fe908f88ap-10 +
                            rr * (0x1.ffcb76789860fp-17 + rr * 0x1.b6571de2f2351p-24)));
    return even + r * odd;
}

static void exps(const double *values, size_t count, double top, double *weights)
{
    /* Adding this rounds to a whole number, and leaves it plus WRS_LOG_TOP in the low bits. */
    const double rounder = 0x1.8p52 + WRS_LOG_TOP;
    for (size_t i = 0; i < count; i += LANES) {
        reals l = load_values(values, false, i, count);
        reals x = binary_depth(l, top), whole = x + rounder;
        words w =
            (words)exp2_near_zero(x - (whole - rounder)) + ((words)whole << WRS_FRACTION_BITS);
        store(weights + i, if_less(every(-WRS_LOG_DEPTH), l - top, (reals)w, every(0)));
    }
}

/* A fixed-point log2, moved into the exponent field, reads as the chord above 2^x
 * (Schraudolph 1999). The margin covers the rounding to 32 binary places. */
WRS_INLINE void exp_bounds_of(const void *values, bool floats, size_t count, double top,
                              double *bounds)
{
    const double fixed_point = 0x1p20 + WRS_EXPONENT_BIAS + WRS_LOG_TOP, margin = 0x1p-28;
    for (size_t i = 0; i < count; i += LANES) {
        reals x = binary_depth(load_values(values, floats, i, count), top);
        store(bounds + i, (reals)((words)(x + (fixed_point + margin)) << 20));
    }
}

static void exp_bounds(const void *values, bool floats, size_t count, double top, double *bounds)
{
    if (floats)
        exp_bounds_of(values, true, count, top, bounds);
    else
        exp_bounds_of(values, false, count, top, bounds);
}
