/* XXH64 (Collet 2014) of one word, taken as its eight bytes, lowest first. A keyed reservoir's keys
 * come from it, so it is part of the saved format. The steps serve for words or vectors. */
#ifndef WRS_MATH_HASH_H
#define WRS_MATH_HASH_H

#include "base/bits.h"

#define WRS_XXH_1 UINT64_C(0x9e3779b185ebca87)
#define WRS_XXH_2 UINT64_C(0xc2b2ae3d27d4eb4f)
#define WRS_XXH_3 UINT64_C(0x165667b19e3779f9)
#define WRS_XXH_4 UINT64_C(0x85ebca77c2b2ae63)
#define WRS_XXH_5 UINT64_C(0x27d4eb2f165667c5)

/* In this order, on the word times WRS_XXH_2. */
#define WRS_XXH_ROUND(h, seed) (((h) << 31 | (h) >> 33) * WRS_XXH_1 ^ ((seed) + WRS_XXH_5 + 8))
#define WRS_XXH_MERGE(h) (((h) << 27 | (h) >> 37) * WRS_XXH_1 + WRS_XXH_4)
#define WRS_XXH_STIR(h, shift, factor) (((h) ^ (h) >> (shift)) * (factor))

static inline uint64_t wrs_hash(uint64_t word, uint64_t seed)
{
    uint64_t h = WRS_XXH_ROUND(word * WRS_XXH_2, seed);
    h = WRS_XXH_MERGE(h);
    h = WRS_XXH_STIR(h, 33, WRS_XXH_2);
    h = WRS_XXH_STIR(h, 29, WRS_XXH_3);
    return h ^ h >> 32;
}

#endif
