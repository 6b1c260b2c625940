/* For promises.sh, so it may use only the released interface.
 * `state save` writes records, each after its length. `state show` loads them, checks that they
 * save to the same bytes, and prints what no release may change. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wrs.h>

#define REQUIRE(condition) require(condition, __LINE__, #condition)

enum {
    N = 20000,
    MOST_K = 1000,
    JUMP_BYTE = 32
};

static unsigned char record[16 * MOST_K + 512], again[sizeof record];

static void require(int holds, int line, const char *condition)
{
    if (!holds) {
        fprintf(stderr, "line %d: %s\n", line, condition);
        exit(EXIT_FAILURE);
    }
}

static int has_jump(void)
{
    static const unsigned char none[16];
    return memcmp(record + JUMP_BYTE, none, sizeof none) != 0;
}

static void put(size_t length)
{
    REQUIRE(length > 0 && length <= sizeof record);
    REQUIRE(fwrite(&length, sizeof length, 1, stdout) && fwrite(record, length, 1, stdout));
}

static void save(void)
{
    static double weights[N];
    for (size_t i = 0; i < N; i++)
        weights[i] = (double)(1 + i % 7);
    wrs_rng *rng;
    REQUIRE(wrs_rng_new_stream(&rng, 1, 2) == WRS_OK);
    put(wrs_rng_save(rng, record, sizeof record));

    const size_t sizes[] = {0, 1, 10, MOST_K};
    for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++) {
        const size_t k = sizes[s], fed[] = {0, k / 2, k, N};
        for (size_t f = 0; f < sizeof fed / sizeof *fed; f++) {
            wrs_reservoir *r;
            REQUIRE(wrs_reservoir_new(&r, k) == WRS_OK);
            REQUIRE(wrs_reservoir_add(rng, r, weights, fed[f], UINT64_MAX - N) == WRS_OK);
            /* An item too light to come in leaves a jump pending. */
            REQUIRE(fed[f] < N || wrs_reservoir_offer(rng, r, 1e-9, 0, NULL) == WRS_OK);
            put(wrs_reservoir_save(r, record, sizeof record));
            REQUIRE(k == 0 || fed[f] < N || has_jump());
            wrs_reservoir_free(r);
        }
    }
    static size_t out[MOST_K];
    REQUIRE(wrs_sample(rng, weights, N, MOST_K, out) == WRS_OK);
    put(wrs_rng_save(rng, record, sizeof record));
    wrs_rng_free(rng);
}

static void show_words(wrs_rng *rng)
{
    for (int i = 0; i < 100; i++)
        printf("word %" PRIu64 "\n", wrs_rng_u64(rng));
}

static void show_generator(size_t length)
{
    wrs_rng *rng;
    REQUIRE(wrs_rng_load(&rng, record, length) == WRS_OK);
    REQUIRE(wrs_rng_save(rng, again, sizeof again) == length);
    show_words(rng);
    wrs_rng_free(rng);
}

static void show_reservoir(wrs_rng *rng, size_t length)
{
    static uint64_t ids[MOST_K];
    static size_t slots[MOST_K];
    wrs_reservoir *r;
    REQUIRE(wrs_reservoir_load(&r, record, length) == WRS_OK);
    REQUIRE(wrs_reservoir_save(r, again, sizeof again) == length);
    REQUIRE(wrs_reservoir_get(r, ids, slots) == WRS_OK);
    printf("reservoir of %zu\n", wrs_reservoir_size(r));
    for (size_t j = 0; j < wrs_reservoir_size(r); j++)
        printf("item %" PRIu64 " in slot %zu\n", ids[j], slots[j]);
    /* A pending jump fixes which item comes in next, whatever the generator. */
    if (has_jump()) {
        size_t slot = WRS_NONE;
        uint64_t id = 0;
        while (slot == WRS_NONE)
            REQUIRE(id < 10000000 && wrs_reservoir_offer(rng, r, 1, id++, &slot) == WRS_OK);
        printf("offer %" PRIu64 " takes slot %zu\n", id, slot);
    }
    wrs_reservoir_free(r);
}

static void show(void)
{
    wrs_rng *rng;
    size_t length;
    REQUIRE(wrs_rng_new_stream(&rng, 3, 4) == WRS_OK);
    show_words(rng);
    while (fread(&length, sizeof length, 1, stdin)) {
        REQUIRE(length <= sizeof record && fread(record, length, 1, stdin));
        if (memcmp(record, "WRS-RNG", 8) == 0)
            show_generator(length);
        else
            show_reservoir(rng, length);
        REQUIRE(memcmp(record, again, length) == 0);
    }
    wrs_rng_free(rng);
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 2);
    if (strcmp(argv[1], "save") == 0)
        save();
    else
        show();
    return fflush(stdout) != 0;
}
