/* A libFuzzer target for the two loaders. Each input is tried as it is, and again with a right
 * envelope, so that the checks behind the checksum are reached. What loads is then used. */
#include "base/record.h"

#include <stdlib.h>
#include <wrs.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

/* Whatever state a reservoir reaches must save and load again. */
static void use(wrs_reservoir *r)
{
    static const double weights[] = {1, 0, 1e-320, 1e308, 1e-150, 1e150, 3};
    wrs_rng *rng;
    wrs_reservoir *again;
    require(wrs_rng_new(&rng, wrs_reservoir_size(r)) == WRS_OK);
    require(wrs_reservoir_add(rng, r, NULL, 100, 0) == WRS_OK);
    require(wrs_reservoir_offer(rng, r, 2, 5, NULL) == WRS_OK);
    require(wrs_reservoir_add(rng, r, weights, sizeof weights / sizeof *weights, 0) == WRS_OK);
    size_t bytes = wrs_reservoir_save(r, NULL, 0);
    uint64_t *buffer = malloc(2 * bytes);
    require(buffer && wrs_reservoir_save(r, buffer, bytes) == bytes);
    require(wrs_reservoir_load(&again, buffer, bytes) == WRS_OK);
    require(wrs_reservoir_merge(r, again) == WRS_OK &&
            wrs_reservoir_get(r, buffer, NULL) == WRS_OK);
    free(buffer);
    wrs_reservoir_free(again);
    wrs_rng_free(rng);
}

static void try_loading(const uint8_t *data, size_t size)
{
    wrs_rng *rng;
    wrs_reservoir *r;
    void *saved = malloc(size + 1);
    require(saved);
    if (wrs_rng_load(&rng, data, size) == WRS_OK) {
        uint64_t chosen[20];
        require(wrs_rng_save(rng, saved, size) == size && memcmp(saved, data, size) == 0);
        require(wrs_choose(rng, 30, 20, chosen, 0) == WRS_OK);
    }
    if (wrs_reservoir_load(&r, data, size) == WRS_OK) {
        require(wrs_reservoir_save(r, saved, size) == size && memcmp(saved, data, size) == 0);
        use(r);
    }
    wrs_rng_free(rng);
    wrs_reservoir_free(r);
    free(saved);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const magics[] = {WRS_MAGIC_RNG, WRS_MAGIC_RESERVOIR, WRS_MAGIC_KEYED,
                                         WRS_MAGIC_UNIFORM};
    try_loading(data, size);
    size -= size % WRS_WORD_BYTES;
    for (size_t kind = 0; kind < sizeof magics / sizeof *magics && size >= wrs_record_bytes(0);
         kind++) {
        uint8_t *sealed = malloc(size);
        require(sealed);
        memcpy(sealed, data, size);
        wrs_record_seal(sealed, magics[kind], (size - wrs_record_bytes(0)) / WRS_WORD_BYTES);
        try_loading(sealed, size);
        free(sealed);
    }
    return 0;
}
