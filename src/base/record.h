/* The envelope of saved state: a magic word, a version, little-endian words and a checksum.
 * doc/format.md describes it. */
#ifndef WRS_BASE_RECORD_H
#define WRS_BASE_RECORD_H

#include "base/bits.h"

#define WRS_RECORD_VERSION 1
#define WRS_MAGIC_RNG "WRS-RNG"
#define WRS_MAGIC_RESERVOIR "WRS-RES"
#define WRS_MAGIC_KEYED "WRS-KEY"
#define WRS_MAGIC_UNIFORM "WRS-UNI"

#define WRS_WORD_BYTES ((size_t)8)
#define WRS_RECORD_HEAD (2 * WRS_WORD_BYTES)

/* The words of a saved reservoir. A key and an id follow for each slot in use. A keyed one has its
 * seed and a zero in place of the jump. */
enum {
    WRS_SAVED_K,
    WRS_SAVED_SIZE,
    WRS_SAVED_JUMP,
    WRS_SAVED_SEED = WRS_SAVED_JUMP,
    WRS_SAVED_JUMP_ERROR,
    WRS_SAVED_SLOTS
};

/* Those of one that has a tally in place of keys, after k. An id follows for each slot in use. */
enum {
    WRS_SAVED_SEEN = WRS_SAVED_K + 1,
    WRS_SAVED_SKIP,
    WRS_SAVED_STRIDE_BITS,
    WRS_SAVED_KEY_SEED,
    WRS_SAVED_IDS
};

static inline uint64_t wrs_load_word(const unsigned char *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

static inline void wrs_store_word(unsigned char *bytes, uint64_t word)
{
    for (size_t i = 0; i < WRS_WORD_BYTES; i++)
        bytes[i] = (unsigned char)(word >> 8 * i);
}

static inline size_t wrs_record_bytes(size_t words)
{
    return WRS_RECORD_HEAD + (words + 1) * WRS_WORD_BYTES;
}

static inline uint64_t wrs_record_get(const void *record, size_t word)
{
    return wrs_load_word((const unsigned char *)record + WRS_RECORD_HEAD + word * WRS_WORD_BYTES);
}

static inline void wrs_record_put(void *record, size_t word, uint64_t value)
{
    wrs_store_word((unsigned char *)record + WRS_RECORD_HEAD + word * WRS_WORD_BYTES, value);
}

/* Each step is a bijection, so damage within one word always shows. */
static inline uint64_t wrs_record_checksum(const unsigned char *record, size_t words)
{
    uint64_t sum = 0;
    for (size_t at = 0; at < WRS_RECORD_HEAD + words * WRS_WORD_BYTES; at += WRS_WORD_BYTES)
        sum = wrs_mix((sum + WRS_GOLDEN) ^ wrs_load_word(record + at));
    return sum;
}

/* Puts the envelope around `words` words that are already in place. */
static inline void wrs_record_seal(void *record, const char *magic, size_t words)
{
    memcpy(record, magic, WRS_WORD_BYTES);
    wrs_store_word((unsigned char *)record + WRS_WORD_BYTES, WRS_RECORD_VERSION);
    wrs_record_put(record, words, wrs_record_checksum(record, words));
}

static inline bool wrs_record_is(const void *record, size_t length, const char *magic)
{
    return length >= WRS_WORD_BYTES && memcmp(record, magic, WRS_WORD_BYTES) == 0;
}

/* Returns how many words a sound record holds, or 0. */
static inline size_t wrs_record_open(const void *record, size_t length, const char *magic)
{
    if (length < wrs_record_bytes(0) || length % WRS_WORD_BYTES != 0)
        return 0;
    size_t words = (length - wrs_record_bytes(0)) / WRS_WORD_BYTES;
    bool sound =
        wrs_record_is(record, length, magic) &&
        wrs_load_word((const unsigned char *)record + WRS_WORD_BYTES) == WRS_RECORD_VERSION &&
        wrs_record_get(record, words) == wrs_record_checksum(record, words);
    return sound ? words : 0;
}

#endif
