/* Subtracts one item's hazard from a jump, in integer arithmetic. With doubles, just reading the
 * floating-point mode would take longer than all of this.
 *
 * A jump is aligned if the second of its two doubles lies between one and two units in the last
 * place of the first. Their fractions then read as one number of 104 bits.
 */
#ifndef WRS_STREAM_SKIP_ONE_H
#define WRS_STREAM_SKIP_ONE_H

#include "base/sum.h"
#include "math/key.h"

/* Saved state holds each double of a jump below this. */
#define WRS_MOST_JUMP 64

/* Keeps the value to within 2^-104 of itself. Where it cannot, the jump stays as it is. */
static inline void wrs_align_jump(struct wrs_sum *jump)
{
    struct wrs_sum sum = {jump->rounded, 0};
    wrs_sum_add(&sum, jump->error);
    if (sum.rounded < 0x1p-800 || sum.rounded >= WRS_MOST_JUMP)
        return;
    double unit = wrs_double(wrs_bits(sum.rounded) & WRS_INFINITY_BITS) * 0x1p-52;
    double moved = sum.error < 0 ? 2 * unit : unit;
    *jump = (struct wrs_sum){sum.rounded - moved, sum.error + moved};
}

/* Takes a positive weight times the threshold from an aligned jump. Returns false, and does
 * nothing, if the jump is not aligned or would not stay so. */
WRS_INLINE bool wrs_skip_one(struct wrs_sum *jump, uint64_t threshold, double weight)
{
    const int spare = 64 - WRS_FRACTION_BITS;
    uint64_t high, low, unused;
    memcpy(&high, &jump->rounded, sizeof high);
    memcpy(&low, &jump->error, sizeof low);
    int64_t bits = wrs_normal_bits(weight), field = (int64_t)(high >> WRS_FRACTION_BITS);
    uint64_t hazard = wrs_multiply((uint64_t)bits << (spare - 1) | WRS_SIGN_BIT,
                                   threshold << spare | WRS_SIGN_BIT, &unused);
    /* The hazard is that many units in the last place of the jump, times 2^shift. */
    int64_t shift = field - (bits >> WRS_FRACTION_BITS) - wrs_key_exponent(threshold) + spare - 2;
    if ((int64_t)(low >> WRS_FRACTION_BITS) + WRS_FRACTION_BITS != field || shift < spare - 1)
        return false;
    uint64_t fraction = low << spare, units = hazard >> (shift & 63),
             taken = hazard << (-shift & 63);
    if (WRS_RARELY(shift >= 64)) {
        taken = shift < 128 ? units : 0;
        units = 0;
    }
    uint64_t after = high - units - (fraction < taken);
    if ((after ^ high) > WRS_FRACTION_MASK)
        return false;
    low = (low & ~WRS_FRACTION_MASK) | (fraction - taken) >> spare;
    memcpy(&jump->rounded, &after, sizeof after);
    /* Joined into one vector, the two would take twice as long to reach the next call. */
    __asm__ volatile("" : : : "memory");
    memcpy(&jump->error, &low, sizeof low);
    return true;
}

#endif
