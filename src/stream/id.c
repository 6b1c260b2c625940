/* The id of a name: the integer that it spells, or else its XXH64 hash (Collet 2014) under the seed
 * 0. doc/format.md describes it, and it must not change.
 *
 * Cost: O(length).
 */
#include "base/record.h"
#include "math/hash.h"
#include "random/rng.h"

/* Whether the text is the plain decimal spelling of an integer from -2^63 to 2^64 - 1. */
static bool spells_integer(const unsigned char *text, size_t length, uint64_t *integer)
{
    bool negative = length > 0 && text[0] == '-';
    if (length == negative || (text[negative] == '0' && length > 1))
        return false;
    uint64_t value = 0;
    for (size_t i = negative; i < length; i++) {
        unsigned digit = (unsigned)text[i] - '0';
        if (digit > 9 || __builtin_mul_overflow(value, 10, &value) ||
            __builtin_add_overflow(value, digit, &value))
            return false;
    }
    *integer = negative ? -value : value;
    return !negative || value <= WRS_SIGN_BIT;
}

static uint64_t round_of(uint64_t accumulator, uint64_t lane)
{
    return wrs_rotate(accumulator + lane * WRS_XXH_2, 31) * WRS_XXH_1;
}

/* The state after whole stripes of 32 bytes. */
static uint64_t hash_stripes(const unsigned char *bytes, size_t length)
{
    uint64_t a[4] = {WRS_XXH_1 + WRS_XXH_2, WRS_XXH_2, 0, -WRS_XXH_1};
    for (size_t at = 0; at < length; at += 32) {
        WRS_UNROLL(4)
        for (size_t j = 0; j < 4; j++)
            a[j] = round_of(a[j], wrs_load_word(bytes + at + 8 * j));
    }
    uint64_t h =
        wrs_rotate(a[0], 1) + wrs_rotate(a[1], 7) + wrs_rotate(a[2], 12) + wrs_rotate(a[3], 18);
    for (size_t j = 0; j < 4; j++)
        h = (h ^ round_of(0, a[j])) * WRS_XXH_1 + WRS_XXH_4;
    return h;
}

static uint64_t xxh64(const unsigned char *bytes, size_t length)
{
    size_t at = length - length % 32;
    uint64_t h = (at > 0 ? hash_stripes(bytes, at) : WRS_XXH_5) + length;
    for (; length - at >= 8; at += 8)
        h = wrs_rotate(h ^ round_of(0, wrs_load_word(bytes + at)), 27) * WRS_XXH_1 + WRS_XXH_4;
    if (length - at >= 4) {
        uint64_t half = bytes[at] | (uint64_t)bytes[at + 1] << 8 | (uint64_t)bytes[at + 2] << 16 |
                        (uint64_t)bytes[at + 3] << 24;
        h = wrs_rotate(h ^ half * WRS_XXH_1, 23) * WRS_XXH_2 + WRS_XXH_3;
        at += 4;
    }
    for (; at < length; at++)
        h = wrs_rotate(h ^ bytes[at] * WRS_XXH_5, 11) * WRS_XXH_1;
    h = WRS_XXH_STIR(h, 33, WRS_XXH_2);
    h = WRS_XXH_STIR(h, 29, WRS_XXH_3);
    return h ^ h >> 32;
}

uint64_t wrs_id(const void *text, size_t length)
{
    uint64_t integer;
    length = text ? length : 0;
    return spells_integer(text, length, &integer) ? integer : xxh64(text, length);
}
