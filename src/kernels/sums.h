/* Kernels that read the weights: checks and sums. */
#ifndef WRS_KERNELS_SUMS_H
#define WRS_KERNELS_SUMS_H

#include "base/alloc.h"
#include "base/eight.h"
#include "kernels/vector.h"

WRS_INLINE void prefetch_ahead_of(const double *block)
{
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += WRS_STRIP)
        wrs_prefetch_ahead(block + i, WRS_READ_AHEAD);
}

static bool second_look(const double *weights, size_t count)
{
    unsigned valid = (1u << LANES) - 1;
    for (size_t i = 0; i < count; i += LANES) {
        reals w = load_within(weights, i, count, 0);
        valid &= less_bits(w, every(HUGE_VAL)) & ~less_bits(w, every(0));
    }
    return valid == (1u << LANES) - 1;
}

WRS_INLINE bool settle(words doubt, const double *weights, size_t count)
{
    return !any_top_bit(doubt) || second_look(weights, count);
}

/* Upper halves order as their weights do, and put every invalid weight, and -0.0, on top. */
WRS_INLINE words doubt_of_halves(half_words highest)
{
    return doubt_of((reals)highest) | doubt_of((reals)((words)highest << 32));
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
        if (!second_look(weights, count))
            return (double)NAN;
        half = highest_half(weights, count, ~WRS_SIGN_BIT);
    }
    return wrs_double((uint64_t)half << 32 | UINT32_MAX);
}

WRS_INLINE void tally(reals weights, words *doubt, words *positive)
{
    *doubt |= doubt_of(weights);
    *positive -= (words)(weights > 0);
}

static bool check(const double *weights, size_t count, size_t *positive)
{
    words doubt = {0}, found = {0};
    size_t i = 0;
    WRS_UNROLL(4)
    for (; i + LANES <= count; i += LANES)
        tally(load(weights + i), &doubt, &found);
    tally(load_within(weights, i, count, 0), &doubt, &found);
    for (size_t lane = 0; lane < LANES; lane++)
        *positive += (size_t)found[lane];
    return settle(doubt, weights, count);
}

/* The sums of the eight columns of a block. Returns the bits of all its weights, or-ed. */
WRS_INLINE words column_sums(const double *block, size_t count, reals sums[PARTS])
{
    words seen = {0};
    UNROLLED
    for (size_t part = 0; part < PARTS; part++) {
        reals w[WRS_STRIP];
        UNROLLED
        for (size_t strip = 0; strip < WRS_STRIP; strip++) {
            w[strip] = load_within(block, strip * WRS_STRIP + part * LANES, count, 0);
            COMPUTE_NOW(w[strip]);
            seen |= (words)w[strip];
        }
        sums[part] = ((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]));
    }
    return seen;
}

/* Adds each of a block's first four columns to the one four further on. */
WRS_INLINE words four_sums(const double *block, size_t count, double sums[4])
{
    reals columns[PARTS];
    words seen = column_sums(block, count, columns);
    for (size_t part = 0; 2 * part + 1 < PARTS; part++)
        store(sums + part * LANES, columns[part] + columns[part + PARTS / 2]);
    for (size_t j = 0; PARTS == 1 && j < 4; j++)
        sums[j] = columns[0][j % LANES] + columns[0][(j + 4) % LANES];
    return seen;
}

/* An infinity or a NaN shows in its sum, so only the signs need watching. */
static bool block_sums(const double *weights, size_t count, double *sums)
{
    words doubt = {0};
    for (size_t start = 0; start < count; start += WRS_TILE, sums += WRS_TILE / WRS_BLOCK) {
        double fours[WRS_TILE / WRS_BLOCK][4];
        size_t end = wrs_min(count, start + WRS_TILE), i = start, blocks = 0;
        for (; i + WRS_BLOCK <= end; i += WRS_BLOCK) {
            prefetch_ahead_of(weights + i);
            doubt |= four_sums(weights + i, WRS_BLOCK, fours[blocks++]);
        }
        if (i < end)
            doubt |= four_sums(weights + i, end - i, fours[blocks++]);
        for (size_t block = 0; block < blocks; block += LANES) {
            reals v[4];
            UNROLLED
            for (size_t j = 0; j < 4; j++)
                v[j] = load_within((const double *)fours, 4 * block + j * LANES, 4 * blocks, 0);
            to_quarters(v);
            reals total = (v[0] + v[1]) + (v[2] + v[3]);
            doubt |= doubt_of(total);
            store_within((void *)sums, block, blocks, (words)total);
        }
    }
    return settle(doubt, weights, count);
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
    column_sums(weights, WRS_BLOCK, columns);
    memcpy(flat, columns, sizeof flat);
    size_t column = wrs_pick_of_eight(flat, 1, &point);
    return wrs_pick_of_eight(weights + column, WRS_STRIP, &point) * WRS_STRIP + column;
}

static double split(const double *weights, size_t count, double cut, uint64_t *above)
{
    reals rest[PARTS] = {{0}};
    for (size_t start = 0; start < count; start += WRS_BLOCK) {
        uint64_t bits = 0;
        for (size_t strip = start; strip < wrs_min(count, start + WRS_BLOCK); strip += WRS_STRIP) {
            UNROLLED
            for (size_t part = 0; part < PARTS; part++) {
                reals w = load_within(weights, strip + part * LANES, count, 0);
                bits |= (uint64_t)less_bits(every(cut), w) << (strip + part * LANES) % WRS_BLOCK;
                rest[part] += if_less(every(cut), w, every(0), w);
            }
        }
        above[start / WRS_BLOCK] = bits;
    }
    double flat[WRS_STRIP];
    memcpy(flat, rest, sizeof flat);
    return wrs_sum_eight(flat);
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
