/* Kernels that read the weights: checks and sums. */
#ifndef WRS_KERNELS_SURVEY_H
#define WRS_KERNELS_SURVEY_H

#include "base/alloc.h"
#include "base/eight.h"
#include "kernels/vector.h"

/* The hardware's own prefetching stops at each page's end. */
#define READ_AHEAD 2048

WRS_INLINE void prefetch_ahead_of(const double *block)
{
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += WRS_ROW)
        wrs_prefetch_ahead(block + i, READ_AHEAD);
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
        reals w[WRS_ROW];
        UNROLLED
        for (size_t row = 0; row < WRS_ROW; row++) {

            w[row] = load_within(block, row * WRS_ROW + part * LANES, count, 0);
            seen |= (words)w[row];
        }
        sums[part] = ((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]));
    }
    return seen;
}

/* Adds neighbours, and packs the results of a and then b into one vector. */
WRS_INLINE reals add_pairs(reals a, reals b)
{
    return SHUFFLE(a, b, EVEN_LANES) + SHUFFLE(a, b, ODD_LANES);
}

/* LANES blocks at once have eight vectors of column sums, which fold into one. */
WRS_INLINE reals fold_columns(const reals c[WRS_ROW])
{
    return add_pairs(add_pairs(add_pairs(c[0], c[1]), add_pairs(c[2], c[3])),
                     add_pairs(add_pairs(c[4], c[5]), add_pairs(c[6], c[7])));
}

/* An infinity or a NaN shows in its sum, so only the signs need watching. */
static bool block_sums(const double *weights, size_t count, double *sums)
{
    words doubt = {0};
    size_t i = 0;
    for (; i + LANES * WRS_BLOCK <= count; i += LANES * WRS_BLOCK, sums += LANES) {
        reals columns[WRS_ROW];
        UNROLLED
        for (size_t block = 0; block < LANES; block++) {
            prefetch_ahead_of(weights + i + block * WRS_BLOCK);
            doubt |=
                column_sums(weights + i + block * WRS_BLOCK, WRS_BLOCK, columns + block * PARTS);
            COMPUTE_NOW(doubt);
        }
        reals folded = fold_columns(columns);
        doubt |= doubt_of(folded);
        store(sums, folded);
    }
    for (; i < count; i += WRS_BLOCK, sums++) {
        reals columns[PARTS];
        double flat[WRS_ROW];
        doubt |= column_sums(weights + i, count - i, columns);
        memcpy(flat, columns, sizeof flat);
        *sums = wrs_sum_eight(flat);
        doubt |= doubt_of(every(*sums));
    }
    return settle(doubt, weights, count);
}

static size_t pick_in_block(const double *weights, size_t count, double point)
{
    double whole[WRS_BLOCK], flat[WRS_ROW];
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
    return wrs_pick_of_eight(weights + column, WRS_ROW, &point) * WRS_ROW + column;
}

/* exp(-x) as (1 - x/16)^16, which is within 0.02 of it. */
static void chances(const double *weights, size_t count, double scale, double sums[2])
{
    /* Clamping first keeps the products away from the slow subnormals. */
    reals negligible = every(scale * 0x1p-60), certain = every(scale * 16);
    double inverse = 0x1p-4 / scale, first[WRS_ROW], second[WRS_ROW];
    for (size_t lane = 0; lane < WRS_ROW; lane += LANES) {
        reals sum = {0}, squares = {0};
        for (size_t i = lane; i < count; i += WRS_ROW) {
            reals w = load_within(weights, i, count, 0);
            reals miss = 1 - least(greatest(w, negligible), certain) * inverse;
            UNROLLED
            for (int squaring = 0; squaring < 4; squaring++)
                miss *= miss;
            sum += 1 - miss;
            squares += (1 - miss) * (1 - miss);
        }
        store(first + lane, sum);
        store(second + lane, squares);
    }
    sums[0] = wrs_sum_eight(first);
    sums[1] = wrs_sum_eight(second);
}

#endif
