/* A pseudo-random permutation that needs no memory: a Feistel network on the digits of a place,
 * with cycle walking for the few results that are n or more (Black and Rogaway 2002). Its rounds
 * add, where most Feistel networks take exclusive ors, so that odd permutations come too. On few
 * items such a network is far from uniform, so up to 256 are simply shuffled.
 *
 * doc/format.md describes it, and it must not change.
 *
 * Cost: 8 to 14 hashes for a place.
 */
#include "base/bits.h"

#include <wrs.h>

#define MOST_SHUFFLED 256
#define MOST_ROUNDS 14
/* Places that go through the rounds together, so that none waits for its own multiplications. */
#define TOGETHER 4

/* A place is high * 2^low_bits + low, with high below `highs`. */
struct network {
    int low_bits, rounds;
    uint64_t highs, keys[MOST_ROUNDS];
};

/* Output j of SplitMix64, seeded from the seed and n. */
static uint64_t word_at(uint64_t seed, uint64_t n, uint64_t j)
{
    return wrs_mix(wrs_mix(wrs_mix(seed + WRS_GOLDEN) ^ n) + (j + 1) * WRS_GOLDEN);
}

static struct network network_for(uint64_t seed, uint64_t n)
{
    int bits = wrs_bit_length(n - 1) / 2;
    /* Two places that share a digit keep their difference too often, by about 2^-bits for each
     * pair of rounds after the first. That is to be about 2^-24 at most. There are at least 8
     * rounds: with 6, a dozen whole permutations show the excess, however large n is. */
    struct network network = {
        bits, 2 + 2 * (bits >= 8 ? 3 : (24 + bits - 1) / bits), ((n - 1) >> bits) + 1, {0}};
    for (int j = 0; j < network.rounds; j++)
        network.keys[j] = word_at(seed, n, (uint64_t)j);
    return network;
}

WRS_INLINE void encipher(const struct network *network, uint64_t *places, size_t count)
{
    uint64_t high[TOGETHER], low[TOGETHER], unused;
    uint64_t low_mask = (UINT64_C(1) << network->low_bits) - 1, highs = network->highs;
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i++) {
        high[i] = places[i] >> network->low_bits;
        low[i] = places[i] & low_mask;
    }
    for (const uint64_t *key = network->keys; key < network->keys + network->rounds; key += 2) {
        WRS_UNROLL(4)
        for (size_t i = 0; i < count; i++)
            low[i] = (low[i] + wrs_mix(high[i] + key[0])) & low_mask;
        WRS_UNROLL(4)
        for (size_t i = 0; i < count; i++) {
            uint64_t sum = high[i] + wrs_multiply(wrs_mix(low[i] + key[1]), highs, &unused);
            high[i] = sum - highs < sum ? sum - highs : sum;
        }
    }
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i++)
        places[i] = high[i] << network->low_bits | low[i];
}

static void permute_many(uint64_t seed, uint64_t n, uint64_t first, size_t count, uint64_t *out)
{
    const struct network network = network_for(seed, n);
    size_t i = 0;
    for (; count - i >= TOGETHER; i += TOGETHER) {
        for (size_t j = i; j < i + TOGETHER; j++)
            out[j] = first + j;
        encipher(&network, out + i, TOGETHER);
    }
    for (; i < count; i++) {
        out[i] = first + i;
        encipher(&network, out + i, 1);
    }
    for (i = 0; i < count; i++)
        while (WRS_RARELY(out[i] >= n))
            encipher(&network, out + i, 1);
}

/* The Fisher-Yates shuffle, from the front, as far as the places that are wanted. */
static void permute_few(uint64_t seed, size_t n, size_t first, size_t count, uint64_t *out)
{
    uint8_t items[MOST_SHUFFLED];
    for (size_t i = 0; i < n; i++)
        items[i] = (uint8_t)i;
    for (size_t i = 0; i < first + count; i++) {
        uint64_t unused;
        size_t partner = i + (size_t)wrs_multiply(word_at(seed, n, i), n - i, &unused);
        if (i >= first)
            out[i - first] = items[partner];
        items[partner] = items[i];
    }
}

wrs_status wrs_permute(uint64_t seed, uint64_t n, uint64_t first, size_t count, uint64_t *out)
{
    if (first > n || count > n - first || (!out && count))
        return WRS_EINVAL;
    if (n <= MOST_SHUFFLED)
        permute_few(seed, (size_t)n, (size_t)first, count, out);
    else
        permute_many(seed, n, first, count, out);
    return WRS_OK;
}
