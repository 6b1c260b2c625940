/* GSL's generators as sources of 64-bit words, and ours as a gsl_rng. */
#include "random/gsl.h"

#include <limits.h>

/* A value is refused less than half the time, so only a generator stuck outside its range
 * gets this far. */
#define MOST_TRIES 128

/* GSL's generators have ranges of every size, and some have weak low bits. So a word is made
 * of equal pieces, each the top of one value; values beyond the last whole multiple are refused.
 * The final bijection keeps uniform words uniform, and spreads a weak bit over the whole word. */
uint64_t wrs_word_from_gsl(void *state)
{
    const gsl_rng *source = state;
    uint64_t least = gsl_rng_min(source), span = gsl_rng_max(source) - least;
    if (span == UINT64_MAX)
        return gsl_rng_get(source);
    int usable = wrs_top_bit(span + 1), pieces = (64 + usable - 1) / usable;
    int bits = (64 + pieces - 1) / pieces;
    uint64_t divisor = (span + 1) >> bits, word = 0;
    for (int i = 0; i < pieces; i++) {
        uint64_t piece;
        int tries = 0;
        do
            piece = (gsl_rng_get(source) - least) / divisor;
        while (piece >> bits && ++tries < MOST_TRIES);
        word = word << bits ^ piece;
    }
    return wrs_mix(word);
}

static void view_set(void *state, unsigned long seed)
{
    wrs_rng *rng = state;
    if (rng->next == wrs_word_from_gsl)
        gsl_rng_set(rng->source, seed);
    else if (!rng->next)
        wrs_rng_seed(rng, seed, 0);
}

static unsigned long view_get(void *rng)
{
    return (unsigned long)wrs_word(rng);
}

static double view_get_double(void *rng)
{
    return wrs_uniform(rng);
}

const gsl_rng_type wrs_gsl_view_type = {
    .name = "wrs",
    .max = ULONG_MAX,
    .min = 0,
    .size = offsetof(wrs_rng, view),
    .set = view_set,
    .get = view_get,
    .get_double = view_get_double,
};

gsl_rng *wrs_rng_gsl(wrs_rng *rng)
{
    return rng ? &rng->view : NULL;
}
