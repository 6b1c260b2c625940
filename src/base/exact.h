/* Sums with no rounding: a long accumulator (Kulisch) that spans the whole range of doubles. */
#ifndef WRS_BASE_EXACT_H
#define WRS_BASE_EXACT_H

#include "base/bits.h"

/* Room for 2^64 terms of 53 bits at any of 2098 places, and a word to read past the end. */
#define WRS_EXACT_WORDS 36

struct wrs_exact {
    uint64_t words[WRS_EXACT_WORDS];
};

/* Adds term * 2^place, for a term below 2^63. */
static inline void wrs_exact_add(struct wrs_exact *sum, uint64_t term, unsigned place)
{
    uint64_t *word = sum->words + place / 64, low = term << place % 64;
    uint64_t carry = term >> 1 >> (63 - place % 64);
    carry += (*word += low) < low;
    while (WRS_RARELY((*++word += carry) < carry))
        carry = 1;
}

/* The result must not be negative. */
static inline void wrs_exact_subtract(struct wrs_exact *sum, uint64_t term, unsigned place)
{
    uint64_t *word = sum->words + place / 64, low = term << place % 64;
    uint64_t borrow = (term >> 1 >> (63 - place % 64)) + (*word < low);
    *word -= low;
    while (WRS_RARELY(__builtin_sub_overflow(word[1], borrow, &word[1]))) {
        word++;
        borrow = 1;
    }
}

/* The 64 bits from `place` up. */
static inline uint64_t wrs_exact_window(const struct wrs_exact *sum, unsigned place)
{
    const uint64_t *word = sum->words + place / 64;
    return word[0] >> place % 64 | word[1] << 1 << (63 - place % 64);
}

#endif
