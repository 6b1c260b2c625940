/* For promises.sh, so it may use only the interface of each release that it is built with.
 * `state save` writes records, each after its length. `state show` loads them, checks that they
 * save to the same bytes, and prints what no release may change. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wrs.h>

#define REQUIRE(condition) require(condition, __LINE__, #condition)
#define HAS_KEYED (WRS_VERSION_MAJOR > 0 || WRS_VERSION_MINOR >= 2)

enum {
    N = 20000,
    MOST_K = 1000,
    K_BYTE = 16,
    JUMP_BYTE = 32,
    SEED_BYTE = 32
};

static unsigned char record[16 * MOST_K + 512], again[sizeof record];

static void require(int holds, int line, const char *condition)
{
    if (!holds) {
        fprintf(stderr, "line %d: %s\n", line, condition);
        exit(EXIT_FAILURE);
    }
}

static int is_keyed(void)
{
    return memcmp(record, "WRS-KEY", 8) == 0;
}

static int has_jump(void)
{
    static const unsigned char none[16];
    return !is_keyed() && memcmp(record + JUMP_BYTE, none, sizeof none) != 0;
}

static void put(size_t length)
{
    REQUIRE(length > 0 && length <= sizeof record);
    REQUIRE(fwrite(&length, sizeof length, 1, stdout) && fwrite(record, length, 1, stdout));
}

/* One fed without weights, before and after it takes in a weighted one. */
static void save_merged(wrs_rng *rng, const double *weights, size_t k)
{
    wrs_reservoir *r, *other;
    REQUIRE(wrs_reservoir_new(&r, k) == WRS_OK && wrs_reservoir_new(&other, k) == WRS_OK);
    REQUIRE(wrs_reservoir_add(rng, r, NULL, N, 0) == WRS_OK);
    put(wrs_reservoir_save(r, record, sizeof record));
    REQUIRE(wrs_reservoir_add(rng, other, weights, N, N) == WRS_OK);
    REQUIRE(wrs_reservoir_merge(r, other) == WRS_OK);
    put(wrs_reservoir_save(r, record, sizeof record));
    wrs_reservoir_free(other);
    wrs_reservoir_free(r);
}

#if HAS_KEYED
static uint64_t word_at(size_t byte)
{
    uint64_t word = 0;
    for (size_t i = 8; i-- > 0;)
        word = word << 8 | record[byte + i];
    return word;
}

/* Ordinary weights, subnormal ones, and ones whose sum overflows. */
static const double scales[] = {1, 0x1p-1070, 0x1p1020};

static const double *scaled_weights(double scale)
{
    static double weights[N];
    for (size_t i = 0; i < N; i++)
        weights[i] = scale * (double)(i % 11);
    return weights;
}

static void save_keyed(size_t k, size_t count)
{
    for (size_t s = 0; s < sizeof scales / sizeof *scales; s++) {
        wrs_reservoir *r;
        REQUIRE(wrs_reservoir_new_keyed(&r, k, s * (UINT64_MAX / 2)) == WRS_OK);
        REQUIRE(wrs_reservoir_add(NULL, r, scaled_weights(scales[s]), count, 0) == WRS_OK);
        put(wrs_reservoir_save(r, record, sizeof record));
        wrs_reservoir_free(r);
    }
}

static void print_ids(const wrs_reservoir *r)
{
    static uint64_t ids[MOST_K];
    REQUIRE(wrs_reservoir_get(r, ids, NULL) == WRS_OK);
    for (size_t j = 0; j < wrs_reservoir_size(r); j++)
        printf("id %" PRIu64 "\n", ids[j]);
}

/* A keyed sample is the same in every release, however it is fed from here on. Many of these ids
 * have come before, with other weights. Slots may differ, and are not shown. */
static void show_keyed(wrs_reservoir *r)
{
    static uint64_t falling[N];
    for (size_t i = 0; i < N; i++)
        falling[i] = 2 * (N - i);
    /* From light to heavy, so that each step can change the sample. */
    const double *weights = scaled_weights(scales[1]);
    REQUIRE(wrs_reservoir_add_ids(NULL, r, weights, falling, N) == WRS_OK);
    print_ids(r);
    REQUIRE(wrs_reservoir_add(NULL, r, NULL, N, UINT64_MAX - N) == WRS_OK);
    print_ids(r);
    for (uint64_t id = 0; id < N; id += 3)
        REQUIRE(wrs_reservoir_offer(NULL, r, 9.5, id, NULL) == WRS_OK);
    print_ids(r);

    wrs_reservoir *other;
    REQUIRE(wrs_reservoir_new_keyed(&other, (size_t)word_at(K_BYTE), word_at(SEED_BYTE)) == WRS_OK);
    REQUIRE(wrs_reservoir_add(NULL, other, scaled_weights(scales[2]), N, N / 2) == WRS_OK);
    REQUIRE(wrs_reservoir_merge(r, other) == WRS_OK);
    print_ids(r);
    wrs_reservoir_free(other);
}
#endif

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
#if HAS_KEYED
            save_keyed(k, fed[f]);
#endif
        }
        save_merged(rng, weights, k);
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
#if HAS_KEYED
    if (is_keyed())
        show_keyed(r);
#endif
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
