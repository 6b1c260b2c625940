/* Kernels for reservoirs: a word for each item, and a first look at whether it can come in. */
#ifndef WRS_KERNELS_STREAMS_H
#define WRS_KERNELS_STREAMS_H

#include "kernels/hash.h"
#include "kernels/screen.h"

/* In one loop the chain of operations is too long for the CPU to overlap many of them. */
static void hashes(uint64_t seed, const uint64_t *ids, uint64_t first_id, size_t count,
                   uint64_t *out)
{
    words next = ((words){LANE_NUMBERS} + first_id) * WRS_XXH_2;
    WRS_UNROLL(2)
    for (size_t i = 0; i < count; i += LANES, next += LANES * WRS_XXH_2) {
        words h = ids ? (words)load_within((const void *)ids, i, count, 0) * WRS_XXH_2 : next;
        h = WRS_XXH_ROUND(h, seed);
        store(out + i, (reals)WRS_XXH_MERGE(h));
    }
    WRS_UNROLL(2)
    for (size_t i = 0; i < count; i += LANES) {
        words h = WRS_XXH_STIR((words)load(out + i), 33, WRS_XXH_2);
        h = WRS_XXH_STIR(h, 29, WRS_XXH_3);
        store(out + i, (reals)(h ^ h >> 32));
    }
}

static void salt(uint64_t *random, size_t count, uint64_t with)
{
    for (size_t i = 0; i < count; i += LANES) {
        words word = (words)load(random + i) ^ with;
        WRS_MIX(word);
        store(random + i, (reals)word);
    }
}

WRS_INLINE uint64_t promising_in_block(const double *weights, const uint64_t *random, size_t count,
                                       double unit)
{
    uint64_t bits = 0;
    UNROLLED
    for (size_t i = 0; i < WRS_BLOCK; i += LANES) {
        if (i >= count)
            break;
        reals uniform = (reals)((words)load(random + i) >> 12 | WRS_ONE_BITS) - 1;
        bits |= (uint64_t)less_bits(uniform * unit, load_within(weights, i, count, 0)) << i;
    }
    return count < WRS_BLOCK ? bits & ((UINT64_C(1) << count) - 1) : bits;
}

static size_t promising(const double *weights, const uint64_t *random, size_t count, double unit,
                        uint16_t *list)
{
    uint64_t blocks[WRS_TILE / WRS_BLOCK];
    clear_blocks(blocks);
    size_t i = 0;
    for (; i + WRS_BLOCK <= count; i += WRS_BLOCK)
        blocks[i / WRS_BLOCK] = promising_in_block(weights + i, random + i, WRS_BLOCK, unit);
    if (i < count)
        blocks[i / WRS_BLOCK] = promising_in_block(weights + i, random + i, count - i, unit);
    return list_bits(blocks, wrs_divide_up(count, WRS_BLOCK), 0, list);
}

#endif
