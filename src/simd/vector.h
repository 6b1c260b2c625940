/* The vocabulary that kernels are written in. `reals` and `words` are the CPU's own vectors,
 * with C's operators. The header of each instruction set adds:
 *
 *   least, greatest   a if it is the lesser (greater), else b
 *   greatest_singles  the same for singles
 *   roots             square roots
 *   products_of_halves   the 64-bit products of the lanes' lower 32 bits
 *   less_bits         one bit for each lane where a < b
 *   if_less           a choice, lane by lane
 *   load_first        fewer than LANES doubles, and `fill` for the rest
 *   load_first_floats the same of floats
 *   store_first       fewer than LANES words
 *   load_floats, load_shorts, load_shorts_as_halves, store_shorts (of halves)
 *   load_bytes        as singles
 *   high_halves       the upper 32 bits of each lane of a and then of b
 *   greatest_halves, less_half_bits, running_sums     for halves
 *   clamp             singles, to the range from 0 to `most`
 *   any_top_bit       whether a lane has its top bit set
 *   occupied_bytes    one bit for each byte that is not zero
 *   byte_bits         the top bit of each byte; AVX-512 has no use for it
 *   store_chosen      the lanes whose bit is set, packed; may write a whole vector
 *   shift_in          moves the lanes up, and puts the last of `before` in the first
 *
 * It may also have a cheaper form of to_quarters than the one below.
 */
#ifndef WRS_SIMD_VECTOR_H
#define WRS_SIMD_VECTOR_H

#include "base/eight.h"

#include <math.h>

#if defined WRS_ISA_AVX512
#define LANES ((size_t)8)
#define ISA_NAME "avx512"
#define ISA_HEADER "simd/avx512.h"
#define FOR_ISA(name) wrs_##name##_avx512
#elif defined WRS_ISA_AVX2
#define LANES ((size_t)4)
#define ISA_NAME "avx2"
#define ISA_HEADER "simd/avx2.h"
#define FOR_ISA(name) wrs_##name##_avx2
#else
#define LANES ((size_t)2)
#define ISA_NAME "generic"
#define ISA_HEADER "simd/generic.h"
#define FOR_ISA(name) wrs_##name##_generic
#endif

typedef double reals __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t words __attribute__((vector_size(LANES * sizeof(uint64_t))));

/* Twice as many lanes, half as wide. */
typedef float singles __attribute__((vector_size(sizeof(reals))));
typedef int32_t halves __attribute__((vector_size(sizeof(reals))));
typedef uint32_t half_words __attribute__((vector_size(sizeof(reals))));

#include ISA_HEADER

/* Vectors to a strip. Sums are kept for each of a strip's eight columns, whatever LANES is. */
#define PARTS (WRS_STRIP / LANES)
#define UNROLLED WRS_UNROLL(32)

/* Holds a value in a register, where GCC would rather load its terms a second time. */
#ifdef __SSE2__
#define COMPUTE_NOW(vector) __asm__ volatile("" : "+x"(vector))
#else
#define COMPUTE_NOW(vector) (void)(vector)
#endif

#ifdef __clang__
#define SHUFFLE(a, b, lanes) __builtin_shufflevector(a, b, lanes)
#else
#define SHUFFLE(a, b, lanes) __builtin_shuffle(a, b, (words){lanes})
#endif

#ifndef HAS_QUARTERS
WRS_INLINE void unzip(reals v[4])
{
    reals a = v[0], b = v[1], c = v[2], d = v[3];
    v[0] = SHUFFLE(a, b, EVEN_LANES);
    v[1] = SHUFFLE(c, d, EVEN_LANES);
    v[2] = SHUFFLE(a, b, ODD_LANES);
    v[3] = SHUFFLE(c, d, ODD_LANES);
}

WRS_INLINE void zip(reals v[4])
{
    reals a = v[0], b = v[1], c = v[2], d = v[3];
    v[0] = SHUFFLE(a, c, ZIP_LOW_LANES);
    v[1] = SHUFFLE(a, c, ZIP_HIGH_LANES);
    v[2] = SHUFFLE(b, d, ZIP_LOW_LANES);
    v[3] = SHUFFLE(b, d, ZIP_HIGH_LANES);
}

/* Deals the lanes of four vectors to each of them in turn, and back. */
#define to_quarters(v) (unzip(v), unzip(v))
#define from_quarters(v) (zip(v), zip(v))
#endif

WRS_INLINE words every_word(uint64_t x)
{
    return (words){0} + x;
}

WRS_INLINE reals every(double x)
{
    return (reals)every_word(wrs_bits(x));
}

WRS_INLINE reals load(const void *from)
{
    reals v;
    memcpy(&v, from, sizeof v);
    return v;
}

WRS_INLINE void store(void *to, reals v)
{
    memcpy(to, &v, sizeof v);
}

/* The vector at from[at], with `fill` in place of everything from `count` on. */
WRS_INLINE reals load_within(const double *from, size_t at, size_t count, double fill)
{
    if (__builtin_expect(at + LANES <= count, 1))
        return load(from + at);
    return at < count ? load_first(from + at, count - at, fill) : every(fill);
}

WRS_INLINE const void *value_at(const void *values, bool floats, size_t at)
{
    return (const char *)values + at * (floats ? sizeof(float) : sizeof(double));
}

/* The same from floats or doubles. */
WRS_INLINE reals load_values(const void *values, bool floats, size_t at, size_t count, double fill)
{
    if (!floats)
        return load_within(values, at, count, fill);
    const float *from = values;
    if (__builtin_expect(at + LANES <= count, 1))
        return load_floats(from + at);
    return at < count ? load_first_floats(from + at, count - at, (float)fill) : every(fill);
}

/* Stores at to[at], but nothing from `count` on. */
WRS_INLINE void store_within(uint64_t *to, size_t at, size_t count, words v)
{
    if (__builtin_expect(at + LANES <= count, 1))
        store(to + at, (reals)v);
    else if (at < count)
        store_first(to + at, count - at, v);
}

/* Whole numbers below 2^52, as doubles. */
WRS_INLINE reals small_to_reals(words v)
{
    return (reals)(v | wrs_bits(0x1p52)) - 0x1p52;
}

/* A subnormal double is its bits, taken as a whole number, times 2^-SUBNORMAL_SCALE. */
#define SUBNORMAL_SCALE 1074

/* The nearest whole numbers, for values below 2^51 in size. */
WRS_INLINE reals nearest(reals v)
{
    return (v + 0x1.8p52) - 0x1.8p52;
}

WRS_INLINE reals round_down(reals v)
{
    return nearest(v) - if_less(v, nearest(v), every(1), every(0));
}

#endif
