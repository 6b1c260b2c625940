/* The built-in generator as bytes: four words for the single stream, then four for each lane. */
#include "base/record.h"
#include "random/rng-new.h"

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
    return wrs_rng_copy(rng, &model);
}
