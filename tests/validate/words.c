/* Writes random words to standard output without end, for dieharder: words lanes|seeds|streams.
 * The last two interleave 64 generators whose seeds, or streams, are 0 to 63. */
#include "random/rng.h"

#include <stdio.h>

#define NEIGHBOURS 64

int main(int argc, char **argv)
{
    static wrs_rng generators[NEIGHBOURS];
    static uint64_t words[NEIGHBOURS * 128];
    const size_t count = sizeof words / sizeof *words;
    if (argc != 2)
        return 1;
    bool lanes = strcmp(argv[1], "lanes") == 0, seeds = strcmp(argv[1], "seeds") == 0;
    for (uint64_t i = 0; i < NEIGHBOURS; i++)
        wrs_rng_seed(&generators[i], seeds ? i : 0, seeds ? 0 : i);
    do {
        if (lanes)
            wrs_words(generators, words, count);
        for (size_t i = 0; !lanes && i < count; i++)
            words[i] = wrs_word(&generators[i % NEIGHBOURS]);
    } while (fwrite(words, sizeof words, 1, stdout) == 1);
    return 0;
}
