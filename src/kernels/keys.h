/* Kernels that make keys: the vector forms of logarithm.h and key.h. */
#include "kernels/key.h"
#include "kernels/logarithm.h"
#include "kernels/vector.h"

#include <math.h>

/* A subnormal double is its bits, taken as a whole number, times 2^-SUBNORMAL_SCALE. */
#define SUBNORMAL_SCALE 1074

/* log(x) - lower * log(2), for positive normal x. */
WRS_INLINE reals log_lowered(reals x, reals lower)
{
    words bits = (words)x + (WRS_ONE_BITS - WRS_ROOT_HALF_BITS);
    reals e = (reals)(bits >> WRS_FRACTION_BITS | wrs_bits(0x1p52)) -
              (lower + (0x1p52 + WRS_EXPONENT_BIAS));
    reals m = (reals)((bits & WRS_FRACTION_MASK) + WRS_ROOT_HALF_BITS);
    reals s = (m - 1) / (m + 1), z = s * s, zz = z * z;
    return e * WRS_LOG_TWO + s * WRS_ATANH_RATIO(z, zz);
}

static void exponentials(const uint64_t *random, size_t count, double *variates)
{
    for (size_t i = 0; i < count; i += LANES) {
        reals one_to_two = (reals)((words)load(random + i) >> 12 | WRS_ONE_BITS);
        store(variates + i, -log_lowered((2 - one_to_two) - 0x1p-53, every(0)));
    }
}

static void logs(const double *weights, size_t count, double *out)
{
    for (size_t i = 0; i < count; i += LANES) {
        reals w = load_within(weights, i, count, 0), normal = every(DBL_MIN);
        reals log = log_lowered(if_less(w, normal, small_to_reals((words)w), w),
                                if_less(w, normal, every(SUBNORMAL_SCALE), every(0)));
        store(out + i, if_less(every(0), w, log, every(-HUGE_VAL)));
    }
}

/* wrs_key for normal weights. */
WRS_INLINE words keys_of(reals variates, reals w)
{
    reals quotient = variates / (reals)(((words)w & WRS_FRACTION_MASK) | WRS_ONE_BITS);
    return ((words)quotient >> 1) + (((uint64_t)WRS_KEY_BIAS << WRS_KEY_FRACTION_BITS) -
                                     (((words)w & WRS_INFINITY_BITS) >> 1));
}

WRS_INLINE words keys_of_any(reals variates, reals w)
{
    reals normal = every(DBL_MIN),
          raise = (reals)every_word((uint64_t)SUBNORMAL_SCALE << WRS_KEY_FRACTION_BITS);
    return keys_of(variates, if_less(w, normal, small_to_reals((words)w), w)) +
           (words)if_less(w, normal, raise, every(0));
}

/* Keys are below the bits of infinity, so they compare as doubles: every level can do that. */
static size_t keys(const double *variates, const double *weights, size_t count, size_t first,
                   const uint16_t *offsets, struct wrs_packing packing, uint64_t *kept)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i += LANES) {
        reals w = load_within(weights, i, count, 0), e = load(variates + i);
        unsigned positive = less_bits(every(0), w);
        words key =
            WRS_RARELY(positive & less_bits(w, every(DBL_MIN))) ? keys_of_any(e, w) : keys_of(e, w);
        words offset = offsets ? load_shorts(offsets + i) : (words){LANE_NUMBERS} + i;
        words packed = (key & ~packing.index_mask) | (offset + first);
        unsigned keep = positive & less_bits((reals)packed, (reals)every_word(packing.bound));
        found += store_chosen(kept + found, packed, keep);
    }
    return found;
}

static size_t unpack(const uint64_t *packed, size_t count, uint64_t index_mask, size_t *indices)
{
    size_t i = 0;
    for (; sizeof *indices == sizeof *packed && i + LANES <= count; i += LANES) {
        words here = (words)load(packed + i);
        if (less_bits(load(packed + i + 1), (reals)((here | index_mask) + 1)))
            break;
        store(indices + i, (reals)(here & index_mask));
    }
    for (; i < count && packed[i + 1] > (packed[i] | index_mask); i++)
        indices[i] = (size_t)(packed[i] & index_mask);
    return i;
}
