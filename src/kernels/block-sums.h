/* Kernels that read the weights: checks and sums. */
#ifndef WRS_KERNELS_BLOCK_SUMS_H
#define WRS_KERNELS_BLOCK_SUMS_H

#include "base/alloc.h"
#include "base/eight.h"
#include "kernels/kernels.h"
#include "math/scale.h"
#include "simd/vector.h"

WRS_INLINE void prefetch_values(const void *block, bool floats)
{
    size_t bytes = WRS_BLOCK * (floats ? sizeof(float) : sizeof(double));
    UNROLLED
    for (size_t at = 0; at < bytes; at += WRS_CACHE_LINE)
        wrs_prefetch_ahead(block, WRS_READ_AHEAD + at);
}

WRS_INLINE void prefetch_ahead_of(const double *block)
{
    prefetch_values(block, false);
}

WRS_INLINE unsigned valid_bits(reals w)
{
    return less_bits(w, every(HUGE_VAL)) & ~less_bits(w, every(0));
}

/* Dropping the sign of -0.0 leaves only true faults in suspect. */
static bool all_are_valid(const double *weights, size_t count)
{
    words suspect = {0};
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i += LANES)
        suspect |= suspect_bits(load_within(weights, i, count, 0) + 0.0);
    return !any_top_bit(suspect);
}

WRS_INLINE bool settle(words suspect, const double *weights, size_t count)
{
    return !any_top_bit(suspect) || all_are_valid(weights, count);
}

/* Upper halves order as their weights do, and put every invalid weight, and -0.0, on top. */
WRS_INLINE words suspect_bits_halves(half_words highest)
{
    return suspect_bits((reals)highest) | suspect_bits((reals)((words)highest << 32));
}

WRS_INLINE uint32_t highest_half(const double *weights, size_t count, uint64_t mask)
{
    half_words highest[PARTS] = {{0}};
    size_t i = 0;
    for (; i + WRS_BLOCK <= count; i += WRS_BLOCK) {
        prefetch_ahead_of(weights + i);
        UNROLLED
        for (size_t j = 0; j < WRS_BLOCK / LANES; j++)
            highest[j % PARTS] = greatest_halves(
                highest[j % PARTS], (half_words)((words)load(weights + i + j * LANES) & mask));
    }
    for (; i < count; i += LANES)
        highest[0] = greatest_halves(highest[0],
                                     (half_words)((words)load_within(weights, i, count, 0) & mask));
    uint64_t top = 0;
    for (size_t j = 0; j < WRS_STRIP; j++)
        top = ((words)highest[j / LANES])[j % LANES] > top ? ((words)highest[j / LANES])[j % LANES]
                                                           : top;
    return (uint32_t)(top >> 32);
}

static double ceiling(const double *weights, size_t count)
{
    uint32_t half = highest_half(weights, count, UINT64_MAX);
    if (WRS_RARELY(half >= WRS_INFINITY_BITS >> 32)) {
        if (!all_are_valid(weights, count))
            return (double)NAN;
        half = highest_half(weights, count, ~WRS_SIGN_BIT);
    }
    return wrs_double((uint64_t)half << 32 | UINT32_MAX);
}

WRS_INLINE void tally(reals weights, words *suspect, words *positive)
{
    *suspect |= suspect_bits(weights);
    *positive -= (words)(weights > 0);
}

static bool check(const double *weights, size_t count, size_t *positive)
{
    words suspect = {0}, found = {0};
    size_t i = 0;
    WRS_UNROLL(4)
    for (; i + LANES <= count; i += LANES)
        tally(load(weights + i), &suspect, &found);
    tally(load_within(weights, i, count, 0), &suspect, &found);
    for (size_t lane = 0; lane < LANES; lane++)
        *positive += (size_t)found[lane];
    return settle(suspect, weights, count);
}

/* The sums of the eight columns of a block. Returns the bits of all its weights, or-ed. A block
 * of floats is whole. */
WRS_INLINE words column_sums(const void *block, bool floats, size_t count, reals sums[PARTS])
{
    words seen = {0};
    UNROLLED
    for (size_t part = 0; part < PARTS; part++) {
        reals w[WRS_STRIP];
        UNROLLED
        for (size_t strip = 0; strip < WRS_STRIP; strip++) {
            size_t at = strip * WRS_STRIP + part * LANES;
            w[strip] =
                floats ? load_floats((const float *)block + at) : load_within(block, at, count, 0);
            COMPUTE_NOW(w[strip]);
            seen |= (words)w[strip];
        }
        sums[part] = ((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]));
    }
    return seen;
}

/* Adds each of a block's first four columns to the one four further on. */
WRS_INLINE words four_sums(const void *block, bool floats, size_t count, double sums[4])
{
    reals columns[PARTS];
    words seen = column_sums(block, floats, count, columns);
    for (size_t part = 0; 2 * part + 1 < PARTS; part++)
        store(sums + part * LANES, columns[part] + columns[part + PARTS / 2]);
    for (size_t j = 0; PARTS == 1 && j < 4; j++)
        sums[j] = columns[0][j % LANES] + columns[0][(j + 4) % LANES];
    return seen;
}

/* For a block whose sum is not finite. The result is not either, if a weight is to blame. */
static double shrunk_sum(const double *block, size_t count)
{
    reals sums[PARTS] = {{0}};
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += LANES)
        sums[i / LANES % PARTS] +=
            greatest(every(wrs_power_of_two(WRS_LEAST_SCALED)), load_within(block, i, count, 0)) *
            wrs_power_of_two(-WRS_SHRINK);
    double flat[WRS_STRIP];
    memcpy(flat, sums, sizeof flat);
    return -wrs_sum_eight(flat);
}

