/* The built-in generator: xoshiro256++ (Blackman and Vigna 2021), seeded by SplitMix64.
 * One copy gives single words, and eight more run in vector lanes for words in bulk. */
#include "random/rng.h"

/* Word i of the state is output i of SplitMix64, with its counter moved by a hash of the stream
 * and i. Stream 0 moves nothing, which is the authors' own seeding; and since every word has
 * its own hash, no other seed and stream can undo the move for a whole state. */
static uint64_t seed_word(uint64_t seed, uint64_t stream, uint64_t i)
{
    return wrs_mix(seed + (i + 1) * WRS_GOLDEN + wrs_mix(wrs_mix(stream) * (2 * i + 1)));
}

/* Seeds that differ by a multiple of WRS_GOLDEN walk the same SplitMix64 sequence, and would share
 * whole lanes. So the lanes are seeded from two of its outputs, which no simple rule relates. */
void wrs_rng_seed(wrs_rng *rng, uint64_t seed, uint64_t stream)
{
    rng->next = NULL;
    rng->source = NULL;
    for (size_t j = 0; j < 4; j++)
        rng->state[j] = seed_word(seed, stream, j);
    for (size_t j = 0; j < 4; j++)
        for (size_t lane = 0; lane < WRS_STRIP; lane++)
            rng->lanes.state[j][lane] = seed_word(rng->state[0], rng->state[1], 4 * lane + j);
}

uint64_t wrs_rng_u64(wrs_rng *rng)
{
    return wrs_word(rng);
}

double wrs_rng_uniform(wrs_rng *rng)
{
    return wrs_uniform(rng);
}

uint64_t wrs_rng_below(wrs_rng *rng, uint64_t n)
{
    return n ? wrs_below(rng, n) : 0;
}

void wrs_words(wrs_rng *rng, uint64_t *words, size_t count)
{
    if (!rng->next) {
        wrs_kernels()->random_words(&rng->lanes, words, count);
        return;
    }
    for (size_t i = 0; i < count; i++)
        words[i] = rng->next(rng->source);
}

/* Out of line, to keep the common path short. */
WRS_NOINLINE uint64_t wrs_below_again(wrs_rng *rng, uint64_t n)
{
    uint64_t low, high;
    do
        high = wrs_multiply(wrs_word(rng), n, &low);
    while (wrs_biased(low, n));
    return high;
}

void wrs_below_many(wrs_rng *rng, uint64_t n, uint64_t *out, size_t count)
{
    wrs_words(rng, out, count);
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i++)
        out[i] = wrs_below_from(rng, n, out[i]);
}
