/* Makes and frees generators. */
#include "random/rng-new.h"

#include "base/alloc.h"
#include "random/gsl.h"

/* POSIX and musl declare getentropy in unistd.h; macOS does so in sys/random.h. */
#include <unistd.h>
#ifdef __APPLE__
#include <sys/random.h>
#endif

wrs_status wrs_rng_copy(wrs_rng **rng, const wrs_rng *model)
{
    *rng = wrs_alloc(1, sizeof **rng);
    if (!*rng)
        return WRS_ENOMEM;
    memcpy(*rng, model, offsetof(wrs_rng, view));
    /* Built by hand, because gsl_rng_alloc aborts when memory runs out. */
    (*rng)->view = (gsl_rng){&wrs_gsl_view_type, *rng};
    return WRS_OK;
}

wrs_status wrs_rng_new_stream(wrs_rng **rng, uint64_t seed, uint64_t stream)
{
    if (!rng)
        return WRS_EINVAL;
    wrs_rng model;
    wrs_rng_seed(&model, seed, stream);
    return wrs_rng_copy(rng, &model);
}

wrs_status wrs_rng_new(wrs_rng **rng, uint64_t seed)
{
    return wrs_rng_new_stream(rng, seed, 0);
}

wrs_status wrs_rng_new_entropy(wrs_rng **rng)
{
    if (!rng)
        return WRS_EINVAL;
    *rng = NULL;
    uint64_t entropy[2];
    if (getentropy(entropy, sizeof entropy) != 0)
        return WRS_ESYSTEM;
    return wrs_rng_new_stream(rng, entropy[0], entropy[1]);
}

wrs_status wrs_rng_wrap_fn(wrs_rng **rng, uint64_t (*next)(void *state), void *state)
{
    if (rng)
        *rng = NULL;
    if (!rng || !next)
        return WRS_EINVAL;
    return wrs_rng_copy(rng, &(wrs_rng){.next = next, .source = state});
}

wrs_status wrs_rng_wrap(wrs_rng **rng, gsl_rng *source)
{
    bool usable = source && gsl_rng_max(source) > gsl_rng_min(source);
    return wrs_rng_wrap_fn(rng, usable ? wrs_word_from_gsl : NULL, source);
}

void wrs_rng_free(wrs_rng *rng)
{
    free(rng);
}
