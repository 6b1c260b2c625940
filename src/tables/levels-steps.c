/* The rare turns of a draw from levels. */
#include "tables/levels-steps.h"

/* Compares random bits with those of x until they differ. */
bool wrs_within_remainder(wrs_rng *rng, uint64_t x, int bits)
{
    for (; bits > 0; bits -= 64) {
        uint64_t word = wrs_word(rng), own = bits >= 128  ? 0
                                             : bits >= 64 ? x >> (bits - 64)
                                                          : x << (64 - bits);
        if (word != own)
            return word < own;
    }
    return false;
}

const struct wrs_level *wrs_walk_levels(wrs_rng *rng, const wrs_levels *levels, unsigned first,
                                        uint64_t point)
{
    uint64_t wanted = UINT64_MAX << first % 64;
    for (unsigned word = first / 64; word < WRS_LEVEL_WORDS; word++, wanted = UINT64_MAX) {
        for (uint64_t bits = levels->occupied[word] & wanted; bits; bits &= bits - 1) {
            unsigned depth = 64 * word + (unsigned)__builtin_ctzll(bits), shift = depth - first + 1;
            const struct wrs_level *level = wrs_level_at(levels, depth);
            uint64_t units = shift < 64 ? level->sum >> shift : 0;
            if (point <= units)
                return point < units || wrs_within_remainder(rng, level->sum, (int)shift) ? level
                                                                                          : NULL;
            point -= units + 1;
        }
    }
    return NULL;
}
