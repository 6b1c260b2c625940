/* The screen. It needs no precision, so it works on the upper 32 bits of each weight, twice as
 * many to a vector. Those bits order as the weights do, and a float's bits, shifted by the three
 * that a double's exponent has more, read as them. */
#ifndef WRS_KERNELS_SCREEN_H
#define WRS_KERNELS_SCREEN_H

#include "kernels/validity.h"

#define HALF_FRACTION_BITS (WRS_FRACTION_BITS - 32)
#define FLOAT_SHIFT (FLT_MANT_DIG - 1 - HALF_FRACTION_BITS)
#define FLOAT_BIAS (FLT_MAX_EXP - 1)

/* The unit, a little lowered, as a float's significand and what its exponent adds to a half. */
struct step {
    float significand;
    int32_t exponent;
};

WRS_INLINE uint64_t screen_block(const double *block, const uint8_t *bytes, size_t count,
                                 struct step step, half_words *highest)
{
    uint64_t passed = 0;
    prefetch_values(block, false);
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += 2 * LANES) {
        halves w =
            high_halves(load_within(block, i, count, 0), load_within(block, i + LANES, count, 0));
        *highest = greatest_halves(*highest, (half_words)w);
        COMPUTE_NOW(*highest);
        halves least =
            ((halves)(load_bytes(bytes + i) * step.significand) >> FLOAT_SHIFT) + step.exponent;
        passed |= (uint64_t)less_half_bits(least, w) << i;
    }
    return count < WRS_BLOCK ? passed & ((UINT64_C(1) << count) - 1) : passed;
}

typedef uint16_t eight_places __attribute__((vector_size(16)));

/* For each byte, the places of its set bits. BELOW_n goes through all values of the lowest n bits,
 * and is given the places of the higher ones. */
#define BELOW_1(...)                                                                               \
    {__VA_ARGS__},                                                                                 \
    {                                                                                              \
        0, __VA_ARGS__                                                                             \
    }
#define BELOW_2(...) BELOW_1(__VA_ARGS__), BELOW_1(1, __VA_ARGS__)
#define BELOW_3(...) BELOW_2(__VA_ARGS__), BELOW_2(2, __VA_ARGS__)
#define BELOW_4(...) BELOW_3(__VA_ARGS__), BELOW_3(3, __VA_ARGS__)
#define BELOW_5(...) BELOW_4(__VA_ARGS__), BELOW_4(4, __VA_ARGS__)
#define BELOW_6(...) BELOW_5(__VA_ARGS__), BELOW_5(5, __VA_ARGS__)
#define BELOW_7(...) BELOW_6(__VA_ARGS__), BELOW_6(6, __VA_ARGS__)
static const eight_places set_places[256] = {BELOW_7(0), BELOW_7(7)};

/* And how many there are. Not every CPU has an instruction for that. */
#define COUNTS_2(n) n, (n) + 1, (n) + 1, (n) + 2
#define COUNTS_4(n) COUNTS_2(n), COUNTS_2((n) + 1), COUNTS_2((n) + 1), COUNTS_2((n) + 2)
#define COUNTS_6(n) COUNTS_4(n), COUNTS_4((n) + 1), COUNTS_4((n) + 1), COUNTS_4((n) + 2)
static const uint8_t set_counts[256] = {COUNTS_6(0), COUNTS_6(1), COUNTS_6(1), COUNTS_6(2)};

WRS_INLINE void clear_blocks(uint64_t blocks[WRS_TILE / WRS_BLOCK])
{
    UNROLLED
    for (size_t block = 0; block < WRS_TILE / WRS_BLOCK; block += LANES)
        store(blocks + block, every(0));
}

/* Goes by the bytes that have a bit set: a loop over each block's bits would mispredict its end. */
WRS_INLINE size_t list_bits(const uint64_t *blocks, size_t count, size_t offset, uint16_t *list)
{
    uint16_t *end = list;
    for (size_t first = 0; first < count; first += WRS_STRIP) {
        uint64_t occupied = 0;
        UNROLLED
        for (size_t i = 0; i < WRS_STRIP; i += LANES)
            occupied |= occupied_bytes((words)load(blocks + first + i)) << 8 * i;
        for (; occupied; occupied &= occupied - 1) {
            size_t byte = 8 * first + (size_t)__builtin_ctzll(occupied);
            unsigned bits =
                ((const uint8_t *)blocks)[__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? byte ^ 7 : byte];
            eight_places places = set_places[bits] + (uint16_t)(offset + 8 * byte);
            memcpy(end, &places, sizeof places);
            end += set_counts[bits];
        }
    }
    return (size_t)(end - list);
}

static bool screen(const double *weights, const uint8_t *bytes, size_t count, double unit,
                   size_t offset, uint16_t *passed, size_t *found)
{
    /* Two below, for the float's rounding and for the weights' lower halves. */
    int32_t field = (int32_t)(wrs_bits(unit) >> WRS_FRACTION_BITS);
    struct step step = {(float)wrs_double((wrs_bits(unit) & WRS_FRACTION_MASK) | WRS_ONE_BITS),
                        (field - FLOAT_BIAS) * (1 << HALF_FRACTION_BITS) - 2};
    half_words highest = {0};
    uint64_t blocks[WRS_TILE / WRS_BLOCK];
    clear_blocks(blocks);
    size_t i = 0;
    for (; i + WRS_BLOCK <= count; i += WRS_BLOCK)
        blocks[i / WRS_BLOCK] = screen_block(weights + i, bytes + i, WRS_BLOCK, step, &highest);
    if (i < count)
        blocks[i / WRS_BLOCK] = screen_block(weights + i, bytes + i, count - i, step, &highest);
    *found = list_bits(blocks, wrs_divide_up(count, WRS_BLOCK), offset, passed);
    return are_valid(suspect_bits_halves(highest), weights, count);
}

#endif
