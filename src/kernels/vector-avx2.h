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

WRS_INLINE void store_first(void *to, size_t count, words v)
{
    _mm256_maskstore_epi64(to, first_lanes(count), (__m256i)v);
}

WRS_INLINE reals load_floats(const float *from)
{
    return _mm256_cvtps_pd(_mm_loadu_ps(from));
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

WRS_INLINE unsigned less_half_bits(halves a, halves b)
{
    return (unsigned)_mm256_movemask_ps((__m256)(a < b));
}

WRS_INLINE words load_shorts(const uint16_t *from)
{
    return (words)_mm256_cvtepu16_epi64(_mm_loadu_si64(from));
}

WRS_INLINE size_t store_chosen(uint64_t *to, words v, unsigned chosen)
{
    /* For each choice, the numbers of the 32-bit halves of the chosen lanes, lowest byte first. */
    static const uint64_t orders[16] = {
        0,          0x0100,         0x0302,         0x03020100,        0x0504,     0x05040100,
        0x05040302, 0x050403020100, 0x0706,         0x07060100,        0x07060302, 0x070603020100,
        0x07060504, 0x070605040100, 0x070605040302, 0x0706050403020100};
    __m256i order = _mm256_cvtepu8_epi32(_mm_loadu_si64(&orders[chosen]));
    _mm256_storeu_si256((void *)to, _mm256_permutevar8x32_epi32((__m256i)v, order));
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
