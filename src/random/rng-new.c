/* Makes, saves, loads and frees generators. */
#include "base/alloc.h"
#include "base/record.h"
#include "base/system.h"
#include "random/gsl.h"
#include "random/range.h"

static wrs_status copy_to_heap(wrs_rng **rng, const wrs_rng *model)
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
    return copy_to_heap(rng, &model);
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
    if (!wrs_system_entropy(entropy, sizeof entropy))
        return WRS_ESYSTEM;
    return wrs_rng_new_stream(rng, entropy[0], entropy[1]);
}

wrs_status wrs_rng_wrap_fn(wrs_rng **rng, uint64_t (*next)(void *state), void *state)
{
    if (rng)
        *rng = NULL;
    if (!rng || !next)
        return WRS_EINVAL;
    return copy_to_heap(rng, &(wrs_rng){.next = next, .source = state});
}

wrs_status wrs_rng_wrap(wrs_rng **rng, gsl_rng *source)
{
    bool usable = source && gsl_rng_max(source) > gsl_rng_min(source);
    return wrs_rng_wrap_fn(rng, usable ? wrs_word_from_gsl : NULL, source);
}

wrs_status wrs_rng_wrap_range(wrs_rng **rng, uint64_t (*next)(void *state), void *state,
                              uint64_t min, uint64_t max)
{
    wrs_status status = wrs_rng_wrap_fn(rng, next && max > min ? wrs_word_from_range : NULL, NULL);
    if (status == WRS_OK) {
        (*rng)->range = (struct wrs_range_source){next, state, min, max};
        (*rng)->source = &(*rng)->range;
    }
    return status;
}

void wrs_rng_free(wrs_rng *rng)
{
    free(rng);
}

/* The built-in generator is saved as four words for the single stream, then four for each lane. */
#define GENERATORS ((size_t)1 + WRS_STRIP)
#define SAVED_WORDS (4 * GENERATORS)

size_t wrs_rng_save(const wrs_rng *rng, void *buf, size_t capacity)
{
    if (!rng || rng->next)
        return 0;
    size_t bytes = wrs_record_bytes(SAVED_WORDS);
    if (buf && capacity >= bytes) {
        for (size_t g = 0; g < GENERATORS; g++)
            for (size_t j = 0; j < 4; j++)
                wrs_record_put(buf, 4 * g + j, g ? rng->lanes.state[j][g - 1] : rng->state[j]);
        wrs_record_seal(buf, WRS_MAGIC_RNG, SAVED_WORDS);
    }
    return bytes;
}

wrs_status wrs_rng_load(wrs_rng **rng, const void *buf, size_t length)
{
    if (rng)
        *rng = NULL;
    if (!rng || (!buf && length))
        return WRS_EINVAL;
    if (wrs_record_open(buf, length, WRS_MAGIC_RNG) != SAVED_WORDS)
        return WRS_EFORMAT;
    wrs_rng model = {0};
    for (size_t g = 0; g < GENERATORS; g++) {
        uint64_t any = 0;
        for (size_t j = 0; j < 4; j++) {
            uint64_t *word = g ? &model.lanes.state[j][g - 1] : &model.state[j];
            *word = wrs_record_get(buf, 4 * g + j);
            any |= *word;
        }
        if (!any) /* xoshiro would give zeros for ever */
            return WRS_EFORMAT;
    }
    return copy_to_heap(rng, &model);
}
