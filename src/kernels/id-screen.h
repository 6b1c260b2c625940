/* The screen for keyed samples: hashes each item's id, and sees whether its key can be small
 * enough. */
#ifndef WRS_KERNELS_ID_SCREEN_H
#define WRS_KERNELS_ID_SCREEN_H

#include "kernels/screen.h"
#include "math/hash.h"

/* The first half of each hash. In one loop with the second, the chain of operations is too long for
 * the CPU to overlap many of them. */
WRS_INLINE void start_hashes(uint64_t seed, const uint64_t *ids, uint64_t first_id, size_t count,
                             uint64_t *out)
{
    words next = ((words){LANE_NUMBERS} + first_id) * WRS_XXH_2;
    WRS_UNROLL(2)
    for (size_t i = 0; i < count; i += LANES, next += LANES * WRS_XXH_2) {
        words h = ids ? (words)load_within((const void *)ids, i, count, 0) * WRS_XXH_2 : next;
        h = WRS_XXH_ROUND(h, seed);
        store(out + i, (reals)WRS_XXH_MERGE(h));
    }
}

/* The upper 32 bits are the hash's. */
WRS_INLINE words nearly_finish(const uint64_t *started)
{
    words h = WRS_XXH_STIR((words)load(started), 33, WRS_XXH_2);
    return WRS_XXH_STIR(h, 29, WRS_XXH_3);
}

WRS_INLINE uint64_t screen_ids_in_block(const double *weights, const uint64_t *started,
                                        size_t count, double unit, words *suspect)
{
    uint64_t bits = 0;
    prefetch_values(weights, false);
    WRS_UNROLL(4)
    for (size_t i = 0; i < count; i += LANES) {
        reals w = load_within(weights, i, count, 0);
        reals uniform = (reals)(nearly_finish(started + i) >> 32 << 20 | WRS_ONE_BITS) - 1;
        *suspect |= suspect_bits(w);
        bits |= (uint64_t)less_bits(uniform * unit, w) << i;
    }
    return bits;
}

static bool screen_ids(uint64_t seed, const uint64_t *ids, uint64_t first_id, const double *weights,
                       size_t count, double unit, uint16_t *list, size_t *found)
{
    uint64_t blocks[WRS_TILE / WRS_BLOCK], started[WRS_TILE];
    words suspect = {0};
    clear_blocks(blocks);
    if (ids)
        start_hashes(seed, ids, 0, count, started);
    else
        start_hashes(seed, NULL, first_id, count, started);
    size_t i = 0;
    for (; i + WRS_BLOCK <= count; i += WRS_BLOCK)
        blocks[i / WRS_BLOCK] =
            screen_ids_in_block(weights + i, started + i, WRS_BLOCK, unit, &suspect);
    if (i < count)
        blocks[i / WRS_BLOCK] =
            screen_ids_in_block(weights + i, started + i, count - i, unit, &suspect);
    *found = list_bits(blocks, wrs_divide_up(count, WRS_BLOCK), 0, list);
    return are_valid(suspect, weights, count);
}

#endif
