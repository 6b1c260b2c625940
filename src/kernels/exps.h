/* Kernels that turn floats and log-weights into weights. */
#ifndef WRS_KERNELS_EXPS_H
#define WRS_KERNELS_EXPS_H

#include "kernels/validity.h"

#include <math.h>

#define LOG2_E 0x1.71547652b82fep+0
#define EXPS_AT_ONCE ((size_t)128)

static void widen(const float *values, size_t count, double *wide)
{
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i += LANES) {
        wrs_prefetch_ahead(values + i, WRS_READ_AHEAD);
        store(wide + i, load_values(values, true, i, count, 0));
    }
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

/* exp(depth) * 2^WRS_LOG_TOP in two steps: it is `power` times 2^r. */
struct split_exp {
    reals power, r;
};

/* The power is 0 from WRS_LOG_DEPTH down. */
WRS_INLINE struct split_exp split_exp_of(reals depth)
{
    /* Adding this rounds to a whole number, and leaves the power's exponent in the low bits. */
    const double rounder = 0x1.8p52 + WRS_LOG_TOP + WRS_EXPONENT_BIAS;
    /* Going by way of 1 turns tiny depths, whose squares would be subnormal, into 0. */
    reals x = ((greatest(depth, every(-WRS_LOG_DEPTH)) + 1) - 1) * LOG2_E, whole = x + rounder;
    reals power = (reals)((words)whole << WRS_FRACTION_BITS);
    return (struct split_exp){if_less(every(-WRS_LOG_DEPTH), depth, power, every(0)),
                              x - (whole - rounder)};
}

WRS_INLINE reals exp_of(reals depth)
{
    struct split_exp e = split_exp_of(depth);
    return e.power * exp2_near_zero(e.r);
}

/* In one loop the chain of operations is too long for the CPU to overlap many of them. */
static void exps(const void *values, bool floats, size_t count, double top, double *weights)
{
    size_t i = 0;
    for (; i + EXPS_AT_ONCE <= count; i += EXPS_AT_ONCE) {
        struct split_exp e[EXPS_AT_ONCE / LANES];
        for (size_t j = 0; j < EXPS_AT_ONCE / LANES; j++)
            e[j] =
                split_exp_of(load_values(values, floats, i + j * LANES, SIZE_MAX, -HUGE_VAL) - top);
        for (size_t j = 0; j < EXPS_AT_ONCE / LANES; j++)
            store(weights + i + j * LANES, e[j].power * exp2_near_zero(e[j].r));
    }
    for (; i < count; i += LANES)
        store(weights + i, exp_of(load_values(values, floats, i, count, -HUGE_VAL) - top));
}

static void tempered(const void *values, bool floats, size_t count, struct wrs_tempering by,
                     double *weights)
{
    for (size_t i = 0; i < count; i += LANES) {
        reals l = load_values(values, floats, i, count, -HUGE_VAL);
        /* Too small a depth to matter, and it keeps the product away from the subnormals. */
        reals depth = least(l - by.top, every(-0x1p-400)) * by.rate;
        store(weights + i, if_less(l, every(by.floor), every(0), exp_of(depth)));
    }
}

/* A fixed-point log2, moved into the exponent field, reads as the chord above 2^x
 * (Schraudolph 1999). The margin covers the rounding to 32 binary places. */
WRS_INLINE reals exp_bound_of(reals depth)
{
    const double fixed_point = 0x1p20, margin = 0x1p-28;
    const double zero = (WRS_EXPONENT_BIAS + WRS_LOG_TOP + margin) / LOG2_E;
    reals field = least(greatest((depth + zero) * LOG2_E, every(0)), every(2 * WRS_EXPONENT_BIAS));
    return (reals)((words)(field + fixed_point) << 20);
}

static void exp_bounds(const void *values, bool floats, size_t count, double top, double *bounds)
{
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i += LANES) {
        wrs_prefetch_ahead(value_at(values, floats, i), WRS_READ_AHEAD);
        store(bounds + i, exp_bound_of(load_values(values, floats, i, count, -HUGE_VAL) - top));
    }
}

#endif
