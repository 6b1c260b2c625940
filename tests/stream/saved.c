/* Saved generators and reservoirs. The files in tests/data must load in every later release. */
#include "base/record.h"
#include "math/key.h"
#include "support/harness.h"

#include <stdio.h>

#define ROOM 8192

struct saved {
    unsigned char bytes[ROOM];
    size_t length;
};

static struct saved from_file(const char *name)
{
    char path[4096];
    struct saved saved;
    snprintf(path, sizeof path, "%s/tests/data/%s", SOURCE_DIR, name);
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "cannot open %s", path);
    saved.length = fread(saved.bytes, 1, ROOM, file);
    fclose(file);
    return saved;
}

/* Loads from memory of just that length, and requires what loads to save as the same bytes. */
static wrs_status load(bool reservoir, const unsigned char *bytes, size_t length)
{
    void *exact = memcpy(ARRAY(char, length), bytes, length);
    unsigned char again[ROOM];
    wrs_rng *g = NULL;
    wrs_reservoir *r = NULL;
    wrs_status status =
        reservoir ? wrs_reservoir_load(&r, exact, length) : wrs_rng_load(&g, exact, length);
    size_t saved = reservoir ? wrs_reservoir_save(r, again, ROOM) : wrs_rng_save(g, again, ROOM);
    REQUIRE(status == WRS_OK ? saved == length && memcmp(again, bytes, length) == 0 : !g && !r);
    wrs_rng_free(g);
    wrs_reservoir_free(r);
    return status;
}

START_TEST(version_one_still_loads)
{
    struct saved saved = from_file("rng-v1.bin");
    wrs_rng *loaded, *fresh;
    OK(wrs_rng_load(&loaded, saved.bytes, saved.length));
    OK(wrs_rng_new_stream(&fresh, 2026, 3));
    for (int i = 0; i < 10; i++)
        wrs_rng_u64(fresh);
    for (int i = 0; i < 10; i++)
        ck_assert_uint_eq(wrs_rng_u64(loaded), wrs_rng_u64(fresh));

    saved = from_file("reservoir-v1.bin");
    const uint64_t right_ids[] = {662, 547, 499, 852, 861};
    const size_t right_slots[] = {1, 3, 2, 4, 0};
    uint64_t ids[COUNT(right_ids)];
    size_t slots[COUNT(right_ids)];
    wrs_reservoir *r;
    OK(wrs_reservoir_load(&r, saved.bytes, saved.length));
    ck_assert_uint_eq(wrs_reservoir_size(r), COUNT(ids));
    OK(wrs_reservoir_get(r, ids, slots));
    ck_assert_mem_eq(ids, right_ids, sizeof ids);
    ck_assert_mem_eq(slots, right_slots, sizeof slots);
    wrs_reservoir_free(r);
    wrs_rng_free(loaded);
    wrs_rng_free(fresh);
}
END_TEST

/* It is the sample of 5 with seed 2026, from the ids below 1000, each weighing one more than it. */
START_TEST(a_keyed_reservoir_still_loads)
{
    struct saved saved = from_file("keyed-v1.bin");
    const uint64_t right_ids[] = {476, 740, 657, 906, 783};
    const size_t right_slots[] = {1, 3, 4, 0, 2};
    uint64_t ids[COUNT(right_ids)];
    size_t slots[COUNT(right_ids)], slot;
    wrs_reservoir *r;
    OK(wrs_reservoir_load(&r, saved.bytes, saved.length));
    for (uint64_t id = 0; id < 1000; id++) {
        OK(wrs_reservoir_offer(NULL, r, (double)id + 1, id, &slot));
        REQUIRE(slot == WRS_NONE);
    }
    OK(wrs_reservoir_get(r, ids, slots));
    ck_assert_mem_eq(ids, right_ids, sizeof ids);
    ck_assert_mem_eq(slots, right_slots, sizeof slots);
    wrs_reservoir_free(r);

    /* The spare word is not 0; an id is held twice, under a higher key and under a lower. */
    size_t words = wrs_record_open(saved.bytes, saved.length, WRS_MAGIC_KEYED);
    const size_t changed[] = {WRS_SAVED_JUMP_ERROR, WRS_SAVED_SLOTS + 3, WRS_SAVED_SLOTS + 5};
    for (size_t c = 0; c < COUNT(changed); c++) {
        struct saved wrong = saved;
        wrs_record_put(wrong.bytes, changed[c], wrs_record_get(saved.bytes, WRS_SAVED_SLOTS + 1));
        wrs_record_seal(wrong.bytes, WRS_MAGIC_KEYED, words);
        REQUIRE(load(true, wrong.bytes, wrong.length) == WRS_EFORMAT);
    }
}
END_TEST