static bool shrink_sums(const double *weights, size_t count, double *sums)
{
    bool finite = true;
    for (size_t i = 0; i < count; i += WRS_BLOCK, sums++)
        if (!(*sums <= DBL_MAX)) {
            *sums = shrunk_sum(weights + i, count - i);
            finite &= *sums >= -DBL_MAX;
        }
    return finite;
}

/* Sums the blocks of a tile. An infinity or a NaN shows in its sum, so of the weights only the
 * signs need watching. Returns whether every sum is finite. */
WRS_INLINE bool sum_tile(const void *weights, bool floats, size_t count, double *sums, words *signs)
{
    words overflow = {0};
    double fours[WRS_TILE / WRS_BLOCK][4];
    size_t i = 0, blocks = 0;
    for (; i + WRS_BLOCK <= count; i += WRS_BLOCK) {
        prefetch_values(value_at(weights, floats, i), floats);
        *signs |= four_sums(value_at(weights, floats, i), floats, WRS_BLOCK, fours[blocks++]);
    }
    if (!floats && i < count)
        *signs |= four_sums(value_at(weights, false, i), false, count - i, fours[blocks++]);
    for (size_t block = 0; block < blocks; block += LANES) {
        reals v[4];
        UNROLLED
        for (size_t j = 0; j < 4; j++)
            v[j] = load_within((const double *)fours, 4 * block + j * LANES, 4 * blocks, 0);
        to_quarters(v);
        reals total = (v[0] + v[1]) + (v[2] + v[3]);
        overflow |= suspect_bits(total);
        store_within((void *)sums, block, blocks, (words)total);
    }
    return !any_top_bit(overflow);
}

static bool block_sums(const double *weights, size_t count, double *sums)
{
    words suspect = {0};
    for (size_t start = 0; start < count; start += WRS_TILE, sums += WRS_TILE / WRS_BLOCK) {
        size_t length = wrs_min(count - start, WRS_TILE);
        if (WRS_RARELY(!sum_tile(weights + start, false, length, sums, &suspect)) &&
            !shrink_sums(weights + start, length, sums))
            return false;
    }
    return settle(suspect, weights, count);
}

static bool float_sums(const float *weights, size_t count, double *sums)
{
    words signs = {0};
    return sum_tile(weights, true, count, sums, &signs) && !any_top_bit(signs);
}

static size_t pick_in_block(const double *weights, size_t count, double point)
{
    double whole[WRS_BLOCK], flat[WRS_STRIP];
    if (count < WRS_BLOCK) {
        UNROLLED
        for (size_t i = 0; i < WRS_BLOCK; i += LANES)
            store(whole + i, load_within(weights, i, count, 0));
        weights = whole;
    }
    reals columns[PARTS];
    column_sums(weights, false, WRS_BLOCK, columns);
    memcpy(flat, columns, sizeof flat);
    size_t column = wrs_pick_of_eight(flat, 1, &point);
    return wrs_pick_of_eight(weights + column, WRS_STRIP, &point) * WRS_STRIP + column;
}

WRS_INLINE double split_block(const double *block, size_t count, double cut, uint64_t *above)
{
    reals rest[2][PARTS] = {{{0}}};
    uint64_t bits = 0;
    prefetch_ahead_of(block);
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += LANES) {
        reals w = load_within(block, i, count, 0);
        bits |= (uint64_t)less_bits(every(cut), w) << i;
        rest[i / WRS_STRIP % 2][i / LANES % PARTS] += if_less(every(cut), w, every(0), w);
    }
    *above = bits;
    double flat[WRS_STRIP];
    UNROLLED
    for (size_t part = 0; part < PARTS; part++)
        store(flat + part * LANES, rest[0][part] + rest[1][part]);
    return wrs_sum_eight(flat);
}

static size_t split(const double *weights, size_t count, double cut, uint64_t *above, double *sums)
{
    size_t fresh = 0;
    for (size_t i = 0; i < count; i += WRS_BLOCK, above++, sums++) {
        uint64_t before = *above;
        *sums = i + WRS_BLOCK <= count ? split_block(weights + i, WRS_BLOCK, cut, above)
                                       : split_block(weights + i, count - i, cut, above);
        fresh += (size_t)__builtin_popcountll(*above & ~before);
    }
    return fresh;
}

/* 1 - exp(-x), with exp(-x) as (1 - x/16)^16, which is within 0.02 of it. */
WRS_INLINE reals chance_of(reals w, double scale)
{
    /* Clamping first keeps the products away from the slow subnormals. */
    reals miss =
        1 - least(greatest(w, every(scale * 0x1p-60)), every(scale * 16)) * (0x1p-4 / scale);
    UNROLLED
    for (int squaring = 0; squaring < 4; squaring++)
        miss *= miss;
    return 1 - miss;
}

static void chances(const double *weights, size_t count, double scale, double sums[2])
{
    double first[WRS_STRIP], second[WRS_STRIP];
    for (size_t lane = 0; lane < WRS_STRIP; lane += LANES) {
        reals before = chance_of(load(weights + lane), scale), sum = before, squares = {0};
        for (size_t i = lane + WRS_STRIP; i < count; i += WRS_STRIP) {
            reals chance = chance_of(load(weights + i), scale);
            sum += chance;
            squares += (chance - before) * (chance - before);
            before = chance;
        }
        store(first + lane, sum);
        store(second + lane, squares);
    }
    sums[0] = wrs_sum_eight(first);
    sums[1] = wrs_sum_eight(second);
}

#endif
