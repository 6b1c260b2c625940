/* GSL's generators as sources of 64-bit words, and ours as a gsl_rng. */
#include "random/gsl.h"

#include "random/range.h"

#include <limits.h>

static uint64_t value_from_gsl(void *source)
{
    return gsl_rng_get(source);
}

uint64_t wrs_word_from_gsl(void *state)
{
    return wrs_word_from_range(
        &(struct wrs_range_source){value_from_gsl, state, gsl_rng_min(state), gsl_rng_max(state)});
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
