/* Finds the cells of keys in single precision, twice as many to a vector. Where the rounding could
 * change the cell, or the item might arrive in it twice, the item is listed as doubtful, and its
 * exact key decides. That is about one item in 40.
 *
 * The relative error of a key here is below 3.3e-5: 3e-5 from the logarithm's series and the bits
 * that the uniform variate lacks, and the rest from the weight's lower half and rounding. A cell is
 * at least 1/64 of its keys wide, so a key is wrong by less than 1/470 of a cell.
 */
#ifndef WRS_KERNELS_KEY_CELLS_H
#define WRS_KERNELS_KEY_CELLS_H

#include "kernels/screen.h"
#include "math/cell.h"

/* A key's upper 32 bits, less the sign, have 2^15 steps to a cell. The margin is 1/256 of one. */
#define CELL_MARGIN (1 << (WRS_PLACE_BITS - 8))
/* Beyond these, a uniform variate in a float has too few bits. */
#define LEAST_UNIFORM 0x1p-14f
#define MOST_UNIFORM (1 - 0x1p-10f)

#define FLOAT_FRACTION_BITS (FLT_MANT_DIG - 1)
#define FLOAT_FRACTION_MASK ((UINT32_C(1) << FLOAT_FRACTION_BITS) - 1)
#define FLOAT_ONE_BITS ((uint32_t)FLOAT_BIAS << FLOAT_FRACTION_BITS)
#define FLOAT_ROOT_HALF_BITS UINT32_C(0x3f3504f3)
#define HALF_HIDDEN_BIT (UINT32_C(1) << HALF_FRACTION_BITS)
#define HALF_KEY_BIAS ((WRS_KEY_BIAS + WRS_EXPONENT_BIAS - FLOAT_BIAS) * HALF_HIDDEN_BIT)

WRS_INLINE halves every_single(float x)
{
    return (halves)((singles){0} + x);
}

/* -log(1 - u) = -log(p) + 2 atanh(s), where p is the power of two nearest to 1 - u, and
 * s = (p - (1 - u)) / (p + (1 - u)). A cubic is fitted to 2 atanh(s). The order of the additions
 * keeps the bits of a small u. Where u has too few bits, the variate is raised by 128 log 2, which
 * makes any key doubtful. */
WRS_INLINE void rough_variates(const uint32_t *random, const uint8_t *first_bytes, size_t count,
                               float *variates)
{
    for (size_t i = 0; i < count; i += 2 * LANES) {
        singles u = __builtin_convertvector((halves)((half_words)load(random + i) >> 1), singles) *
                    0x1p-31f;
        if (first_bytes)
            u = (u + load_bytes(first_bytes + i)) * 0x1p-8f;
        halves extreme =
            ((halves)u - every_single(LEAST_UNIFORM)) | (every_single(MOST_UNIFORM) - (halves)u);
        singles rest = (1 + FLT_EPSILON) - u; /* not 0, even if u has rounded to 1 */
        half_words p =
            ((half_words)rest + (FLOAT_ONE_BITS - FLOAT_ROOT_HALF_BITS)) & ~FLOAT_FRACTION_MASK;
        singles s = (((singles)p - 1) + u) / ((singles)p + rest);
        halves orders = (halves)((FLOAT_ONE_BITS - p) | (half_words)extreme >> 31 << 30);
        singles coarse = __builtin_convertvector(orders, singles) *
                         ((float)WRS_LOG_TWO / (1 << FLOAT_FRACTION_BITS));
        store(variates + i, (reals)((coarse + 1.999956f * s) + (0.678678f * s) * (s * s)));
    }
}

/* As wrs_normal_bits. A weight of 0 becomes 2^-1523, whose keys lie above WRS_KEY_NEVER. */
WRS_INLINE reals normalised(reals w)
{
    words raised = (words)small_to_reals((words)w),
          subnormal = raised - ((uint64_t)SUBNORMAL_SCALE << WRS_FRACTION_BITS),
          zero = every_word((uint64_t)-500 << WRS_FRACTION_BITS);
    return if_less(every(0), w, if_less(w, every(DBL_MIN), (reals)subnormal, w), (reals)zero);
}

/* The upper 32 bits of each weight. If they are to be `plain`, this stops and returns false where
 * one is not positive and normal. */
