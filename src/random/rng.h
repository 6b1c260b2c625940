/* A generator, as the rest of the library sees it. */
#ifndef WRS_RANDOM_RNG_H
#define WRS_RANDOM_RNG_H

#include "kernels/kernels.h"
#include "math/logarithm.h"

/* A source whose values are uniform from min to max. */
struct wrs_range_source {
    uint64_t (*next)(void *state);
    void *state;
    uint64_t min, max;
};

struct wrs_rng {
    uint64_t state[4];             /* for single words */
    uint64_t (*next)(void *state); /* a wrapped source, or NULL for the built-in generator */
    void *source;
    struct wrs_lanes lanes; /* for words in bulk */
    gsl_rng view;           /* GSL copies everything before it */
    struct wrs_range_source range;
};

/* Makes *rng a built-in generator. */
void wrs_rng_seed(wrs_rng *rng, uint64_t seed, uint64_t stream);

static inline uint64_t wrs_rotate(uint64_t x, int by)
{
    return x << by | x >> (64 - by);
}

WRS_INLINE uint64_t wrs_word(wrs_rng *rng)
{
    if (WRS_RARELY(rng->next))
        return rng->next(rng->source);
    uint64_t s0 = rng->state[0], s1 = rng->state[1], s2 = rng->state[2] ^ s0, s3 = rng->state[3];
    rng->state[0] = s0 ^ s3 ^ s1;
    rng->state[1] = s1 ^ s2;
    rng->state[2] = s2 ^ s1 << 17;
    rng->state[3] = wrs_rotate(s3 ^ s1, 45);
    return wrs_rotate(s0 + s3, 23) + s0;
}

void wrs_words(wrs_rng *rng, uint64_t *words, size_t count);

/* The first `count` bytes of some words, lowest first on every platform. */
static inline const uint8_t *wrs_bytes_of(uint64_t *words, size_t count)
{
    for (size_t i = 0; __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ && i < wrs_divide_up(count, 8); i++)
        words[i] = __builtin_bswap64(words[i]);
    return (const uint8_t *)words;
}

/* In [0, 1). */
WRS_INLINE double wrs_uniform_of(uint64_t word)
{
    return (double)(int64_t)(word >> 11) * 0x1p-53;
}

WRS_INLINE double wrs_uniform(wrs_rng *rng)
{
    return wrs_uniform_of(wrs_word(rng));
}

static inline double wrs_exponential(wrs_rng *rng)
{
    return wrs_exponential_of(wrs_word(rng));
}

/* Whether a word, multiplied by n, left a low half that would make the high half biased
 * (Lemire 2019). The division is almost never reached. */
WRS_INLINE bool wrs_biased(uint64_t low, uint64_t n)
{
    return WRS_RARELY(low < n) && low < -n % n;
}

uint64_t wrs_below_again(wrs_rng *rng, uint64_t n);

/* Uniform in 0..n-1, starting from a word already drawn. */
WRS_INLINE uint64_t wrs_below_from(wrs_rng *rng, uint64_t n, uint64_t word)
{
    uint64_t low, high = wrs_multiply(word, n, &low);
    return wrs_biased(low, n) ? wrs_below_again(rng, n) : high;
}

WRS_INLINE uint64_t wrs_below(wrs_rng *rng, uint64_t n)
{
    return wrs_below_from(rng, n, wrs_word(rng));
}

/* Fills `out` with independent uniforms in 0..n-1. */
void wrs_below_many(wrs_rng *rng, uint64_t n, uint64_t *out, size_t count);

#endif
