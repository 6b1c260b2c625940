/* The vocabulary of vector.h for AVX-512 (F, DQ, VL and BW). */
#include <immintrin.h>

WRS_INLINE reals least(reals a, reals b)
{
    return _mm512_min_pd(a, b);
}

WRS_INLINE reals greatest(reals a, reals b)
{
    return _mm512_max_pd(a, b);
}

WRS_INLINE singles greatest_singles(singles a, singles b)
{
    return _mm512_max_ps(a, b);
}

WRS_INLINE words products_of_halves(words a, words b)
{
    return (words)_mm512_mul_epu32((__m512i)a, (__m512i)b);
}

WRS_INLINE reals roots(reals v)
{
    return _mm512_sqrt_pd(v);
}

WRS_INLINE unsigned less_bits(reals a, reals b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

WRS_INLINE reals if_less(reals a, reals b, reals then, reals otherwise)
{
    return _mm512_mask_blend_pd((__mmask8)less_bits(a, b), otherwise, then);
}

WRS_INLINE reals load_first(const double *from, size_t count, double fill)
{
    return _mm512_mask_loadu_pd(_mm512_set1_pd(fill), (__mmask8)((1u << count) - 1), from);
}

WRS_INLINE void store_first(void *to, size_t count, words v)
{
    _mm512_mask_storeu_epi64(to, (__mmask8)((1u << count) - 1), (__m512i)v);
}

WRS_INLINE reals load_floats(const float *from)
{
    return _mm512_cvtps_pd(_mm256_loadu_ps(from));
}

WRS_INLINE reals load_first_floats(const float *from, size_t count, float fill)
{
    return _mm512_cvtps_pd(
        _mm256_mask_loadu_ps(_mm256_set1_ps(fill), (__mmask8)((1u << count) - 1), from));
}

WRS_INLINE singles load_bytes(const uint8_t *from)
{
    return _mm512_cvtepi32_ps(_mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)from)));
}

WRS_INLINE halves high_halves(reals a, reals b)
{
    halves odd = {1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31};
    return (halves)_mm512_permutex2var_epi32((__m512i)a, (__m512i)odd, (__m512i)b);
}

WRS_INLINE half_words greatest_halves(half_words a, half_words b)
{
    return (half_words)_mm512_max_epu32((__m512i)a, (__m512i)b);
}

WRS_INLINE unsigned less_half_bits(halves a, halves b)
{
    return _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
}

WRS_INLINE bool any_top_bit(words v)
{
    return _mm512_movepi64_mask((__m512i)v) != 0;
}

WRS_INLINE uint64_t occupied_bytes(words v)
{
    return _mm512_test_epi8_mask((__m512i)v, (__m512i)v);
}

WRS_INLINE singles clamp(singles v, float most)
{
    return _mm512_min_ps(_mm512_max_ps(v, _mm512_setzero_ps()), _mm512_set1_ps(most));
}

WRS_INLINE halves running_sums(halves v)
{
    v += (halves)_mm512_alignr_epi32((__m512i)v, (__m512i){0}, 15);
    v += (halves)_mm512_alignr_epi32((__m512i)v, (__m512i){0}, 14);
    v += (halves)_mm512_alignr_epi32((__m512i)v, (__m512i){0}, 12);
    return v + (halves)_mm512_alignr_epi32((__m512i)v, (__m512i){0}, 8);
}

WRS_INLINE void store_shorts(uint16_t *to, halves v)
{
    _mm256_storeu_si256((void *)to, _mm512_cvtepi32_epi16((__m512i)v));
}

WRS_INLINE words load_shorts(const uint16_t *from)
{
    return (words)_mm512_cvtepu16_epi64(_mm_loadu_si128((const void *)from));
}

WRS_INLINE half_words load_shorts_as_halves(const uint16_t *from)
{
    return (half_words)_mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)from));
}

WRS_INLINE size_t store_chosen(uint64_t *to, words v, unsigned chosen)
{
    /* Compressing in a register is far faster on AMD than compressing to memory. */
    _mm512_storeu_si512(to, _mm512_maskz_compress_epi64((__mmask8)chosen, (__m512i)v));
    return (size_t)__builtin_popcount(chosen);
}

WRS_INLINE reals shift_in(reals before, reals v)
{
    return (reals)_mm512_alignr_epi64((__m512i)v, (__m512i)before, 7);
}

#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#define ZIP_LOW_LANES 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH_LANES 4, 12, 5, 13, 6, 14, 7, 15
#define LANE_NUMBERS 0, 1, 2, 3, 4, 5, 6, 7
#define HALF_LANE_NUMBERS 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
