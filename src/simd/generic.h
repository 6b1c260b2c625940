/* The vocabulary of vector.h for any CPU: two lanes, which become SSE2 or NEON. */

WRS_INLINE reals if_less(reals a, reals b, reals then, reals otherwise)
{
    words mask = (words)(a < b);
    return (reals)(((words)then & mask) | ((words)otherwise & ~mask));
}

#ifdef __SSE2__
/* Compilers do not find these instructions in the portable spelling below. */
#include <emmintrin.h>
#define least _mm_min_pd
#define greatest _mm_max_pd
#define greatest_singles _mm_max_ps
#define roots _mm_sqrt_pd
#define products_of_halves(a, b) ((words)_mm_mul_epu32((__m128i)(a), (__m128i)(b)))
#define less_bits(a, b) ((unsigned)_mm_movemask_pd(_mm_cmplt_pd(a, b)))
#define less_half_bits(a, b) ((unsigned)_mm_movemask_ps((__m128)((a) < (b))))
#define high_halves(a, b) ((halves)_mm_shuffle_ps((__m128)(a), (__m128)(b), 0xdd))

WRS_INLINE singles load_bytes(const uint8_t *from)
{
    int four;
    memcpy(&four, from, sizeof four);
    __m128i zero = _mm_setzero_si128();
    return _mm_cvtepi32_ps(
        _mm_unpacklo_epi16(_mm_unpacklo_epi8(_mm_cvtsi32_si128(four), zero), zero));
}
#else
WRS_INLINE reals least(reals a, reals b)
{
    return if_less(a, b, a, b);
}

WRS_INLINE reals greatest(reals a, reals b)
{
    return if_less(b, a, a, b);
}

WRS_INLINE singles greatest_singles(singles a, singles b)
{
    return (singles)((halves)b ^ (((halves)a ^ (halves)b) & (a > b)));
}

WRS_INLINE words products_of_halves(words a, words b)
{
    return (a & UINT32_MAX) * (b & UINT32_MAX);
}

WRS_INLINE reals roots(reals v)
{
    return (reals){__builtin_sqrt(v[0]), __builtin_sqrt(v[1])};
}

WRS_INLINE unsigned less_bits(reals a, reals b)
{
    words mask = (words)(a < b);
    return (unsigned)((mask[0] & 1) | (mask[1] & 2));
}

WRS_INLINE unsigned less_half_bits(halves a, halves b)
{
    halves bits = (a < b) & (halves){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
}

WRS_INLINE halves high_halves(reals a, reals b)
{
    words x = (words)a >> 32, y = (words)b >> 32;
    return (halves){(int32_t)x[0], (int32_t)x[1], (int32_t)y[0], (int32_t)y[1]};
}

WRS_INLINE singles load_bytes(const uint8_t *from)
{
    return __builtin_convertvector((halves){from[0], from[1], from[2], from[3]}, singles);
}
#endif

WRS_INLINE reals load_first(const double *from, size_t count, double fill)
{
    reals v = {fill, fill};
    if (count)
        memcpy(&v, from, sizeof *from);
    return v;
}

WRS_INLINE void store_first(void *to, size_t count, words v)
{
    if (count)
        memcpy(to, &v, sizeof v[0]);
}

WRS_INLINE reals load_floats(const float *from)
{
    return (reals){(double)from[0], (double)from[1]};
}

WRS_INLINE reals load_first_floats(const float *from, size_t count, float fill)
{
    return (reals){(double)(count ? from[0] : fill), (double)fill};
}

WRS_INLINE half_words greatest_halves(half_words a, half_words b)
{
    return a ^ ((a ^ b) & (half_words)(a < b));
}

WRS_INLINE bool any_top_bit(words v)
{
    return (v[0] | v[1]) & WRS_SIGN_BIT;
}

WRS_INLINE uint64_t occupied_bytes(words v)
{
    const uint64_t low_sevens = UINT64_MAX / 0xff * 0x7f, collect = UINT64_C(0x0002040810204081);
    words tops = (((v & low_sevens) + low_sevens) | v) & ~low_sevens;
    return tops[0] * collect >> 56 | tops[1] * collect >> 56 << 8;
}

WRS_INLINE uint64_t byte_bits(words v)
{
#ifdef __SSE2__
    return (uint64_t)_mm_movemask_epi8((__m128i)v);
#else
    if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
        v = (words){__builtin_bswap64(v[0]), __builtin_bswap64(v[1])};
    return occupied_bytes(v & UINT64_MAX / 0xff * 0x80);
#endif
}

WRS_INLINE singles clamp(singles v, float most)
{
    halves positive = (halves)v & (v > 0), above = v > most;
    return (singles)((positive & ~above) | ((halves)((singles){0} + most) & above));
}

WRS_INLINE halves running_sums(halves v)
{
    v += (halves){0, v[0], v[1], v[2]};
    return v + (halves){0, 0, v[0], v[1]};
}

WRS_INLINE void store_shorts(uint16_t *to, halves v)
{
    typedef uint16_t shorts __attribute__((vector_size(sizeof v / 2)));
    shorts narrow = __builtin_convertvector(v, shorts);
    memcpy(to, &narrow, sizeof narrow);
}

WRS_INLINE words load_shorts(const uint16_t *from)
{
    return (words){from[0], from[1]};
}

WRS_INLINE half_words load_shorts_as_halves(const uint16_t *from)
{
    return (half_words){from[0], from[1], from[2], from[3]};
}

WRS_INLINE size_t store_chosen(uint64_t *to, words v, unsigned chosen)
{
    to[0] = v[0];
    to[chosen & 1] = v[1];
    return (chosen & 1) + (chosen >> 1);
}

WRS_INLINE reals shift_in(reals before, reals v)
{
    return (reals){before[1], v[0]};
}

#define EVEN_LANES 0, 2
#define ODD_LANES 1, 3
#define ZIP_LOW_LANES 0, 2
#define ZIP_HIGH_LANES 1, 3
#define LANE_NUMBERS 0, 1
#define HALF_LANE_NUMBERS 0, 1, 2, 3
