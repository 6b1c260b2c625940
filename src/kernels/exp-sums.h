/* Kernels that add up the weights which log-weights stand for. */
#ifndef WRS_KERNELS_EXP_SUMS_H
#define WRS_KERNELS_EXP_SUMS_H

#include "kernels/exps.h"

/* Blocks whose rough weights are added in floats before doubles take over. */
#define BLOCKS_AT_ONCE 16

struct rough_scale {
    singles top, level, least_depth;
    float slope;
};

/* The chord of exp_bound_of, in floats. */
WRS_INLINE singles rough_weights(singles l, struct rough_scale by)
{
    const float one = (FLT_MAX_EXP - 1) * 0x1p23f;
    singles field = greatest_singles(one - greatest_singles(by.top - l, by.least_depth) * by.slope,
                                     (singles){0});
    return (singles)(__builtin_convertvector(field, halves) & (l > by.level));
}

WRS_INLINE singles rough_block(const float *block, struct rough_scale by)
{
    singles sums[2] = {{0}};
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK / (2 * LANES); i++)
        sums[i % 2] += rough_weights((singles)load(block + i * 2 * LANES), by);
    return sums[0] + sums[1];
}

static double rough_mass(const float *logits, size_t count, const double *maxima, double top,
                         double rate, float level)
{
    const singles zero = {0};
    /* Too small a depth to matter keeps the products away from the subnormals. */
    struct rough_scale by = {zero + (float)top, zero + level, zero + (float)(0x1p-20 / rate),
                             (float)(rate * LOG2_E * 0x1p23)};
    size_t whole = count / WRS_BLOCK;
    float last[WRS_BLOCK];
    for (size_t i = 0; i < WRS_BLOCK; i++)
        last[i] = i < count % WRS_BLOCK ? logits[whole * WRS_BLOCK + i] : -INFINITY;
    singles sum = rough_block(last, by);
    reals mass = {0};
    for (size_t first = 0; first <= whole; first += BLOCKS_AT_ONCE, sum = zero) {
        unsigned wanted = 0;
        UNROLLED
        for (size_t j = 0; j < BLOCKS_AT_ONCE; j += LANES)
            wanted |=
                less_bits(every((double)level), load_within(maxima, first + j, whole, -HUGE_VAL))
                << j;
        for (; wanted; wanted &= wanted - 1)
            sum += rough_block(logits + (first + (size_t)__builtin_ctz(wanted)) * WRS_BLOCK, by);
        store(last, (reals)sum);
        mass += load_floats(last) + load_floats(last + LANES);
    }
    double total = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        total += mass[lane];
    return total;
}

static void moments(const double *weights, size_t count, double sums[2])
{
    double first[WRS_STRIP], second[WRS_STRIP];
    reals sum[PARTS] = {{0}}, squares[PARTS] = {{0}};
    for (size_t i = 0; i < count; i += WRS_STRIP) {
        UNROLLED
        for (size_t part = 0; part < PARTS; part++) {
            /* A weight of 2^-400 adds nothing, and its square is not subnormal. */
            reals w = greatest(load_within(weights, i + part * LANES, count, 0),
                               every(wrs_power_of_two(WRS_LOG_TOP - 400))) *
                      wrs_power_of_two(-WRS_LOG_TOP);
            sum[part] += w;
            squares[part] += w * w;
        }
    }
    memcpy(first, sum, sizeof first);
    memcpy(second, squares, sizeof second);
    sums[0] = wrs_sum_eight(first);
    sums[1] = wrs_sum_eight(second);
}

#endif
