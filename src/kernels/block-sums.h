/* Kernels that add up weights. */
#ifndef WRS_KERNELS_BLOCK_SUMS_H
#define WRS_KERNELS_BLOCK_SUMS_H

#include "kernels/validity.h"

/* The sums of the eight columns of a block. Returns the bits of all its weights, or-ed. */
WRS_INLINE words column_sums(const void *block, bool floats, size_t count, reals sums[PARTS])
{
    words seen = {0};
    UNROLLED
    for (size_t part = 0; part < PARTS; part++) {
        reals w[WRS_STRIP];
        UNROLLED
        for (size_t strip = 0; strip < WRS_STRIP; strip++) {
            size_t at = strip * WRS_STRIP + part * LANES;
            w[strip] = load_values(block, floats, at, count, 0);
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

/* For a block whose weights up to `cut` have no finite sum. The result is not finite either, if a
 * weight is to blame. */
WRS_INLINE double shrunk_sum(const double *block, size_t count, double cut)
{
    reals sums[PARTS] = {{0}}, negligible = every(wrs_power_of_two(WRS_LEAST_SCALED));
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += LANES) {
        reals w = load_within(block, i, count, 0);
        sums[i / LANES % PARTS] += greatest(negligible, if_less(every(cut), w, every(0), w)) *
                                   wrs_power_of_two(-WRS_SHRINK);
    }
    double flat[WRS_STRIP];
    memcpy(flat, sums, sizeof flat);
    return -wrs_sum_eight(flat);
}

static bool shrink_sums(const double *weights, size_t count, double *sums)
{
    bool finite = true;
    for (size_t i = 0; i < count; i += WRS_BLOCK, sums++)
        if (!(*sums <= DBL_MAX)) {
            *sums = shrunk_sum(weights + i, count - i, HUGE_VAL);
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
    if (i < count)
        *signs |= four_sums(value_at(weights, floats, i), floats, count - i, fours[blocks++]);
    for (size_t block = 0; block < blocks; block += LANES) {
        reals v[4];
        UNROLLED
        for (size_t j = 0; j < 4; j++)
            v[j] = load_within((const double *)fours, 4 * block + j * LANES, 4 * blocks, 0);
        to_quarters(v);
        reals total = (v[0] + v[1]) + (v[2] + v[3]) + 0.0; /* which makes -0 into 0 */
        overflow |= suspect_bits(total);
        store_within((void *)sums, block, blocks, (words)total);
    }
    return !any_top_bit(overflow);
}

static bool block_sums(const void *weights, bool floats, size_t count, struct wrs_big_sum *sums)
{
    words signs = {0};
    for (size_t start = 0; start < count; start += WRS_TILE, sums += WRS_TILE / WRS_BLOCK) {
        const void *tile = value_at(weights, floats, start);
        size_t length = wrs_min(count - start, WRS_TILE);
        bool finite = floats ? sum_tile(tile, true, length, &sums->stored, &signs)
                             : sum_tile(tile, false, length, &sums->stored, &signs);
        /* Valid floats cannot overflow a double. */
        if (WRS_RARELY(!finite) && (floats || !shrink_sums(tile, length, &sums->stored)))
            return false;
    }
    return !any_top_bit(signs) || check(weights, floats, count);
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
    prefetch_values(block, false);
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

static size_t split(const double *weights, size_t count, double cut, uint64_t *above,
                    struct wrs_big_sum *sums)
{
    size_t fresh = 0;
    for (size_t i = 0; i < count; i += WRS_BLOCK, above++, sums++) {
        uint64_t before = *above;
        double sum = i + WRS_BLOCK <= count ? split_block(weights + i, WRS_BLOCK, cut, above)
                                            : split_block(weights + i, count - i, cut, above);
        sums->stored = WRS_RARELY(sum > DBL_MAX) ? shrunk_sum(weights + i, count - i, cut) : sum;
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
