/* The vocabulary of vector.h for AVX2. */
#include <immintrin.h>

WRS_INLINE reals least(reals a, reals b)
{
    return _mm256_min_pd(a, b);
}

WRS_INLINE reals greatest(reals a, reals b)
{
    return _mm256_max_pd(a, b);
}

WRS_INLINE singles greatest_singles(singles a, singles b)
{
    return _mm256_max_ps(a, b);
}

WRS_INLINE words products_of_halves(words a, words b)
{
    return (words)_mm256_mul_epu32((__m256i)a, (__m256i)b);
}

WRS_INLINE reals roots(reals v)
{
    return _mm256_sqrt_pd(v);
}

WRS_INLINE unsigned less_bits(reals a, reals b)
{
    return (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
}

WRS_INLINE reals if_less(reals a, reals b, reals then, reals otherwise)
{
    return _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd(a, b, _CMP_LT_OQ));
}

WRS_INLINE __m256i first_lanes(size_t count)
{
    return _mm256_cmpgt_epi64(_mm256_set1_epi64x((long long)count), _mm256_setr_epi64x(0, 1, 2, 3));
}

WRS_INLINE reals load_first(const double *from, size_t count, double fill)
{
    __m256i mask = first_lanes(count);
    return _mm256_blendv_pd(_mm256_set1_pd(fill), _mm256_maskload_pd(from, mask), (__m256d)mask);
}

/* AMD takes forty operations for a masked store. A lane too many lands on the first, and is
 * covered. */
WRS_INLINE void store_first(void *to, size_t count, words v)
{
    uint64_t lanes[] = {v[0], v[1], v[2]};
    WRS_UNROLL(3)
    for (size_t lane = 3; lane-- > 0;)
        memcpy((char *)to + (lane < count ? lane : 0) * sizeof *lanes, &lanes[lane], sizeof *lanes);
}

WRS_INLINE reals load_floats(const float *from)
{
    return _mm256_cvtps_pd(_mm_loadu_ps(from));
}

WRS_INLINE reals load_first_floats(const float *from, size_t count, float fill)
{
    __m128i mask = _mm_cmpgt_epi32(_mm_set1_epi32((int)count), _mm_setr_epi32(0, 1, 2, 3));
    return _mm256_cvtps_pd(
        _mm_blendv_ps(_mm_set1_ps(fill), _mm_maskload_ps(from, mask), (__m128)mask));
}

WRS_INLINE singles load_bytes(const uint8_t *from)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_loadu_si64(from)));
}

WRS_INLINE halves high_halves(reals a, reals b)
{
    return (halves)_mm256_permute4x64_pd((__m256d)_mm256_shuffle_ps((__m256)a, (__m256)b, 0xdd),
                                         0xd8);
}

WRS_INLINE half_words greatest_halves(half_words a, half_words b)
{
    return (half_words)_mm256_max_epu32((__m256i)a, (__m256i)b);
}

WRS_INLINE unsigned less_half_bits(halves a, halves b)
{
    return (unsigned)_mm256_movemask_ps((__m256)(a < b));
}

WRS_INLINE bool any_top_bit(words v)
{
    return _mm256_movemask_pd((__m256d)v) != 0;
}

WRS_INLINE uint64_t occupied_bytes(words v)
{
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8((__m256i)v, (__m256i){0}));
}

WRS_INLINE uint64_t byte_bits(words v)
{
    return (uint32_t)_mm256_movemask_epi8((__m256i)v);
}

WRS_INLINE singles clamp(singles v, float most)
{
    return _mm256_min_ps(_mm256_max_ps(v, _mm256_setzero_ps()), _mm256_set1_ps(most));
}

WRS_INLINE halves running_sums(halves v)
{
    v += (halves)((words)v << 32);
    v += (halves)_mm256_blend_epi32(_mm256_shuffle_epi32((__m256i)v, 0x55), (__m256i){0}, 0x33);
    __m256i last = _mm256_shuffle_epi32((__m256i)v, 0xff);
    return v + (halves)_mm256_permute2x128_si256(last, last, 0x08);
}

WRS_INLINE void store_shorts(uint16_t *to, halves v)
{
    _mm_storeu_si128((void *)to, _mm_packs_epi32(_mm256_castsi256_si128((__m256i)v),
                                                 _mm256_extracti128_si256((__m256i)v, 1)));
}

WRS_INLINE words load_shorts(const uint16_t *from)
{
    return (words)_mm256_cvtepu16_epi64(_mm_loadu_si64(from));
}

WRS_INLINE half_words load_shorts_as_halves(const uint16_t *from)
{
    return (half_words)_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from));
}

WRS_INLINE size_t store_chosen(uint64_t *to, words v, unsigned chosen)
{
    /* For each choice, the chosen lanes, as the numbers of their two halves. */
    static const halves orders[16] = {{0},
                                      {0, 1},
                                      {2, 3},
                                      {0, 1, 2, 3},
                                      {4, 5},
                                      {0, 1, 4, 5},
                                      {2, 3, 4, 5},
                                      {0, 1, 2, 3, 4, 5},
                                      {6, 7},
                                      {0, 1, 6, 7},
                                      {2, 3, 6, 7},
                                      {0, 1, 2, 3, 6, 7},
                                      {4, 5, 6, 7},
                                      {0, 1, 4, 5, 6, 7},
                                      {2, 3, 4, 5, 6, 7},
                                      {0, 1, 2, 3, 4, 5, 6, 7}};
    _mm256_storeu_si256((void *)to,
                        _mm256_permutevar8x32_epi32((__m256i)v, (__m256i)orders[chosen]));
    return (size_t)__builtin_popcount(chosen);
}

WRS_INLINE reals shift_in(reals before, reals v)
{
    return _mm256_shuffle_pd(_mm256_permute2f128_pd(before, v, 0x21), v, 5);
}

/* With four lanes this is a transposition, which takes a third of the general shuffles. */
WRS_INLINE void to_quarters(reals v[4])
{
    reals a = _mm256_unpacklo_pd(v[0], v[1]), b = _mm256_unpackhi_pd(v[0], v[1]);
    reals c = _mm256_unpacklo_pd(v[2], v[3]), d = _mm256_unpackhi_pd(v[2], v[3]);
    v[0] = _mm256_permute2f128_pd(a, c, 0x20);
    v[1] = _mm256_permute2f128_pd(b, d, 0x20);
    v[2] = _mm256_permute2f128_pd(a, c, 0x31);
    v[3] = _mm256_permute2f128_pd(b, d, 0x31);
}
#define from_quarters to_quarters
#define HAS_QUARTERS

#define EVEN_LANES 0, 2, 4, 6
#define ODD_LANES 1, 3, 5, 7
#define LANE_NUMBERS 0, 1, 2, 3
#define HALF_LANE_NUMBERS 0, 1, 2, 3, 4, 5, 6, 7