WRS_INLINE bool upper_halves(const double *weights, size_t count, bool plain, uint32_t *uppers)
{
    for (size_t first = 0; first < count; first += WRS_BLOCK) {
        double padded[WRS_BLOCK];
        const double *block = weights + first;
        if (count - first < WRS_BLOCK) {
            for (size_t i = 0; i < WRS_BLOCK; i += LANES)
                store(padded + i, load_within(block, i, count - first, 1));
            block = padded;
        }
        prefetch_values(weights + first, false);
        half_words suspect = {0};
        UNROLLED
        for (size_t i = 0; i < WRS_BLOCK; i += 2 * LANES) {
            reals a = load(block + i), b = load(block + i + LANES);
            half_words w =
                (half_words)(plain ? high_halves(a, b) : high_halves(normalised(a), normalised(b)));
            suspect |= (w - HALF_HIDDEN_BIT) | (w + HALF_HIDDEN_BIT);
            store(uppers + first + i, (reals)w);
        }
        if (plain && less_half_bits((halves)suspect, (halves){0}))
            return false;
    }
    return true;
}

/* Turns the weights' upper halves into arrivals, and sets a bit in `blocks` for each doubtful one.
 */
WRS_INLINE void place_keys(const float *variates, const uint16_t *offsets, size_t offset,
                           size_t count, uint32_t *arrivals, uint64_t *blocks)
{
    half_words places = 2 * ((half_words){HALF_LANE_NUMBERS} + (uint32_t)offset);
    for (size_t first = 0; first < count; first += WRS_BLOCK) {
        uint64_t doubtful = 0;
        UNROLLED
        for (size_t j = 0; j < WRS_BLOCK; j += 2 * LANES, places += 4 * LANES) {
            size_t i = first + j;
            half_words w = (half_words)load(arrivals + i);
            singles variate = (singles)load(variates + i);
            singles quotient =
                variate / (singles)((w << FLOAT_SHIFT & FLOAT_FRACTION_MASK) | FLOAT_ONE_BITS);
            /* With the margin added, the keys near both ends of a cell lie just after a cell's
             * start. So do those that may arrive twice: within the share variate / 64 of it. */
            half_words key = ((half_words)quotient >> FLOAT_SHIFT) - (w & -HALF_HIDDEN_BIT) +
                             (HALF_KEY_BIAS + CELL_MARGIN);
            halves clear = __builtin_convertvector(
                variate * (1 << (WRS_PLACE_BITS - WRS_CELL_BITS - 1)) + 2 * CELL_MARGIN, halves);
            halves doubt = (halves)(key & WRS_PLACE_MASK) - clear;
            if (offsets)
                places = 2 * load_shorts_as_halves(offsets + i);
            store(arrivals + i, (reals)((key & ~WRS_PLACE_MASK) | places));
            doubtful |= (uint64_t)less_half_bits(doubt, (halves){0}) << j;
        }
        blocks[first / WRS_BLOCK] = count - first < WRS_BLOCK
                                        ? doubtful & ((UINT64_C(1) << (count - first)) - 1)
                                        : doubtful;
    }
}

static bool cells(const struct wrs_entrants *items, const uint32_t *random, uint32_t *arrivals,
                  uint16_t *doubtful, size_t *found)
{
    size_t count = items->count, block_count = wrs_divide_up(count, WRS_BLOCK);
    if (!upper_halves(items->weights, count, true, arrivals)) {
        if (!check(items->weights, false, count))
            return false;
        upper_halves(items->weights, count, false, arrivals);
    }
    _Alignas(WRS_CACHE_LINE) float variates[WRS_TILE];
    uint64_t blocks[WRS_TILE / WRS_BLOCK];
    clear_blocks(blocks);
    if (items->offsets && items->first_bytes) {
        rough_variates(random, items->first_bytes, block_count * WRS_BLOCK, variates);
        place_keys(variates, items->offsets, 0, count, arrivals, blocks);
    } else {
        rough_variates(random, NULL, block_count * WRS_BLOCK, variates);
        place_keys(variates, NULL, items->offset, count, arrivals, blocks);
    }
    *found = list_bits(blocks, block_count, 0, doubtful);
    return true;
}

static struct wrs_range range_of_halves(const uint32_t *values, size_t count)
{
    half_words highest = {0}, lowest_inverted = {0};
    size_t i = 0;
    for (; i + 2 * LANES <= count; i += 2 * LANES) {
        highest = greatest_halves(highest, (half_words)load(values + i));
        lowest_inverted = greatest_halves(lowest_inverted, ~(half_words)load(values + i));
    }
    struct wrs_range found = {UINT32_MAX, 0};
    for (size_t lane = 0; lane < 2 * LANES; lane++)
        found = wrs_range_join(found, (struct wrs_range){~lowest_inverted[lane], highest[lane]});
    for (; i < count; i++)
        found = wrs_range_join(found, (struct wrs_range){values[i], values[i]});
    return found;
}

#endif