/* It has seen the ids below 1000. The order and the chance follow from doc/format.md. */
START_TEST(a_uniform_reservoir_still_loads)
{
    struct saved saved = from_file("uniform-v1.bin");
    const uint64_t right_ids[] = {56, 177, 17, 533, 573};
    const size_t right_slots[] = {3, 0, 2, 4, 1};
    uint64_t ids[COUNT(right_ids)];
    size_t slots[COUNT(right_ids)], count;
    double probs[COUNT(right_ids)];
    wrs_reservoir *r;
    OK(wrs_reservoir_load(&r, saved.bytes, saved.length));
    OK(wrs_reservoir_get(r, ids, slots));
    OK(wrs_reservoir_probs(r, NULL, probs, &count));
    ck_assert_mem_eq(ids, right_ids, sizeof ids);
    ck_assert_mem_eq(slots, right_slots, sizeof slots);
    ck_assert_double_eq_tol(probs[0], 0.00702876686927007, 1e-16);
    wrs_reservoir_free(r);

    const uint64_t changes[][2] = {{WRS_SAVED_K, 0},           {WRS_SAVED_K, 4},
                                   {WRS_SAVED_K, 6},           {WRS_SAVED_SEEN, 0},
                                   {WRS_SAVED_SEEN, 639},      {WRS_SAVED_SEEN, UINT64_C(5) << 32},
                                   {WRS_SAVED_SKIP, 64 << 7},  {WRS_SAVED_STRIDE_BITS, 0},
                                   {WRS_SAVED_STRIDE_BITS, 8}, {WRS_SAVED_STRIDE_BITS, 64},
                                   {WRS_SAVED_IDS + 5, 1}};
    for (size_t c = 0; c < COUNT(changes); c++) {
        struct saved wrong = saved;
        wrs_record_put(wrong.bytes, (size_t)changes[c][0], changes[c][1]);
        wrs_record_seal(wrong.bytes, WRS_MAGIC_UNIFORM, WRS_SAVED_SLOTS + 2 * COUNT(ids));
        REQUIRE(load(true, wrong.bytes, wrong.length) == WRS_EFORMAT);
    }
}
END_TEST

static void reload(wrs_rng **g, wrs_reservoir **r)
{
    struct saved saved;
    saved.length = wrs_rng_save(*g, saved.bytes, ROOM);
    wrs_rng_free(*g);
    OK(wrs_rng_load(g, saved.bytes, saved.length));
    saved.length = wrs_reservoir_save(*r, saved.bytes, ROOM);
    wrs_reservoir_free(*r);
    OK(wrs_reservoir_load(r, saved.bytes, saved.length));
}

START_TEST(a_run_that_stops_gives_the_same_sample)
{
    enum {
        K = 300
    };
    uint64_t ids[2][K + 1] = {{0}};
    size_t slots[2][K] = {{0}};
    for (int stops = 0; stops < 2; stops++) {
        wrs_rng *g;
        wrs_reservoir *r;
        double weights[300];
        OK(wrs_rng_new(&g, 8));
        OK(wrs_reservoir_new(&r, _i % 2 ? K : 12));
        for (size_t batch = 0; batch < COUNT(weights); batch++) {
            weights[batch] = wrs_rng_uniform(g);
            OK(wrs_reservoir_add(g, r, batch % 5 && (_i < 2 || batch > 250) ? weights : NULL, batch,
                                 batch * COUNT(weights)));
            OK(wrs_choose(g, UINT64_MAX, 1, &ids[stops][K], 0)); /* moves the vector lanes */
            if (stops)
                reload(&g, &r);
        }
        OK(wrs_reservoir_get(r, ids[stops], slots[stops]));
        wrs_reservoir_free(r);
        wrs_rng_free(g);
    }
    ck_assert_mem_eq(ids[0], ids[1], sizeof ids[0]);
    ck_assert_mem_eq(slots[0], slots[1], sizeof slots[0]);
}
END_TEST

START_TEST(damage_is_refused)
{
    const char *const names[] = {"rng-v1.bin", "reservoir-v1.bin", "keyed-v1.bin",
                                 "uniform-v1.bin"};
    struct saved saved = from_file(names[_i]);
    OK(load(_i, saved.bytes, saved.length));
    REQUIRE(load(!_i, saved.bytes, saved.length) == WRS_EFORMAT);
    memset(saved.bytes + saved.length, 0, ROOM - saved.length);
    for (size_t length = 0; length < saved.length + 20; length++)
        REQUIRE(length == saved.length || load(_i, saved.bytes, length) == WRS_EFORMAT);
    for (size_t bit = 0; bit < 8 * saved.length; bit++) {
        saved.bytes[bit / 8] ^= (unsigned char)(1 << bit % 8);
        REQUIRE(load(_i, saved.bytes, saved.length) == WRS_EFORMAT);
        saved.bytes[bit / 8] ^= (unsigned char)(1 << bit % 8);
    }

    size_t words = (saved.length - wrs_record_bytes(0)) / WRS_WORD_BYTES;
    wrs_store_word(saved.bytes + WRS_WORD_BYTES, WRS_RECORD_VERSION + 1);
    wrs_record_put(saved.bytes, words, wrs_record_checksum(saved.bytes, words));
    REQUIRE(load(_i, saved.bytes, saved.length) == WRS_EFORMAT);
}
END_TEST

