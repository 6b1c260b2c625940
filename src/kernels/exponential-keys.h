/* Kernels that make keys: the vector forms of logarithm.h and key.h. */
#ifndef WRS_KERNELS_EXPONENTIAL_KEYS_H
#define WRS_KERNELS_EXPONENTIAL_KEYS_H

#include "kernels/validity.h"
#include "math/key.h"
#include "math/logarithm.h"

#include <math.h>

/* wrs_log in two steps. -log(x) is `coarse` plus 2 atanh(s). */
struct reduced {
    reals coarse, s;
};

/* For positive normal x, to be taken times 2^-lower. */
WRS_INLINE struct reduced reduce(reals x, reals lower)
{
    words bits = (words)x + (WRS_ONE_BITS - WRS_ROOT_HALF_BITS);
    reals e = (lower + (0x1p52 + WRS_EXPONENT_BIAS)) -
              (reals)(bits >> WRS_FRACTION_BITS | wrs_bits(0x1p52));
    reals m = (reals)((bits & WRS_FRACTION_MASK) + WRS_ROOT_HALF_BITS);
    return (struct reduced){e * WRS_LOG_TWO, (1 - m) / (1 + m)};
}

WRS_INLINE reals minus_log(struct reduced x)
{
    reals z = x.s * x.s, zz = z * z;
    return x.coarse + x.s * WRS_ATANH_RATIO(z, zz);
}

/* In one loop the chain of operations is too long for the CPU to overlap many of them. */
static void exponentials(const uint64_t *random, size_t count, double *variates)
{
    reals s[WRS_TILE / LANES];
    WRS_UNROLL(2)
    for (size_t i = 0; i < count; i += LANES) {
        reals about_two_less_u =
            (reals)((words)load(random + i) >> 12 ^ (WRS_ONE_BITS | WRS_FRACTION_MASK));
        struct reduced x = reduce(about_two_less_u - (1 - 0x1p-53), every(0));
        store(variates + i, x.coarse);
        s[i / LANES] = x.s;
    }
    WRS_UNROLL(2)
    for (size_t i = 0; i < count; i += LANES)
        store(variates + i, minus_log((struct reduced){load(variates + i), s[i / LANES]}));
}

static void logs(const double *weights, size_t count, double *out)
{
    for (size_t i = 0; i < count; i += LANES) {
        reals w = load_within(weights, i, count, 0), normal = every(DBL_MIN);
        struct reduced x = reduce(if_less(w, normal, small_to_reals((words)w), w),
                                  if_less(w, normal, every(SUBNORMAL_SCALE), every(0)));
        store(out + i, if_less(every(0), w, 0 - minus_log(x), every(-HUGE_VAL)));
    }
}

/* wrs_key for normal weights. The bias less a weight's exponent is that exponent's complement. */
WRS_INLINE words keys_of(reals variates, reals w)
{
    reals quotient = variates / (reals)(((words)w & WRS_FRACTION_MASK) | WRS_ONE_BITS);
    return ((words)quotient + (~(words)w & WRS_INFINITY_BITS)) >> 1;
}

WRS_INLINE words keys_of_any(reals variates, reals w)
{
    reals normal = every(DBL_MIN),
          raise = (reals)every_word((uint64_t)SUBNORMAL_SCALE << WRS_KEY_FRACTION_BITS);
    words key = keys_of(variates, if_less(w, normal, small_to_reals((words)w), w)) +
                (words)if_less(w, normal, raise, every(0));
    return (words)if_less(every(0), w, (reals)key, (reals)every_word(WRS_KEY_NEVER));
}

/* Returns whether every weight was positive and normal, without which `plain` keys are wrong. */
WRS_INLINE bool pack_keys(const double *variates, const double *weights, size_t count,
                          struct wrs_packing packing, bool plain, uint64_t *packed)
{
    words suspect = {0}, next = (words){LANE_NUMBERS} + packing.first;
    for (size_t i = 0; i < count; i += LANES, next += LANES) {
        reals w = load_within(weights, i, count, 1), e = load(variates + i);
        suspect |= ((words)w - WRS_HIDDEN_BIT) | ((words)w + WRS_HIDDEN_BIT);
        words key = plain ? keys_of(e, w) : keys_of_any(e, w);
        words index = packing.offsets ? load_shorts(packing.offsets + i) + packing.first : next;
        store(packed + i, (reals)((key & ~packing.index_mask) | index));
    }
    return !any_top_bit(suspect);
}

/* Keys are below the bits of infinity, so they compare as doubles: every instruction set can do
 * that. */
static size_t keep_below(uint64_t *packed, size_t count, uint64_t bound)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i += LANES) {
        reals key = load_within((const void *)packed, i, count, HUGE_VAL);
        found += store_chosen(packed + found, (words)key, less_bits(key, (reals)every_word(bound)));
    }
    return found;
}

static bool keys(const double *variates, const double *weights, size_t count,
                 const struct wrs_packing *packing, uint64_t *kept, size_t *found)
{
    /* Where zeros are common, a strip shows it, and saves a wasted pass. */
    bool may_be_plain =
        count <= WRS_BLOCK || pack_keys(variates, weights, WRS_STRIP, *packing, true, kept);
    bool plain = may_be_plain && pack_keys(variates, weights, count, *packing, true, kept);
    if (WRS_RARELY(!plain))
        pack_keys(variates, weights, count, *packing, false, kept);
    *found =
        plain && packing->bound == WRS_KEY_NEVER ? count : keep_below(kept, count, packing->bound);
    return plain || check(weights, false, count);
}

/* Counts the smaller keys of each: n^2 comparisons, but none waits for another. */
static void rank(const uint64_t *packed, size_t count, uint8_t *indices)
{
    uint64_t ranks[WRS_PAIRWISE_KEYS];
    for (size_t i = 0; i < count; i += 2 * LANES) {
        reals a = load(packed + i), b = load(packed + i + LANES);
        words below_a = {0}, below_b = {0};
        for (size_t j = 0; j < count; j++) {
            reals other = (reals)every_word(packed[j]);
            below_a -= (words)(other < a);
            below_b -= (words)(other < b);
        }
        store(ranks + i, (reals)below_a);
        store(ranks + i + LANES, (reals)below_b);
    }
    for (size_t i = 0; i < count; i++)
        indices[ranks[i]] = packed[i] % WRS_PAIRWISE_KEYS;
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

#endif
