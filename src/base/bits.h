/* Words, the bits of doubles, and bit sets. */
#ifndef WRS_BASE_BITS_H
#define WRS_BASE_BITS_H

#include <float.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined __FAST_MATH__ || __FINITE_MATH_ONLY__ || defined __ASSOCIATIVE_MATH__ ||               \
    defined __RECIPROCAL_MATH__
#error "libwrs needs IEEE arithmetic: give CFLAGS to ./configure, which turns fast math off again"
#endif
#if FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0
#error "libwrs needs doubles evaluated as doubles: on 32-bit x86, use -msse2 -mfpmath=sse"
#endif

/* A fused multiply-add rounds once where the source rounds twice, so keys would differ between
 * CPUs. Every file includes this one before it defines a function. GCC ignores C's own pragma. */
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#else
#pragma GCC optimize("fp-contract=off")
#endif

#ifdef __x86_64__
#define WRS_X86_KERNELS 1
#endif

_Static_assert(sizeof 0.1 == sizeof(double), "libwrs needs double constants to be doubles");

#define WRS_INLINE static inline __attribute__((always_inline))
#define WRS_NOINLINE __attribute__((noinline))
#define WRS_TEXT(text) #text
#define WRS_DOTTED(a, b, c) WRS_TEXT(a) "." WRS_TEXT(b) "." WRS_TEXT(c)
#define WRS_VERSION_TEXT WRS_DOTTED(WRS_VERSION_MAJOR, WRS_VERSION_MINOR, WRS_VERSION_PATCH)
#define WRS_PRAGMA(text) _Pragma(#text)
#define WRS_UNROLL(times) WRS_PRAGMA(GCC unroll times)
#define WRS_RARELY(condition) __builtin_expect(!!(condition), 0)

#define WRS_FRACTION_BITS 52
#define WRS_EXPONENT_BIAS 1023
#define WRS_HIDDEN_BIT (UINT64_C(1) << WRS_FRACTION_BITS)
#define WRS_FRACTION_MASK (WRS_HIDDEN_BIT - 1)
#define WRS_SIGN_BIT (UINT64_C(1) << 63)
#define WRS_ONE_BITS UINT64_C(0x3ff0000000000000)
#define WRS_INFINITY_BITS UINT64_C(0x7ff0000000000000)

/* 2^64 over the golden ratio. Its multiples spread more evenly than any other number's. */
#define WRS_GOLDEN UINT64_C(0x9e3779b97f4a7c15)

static inline uint64_t wrs_bits(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline double wrs_double(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* An element of an array of floats or of doubles. */
static inline double wrs_value_at(const void *values, bool floats, size_t i)
{
    return floats ? (double)((const float *)values)[i] : ((const double *)values)[i];
}

/* 2^exponent, for a normal result. */
static inline double wrs_power_of_two(int exponent)
{
    return wrs_double((uint64_t)(exponent + WRS_EXPONENT_BIAS) << WRS_FRACTION_BITS);
}

/* The bits of w > 0 as they would be if the exponent had room to go below the normal range. */
static inline int64_t wrs_normal_bits(double w)
{
    uint64_t bits = wrs_bits(w);
    if (WRS_RARELY(bits < WRS_HIDDEN_BIT)) {
        int shift = WRS_FRACTION_BITS - (63 ^ __builtin_clzll(bits | 1));
        return (int64_t)(bits << shift) - (int64_t)shift * (int64_t)WRS_HIDDEN_BIT;
    }
    return (int64_t)bits;
}

/* A word that orders as x does, and back. */
static inline uint64_t wrs_ordered(double x)
{
    uint64_t bits = wrs_bits(x + 0.0);
    return bits ^ (-(bits >> 63) | WRS_SIGN_BIT);
}

static inline double wrs_unordered(uint64_t word)
{
    return wrs_double(word ^ (-(~word >> 63) | WRS_SIGN_BIT));
}

/* The next double below a finite x. */
static inline double wrs_just_below(double x)
{
    return wrs_unordered(wrs_ordered(x) - 1 - (x == 0));
}

/* These two test bits, so that NaN raises nothing and no floating-point mode matters. */
static inline bool wrs_is_weight(double x)
{
    return wrs_bits(x) < WRS_INFINITY_BITS || wrs_bits(x) == WRS_SIGN_BIT;
}

static inline bool wrs_is_positive(double x)
{
    return wrs_bits(x) - 1 < WRS_INFINITY_BITS - 1;
}

static inline size_t wrs_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t wrs_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* An array of indices as one of words, or NULL if an index is narrower. The two may be as wide and
 * yet different types, as on macOS, so wrs_retype() must stand between their uses. */
static inline uint64_t *wrs_indices_as_words(size_t *indices)
{
    return sizeof *indices == sizeof(uint64_t) ? (uint64_t *)indices : NULL;
}

/* The compiler may move no load or store across this, whatever its type. */
static inline void wrs_retype(void)
{
    __asm__ volatile("" : : : "memory");
}

/* A choice without a branch, for conditions that no CPU can predict. */
static inline uint64_t wrs_either(bool condition, uint64_t then, uint64_t otherwise)
{
    return otherwise ^ ((then ^ otherwise) & -(uint64_t)condition);
}

/* How many runs of `size` hold n things. */
static inline size_t wrs_divide_up(size_t n, size_t size)
{
    return n / size + (n % size != 0);
}

/* The place of the highest set bit of x != 0. */
static inline int wrs_top_bit(uint64_t x)
{
    return 63 ^ __builtin_clzll(x);
}

static inline int wrs_bit_length(uint64_t x)
{
    return x ? wrs_top_bit(x) + 1 : 0;
}

/* The smallest shift that brings `range` below `limit`, itself at least 2. */
static inline int wrs_shift_below(uint64_t range, uint64_t limit)
{
    int shift = wrs_bit_length(range) - wrs_bit_length(limit);
    shift = shift > 0 ? shift : 0;
    return shift + (range >> shift >= limit);
}

/* Returns the high word of a * b. */
static inline uint64_t wrs_multiply(uint64_t a, uint64_t b, uint64_t *low)
{
#ifdef __SIZEOF_INT128__
    __extension__ unsigned __int128 product = (unsigned __int128)a * b;
    *low = (uint64_t)product;
    return (uint64_t)(product >> 64);
#else
    uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
    *low = a * b;
    return a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32);
#endif
}

/* The output function of SplitMix64 (Steele, Lea and Flood 2014): a bijection that keeps 0. */
static inline uint64_t wrs_mix(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

static inline bool wrs_bit_test(const uint64_t *set, uint64_t i)
{
    return set[i / 64] >> i % 64 & 1;
}

/* Sets a bit, and says whether it was clear. */
static inline bool wrs_bit_add(uint64_t *set, uint64_t i)
{
    uint64_t before = set[i / 64], after = before | UINT64_C(1) << i % 64;
    set[i / 64] = after;
    return after != before;
}

#endif