START_TEST(nonsense_with_a_right_checksum_is_refused)
{
    static const struct {
        size_t word;
        uint64_t value;
    } changes[] = {
        {WRS_SAVED_K, 4},
        {WRS_SAVED_K, 6},
        {WRS_SAVED_K, UINT64_MAX},
        {WRS_SAVED_SIZE, 4},
        {WRS_SAVED_SIZE, UINT64_C(1) << 40},
        {WRS_SAVED_JUMP, WRS_INFINITY_BITS},
        {WRS_SAVED_JUMP, WRS_SIGN_BIT | WRS_ONE_BITS},
        {WRS_SAVED_JUMP_ERROR, UINT64_MAX},
        {WRS_SAVED_SLOTS, 0},
        {WRS_SAVED_SLOTS + 2, UINT64_MAX},
    };
    for (size_t c = 0; c < COUNT(changes); c++) {
        struct saved saved = from_file("reservoir-v1.bin");
        wrs_record_put(saved.bytes, changes[c].word, changes[c].value);
        wrs_record_seal(saved.bytes, WRS_MAGIC_RESERVOIR,
                        wrs_record_open(from_file("reservoir-v1.bin").bytes, saved.length,
                                        WRS_MAGIC_RESERVOIR));
        REQUIRE(load(true, saved.bytes, saved.length) == WRS_EFORMAT);
    }
    struct saved saved = from_file("rng-v1.bin");
    size_t words = wrs_record_open(saved.bytes, saved.length, WRS_MAGIC_RNG);
    for (size_t word = 8; word < 12; word++)
        wrs_record_put(saved.bytes, word, 0);
    wrs_record_seal(saved.bytes, WRS_MAGIC_RNG, words);
    REQUIRE(load(false, saved.bytes, saved.length) == WRS_EFORMAT);
}
END_TEST

/* No release saves such jumps, but the format allows them. */
START_TEST(extreme_jumps_do_no_harm)
{
    const double jumps[][2] = {{1e-300, 0}, {40, 40}};
    struct saved saved = {.length = wrs_record_bytes(WRS_SAVED_SLOTS + 2)};
    const uint64_t words[] = {
        1, 1, wrs_bits(jumps[_i][0]), wrs_bits(jumps[_i][1]), wrs_key(1, 0x1p-300), 7};
    for (size_t word = 0; word < COUNT(words); word++)
        wrs_record_put(saved.bytes, word, words[word]);
    wrs_record_seal(saved.bytes, WRS_MAGIC_RESERVOIR, COUNT(words));
    wrs_reservoir *r;
    uint64_t id;
    OK(wrs_reservoir_load(&r, saved.bytes, saved.length));
    OK(_i ? wrs_reservoir_offer(rng, r, 0x1p-310, 0, NULL)
          : wrs_reservoir_add(rng, r, (double[]){0, 0x1p-305}, 2, 0));
    OK(wrs_reservoir_get(r, &id, NULL));
    ck_assert_uint_eq(id, _i ? 7 : 1);
    OK(load(true, saved.bytes, wrs_reservoir_save(r, saved.bytes, ROOM)));
    wrs_reservoir_free(r);
}
END_TEST

START_TEST(saving_writes_only_what_fits)
{
    unsigned char bytes[ROOM] = {0};
    wrs_reservoir *r;
    OK(wrs_reservoir_new(&r, 3));
    size_t lengths[] = {wrs_rng_save(rng, NULL, 0), wrs_reservoir_save(r, NULL, 0)};
    REQUIRE(wrs_rng_save(rng, bytes, lengths[0] - 1) == lengths[0] &&
            wrs_reservoir_save(r, bytes, lengths[1] - 1) == lengths[1]);
    for (size_t i = 0; i < ROOM; i++)
        REQUIRE(bytes[i] == 0);
    wrs_reservoir_free(r);
    REQUIRE(wrs_reservoir_load(&r, NULL, 8) == WRS_EINVAL &&
            wrs_reservoir_load(NULL, bytes, 8) == WRS_EINVAL);
    REQUIRE(wrs_reservoir_load(&r, NULL, 0) == WRS_EFORMAT);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD(version_one_still_loads);
    ADD(a_keyed_reservoir_still_loads);
    ADD(a_uniform_reservoir_still_loads);
    tcase_add_loop_test(tests, a_run_that_stops_gives_the_same_sample, 0, 4);
    tcase_add_loop_test(tests, damage_is_refused, 0, 4);
    ADD(nonsense_with_a_right_checksum_is_refused);
    tcase_add_loop_test(tests, extreme_jumps_do_no_harm, 0, 2);
    ADD(saving_writes_only_what_fits);
}
