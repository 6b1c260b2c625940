/* Generators have ranges of every size, and some have weak low bits. So a word is made of equal
 * parts, each the top of one value; values beyond the last whole multiple are refused. The final
 * bijection keeps uniform words uniform, and spreads a weak bit over the whole word. */
#include "random/range.h"

/* A value is refused less than half the time, so only a generator stuck outside its range
 * gets this far. */
#define MOST_TRIES 128

uint64_t wrs_word_from_range(void *source)
{
    const struct wrs_range_source *range = source;
    uint64_t span = range->max - range->min;
    if (span == UINT64_MAX)
        return range->next(range->state);
    int usable = wrs_top_bit(span + 1), parts = (64 + usable - 1) / usable;
    int bits = (64 + parts - 1) / parts;
    uint64_t divisor = (span + 1) >> bits, word = 0;
    for (int i = 0; i < parts; i++) {
        uint64_t part;
        int tries = 0;
        do
            part = (range->next(range->state) - range->min) / divisor;
        while (part >> bits && ++tries < MOST_TRIES);
        word = word << bits ^ part;
    }
    return wrs_mix(word);
}
