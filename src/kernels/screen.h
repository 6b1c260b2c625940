/* The screen. It needs no precision, so it works on the upper 32 bits of each weight, twice as
 * many to a vector. Those bits order as the weights do, and a float's bits, shifted by the three
 * that a double's exponent has more, read as them. */
#include "kernels/survey.h"

#define HALF_FRACTION_BITS (WRS_FRACTION_BITS - 32)
#define FLOAT_SHIFT (FLT_MANT_DIG - 1 - HALF_FRACTION_BITS)
#define FLOAT_BIAS (FLT_MAX_EXP - 1)

/* The unit, a little lowered, as a float's significand and what its exponent adds to a half. */
struct step {
    float significand;
    int32_t exponent;
};

WRS_INLINE uint64_t screen_block(const double *block, const uint8_t *bytes, size_t count,
                                 struct step step, half_words *doubt)
{
    uint64_t passed = 0;
    prefetch_ahead_of(block);
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += 2 * LANES) {
        if (i >= count)
            break;
        halves w =
            high_halves(load_within(block, i, count, 0), load_within(block, i + LANES, count, 0));
        *doubt |= (half_words)w | ((half_words)w + (1 << HALF_FRACTION_BITS));
        COMPUTE_NOW(*doubt);
        halves bar =
            ((halves)(load_bytes(bytes + i) * step.significand) >> FLOAT_SHIFT) + step.exponent;
        passed |= (uint64_t)less_half_bits(bar, w) << i;
    }
    return count < WRS_BLOCK ? passed & ((UINT64_C(1) << count) - 1) : passed;
}

/* Writes a few places whether or not so many bits are set: a loop over just the set bits
 * would mispredict its end in every block. */
WRS_INLINE size_t list_bits(uint64_t bits, size_t first, uint16_t *list)
{
    enum {
        AT_ONCE = 4
    };
    size_t count = (size_t)__builtin_popcountll(bits);
    do {
        UNROLLED
        for (size_t j = 0; j < AT_ONCE; j++, bits &= bits - 1)
            *list++ = (uint16_t)(first + (size_t)__builtin_ctzll(bits | WRS_SIGN_BIT));
    } while (bits);
    return count;
}

static size_t screen(const double *weights, const uint8_t *bytes, size_t count, double unit,
                     uint16_t *passed)
{
    /* Two below, for the float's rounding and for the weights' lower halves. */
    int32_t field = (int32_t)(wrs_bits(unit) >> WRS_FRACTION_BITS);
    struct step step = {(float)wrs_double((wrs_bits(unit) & WRS_FRACTION_MASK) | WRS_ONE_BITS),
                        (field - FLOAT_BIAS) * (1 << HALF_FRACTION_BITS) - 2};
    half_words doubt = {0};
    size_t i = 0, found = 0;
    for (; i + WRS_BLOCK <= count; i += WRS_BLOCK)
        found += list_bits(screen_block(weights + i, bytes + i, WRS_BLOCK, step, &doubt), i,
                           passed + found);
    if (i < count)
        found += list_bits(screen_block(weights + i, bytes + i, count - i, step, &doubt), i,
                           passed + found);
    return settle((words)doubt | (words)doubt << 32, weights, count) ? found : WRS_NONE;
}
