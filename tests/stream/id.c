/* Ids from names. The pinned values hold for every later release. They come from a separate
 * program, written from doc/format.md and using the xxHash library. */
#include "base/bits.h"
#include "support/harness.h"

#include <inttypes.h>
#include <stdio.h>

#if __has_include(<xxhash.h>)
#define XXH_INLINE_ALL
#include <xxhash.h>
#endif

static uint64_t id_of(const char *text)
{
    return wrs_id(text, strlen(text));
}

START_TEST(ids_are_those_of_the_format)
{
    static const struct {
        const char *text;
        uint64_t id;
    } vectors[] = {
        {"0", 0x0},
        {"42", 0x2a},
        {"-1", 0xffffffffffffffff},
        {"18446744073709551615", 0xffffffffffffffff},
        {"-9223372036854775808", 0x8000000000000000},
        {"18446744073709551616", 0x6c54e6e2de7459b},
        {"-9223372036854775809", 0xe92554724122756b},
        {"042", 0xc6fe294ba1947579},
        {"-0", 0x8e56e730c4927269},
        {"+1", 0x9dea0bbe733f2da},
        {"1.0", 0x34b03868a385768c},
        {"-", 0x7a162ebe4ce6fc55},
        {"", 0xef46db3751d8e999},
        {"abc", 0x44bc2cf5ad770999},
        {"caf\xc3\xa9", 0x9a40a9b974d85a6a},
        {"The quick brown fox jumps over the lazy dog", 0xb242d361fda71bc},
    };
    for (size_t v = 0; v < COUNT(vectors); v++)
        ck_assert_uint_eq(id_of(vectors[v].text), vectors[v].id);
    REQUIRE(wrs_id(NULL, 0) == id_of("") && wrs_id(NULL, 5) == id_of(""));
    REQUIRE(wrs_id("421", 2) == 42 && wrs_id("42", 3) != 42);

    unsigned char bytes[1100];
    uint64_t digest = 0;
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (unsigned char)wrs_mix(i + 1);
    for (size_t length = 0; length <= 1024; length++)
        digest = 3 * digest + wrs_id(bytes + length % 8, length);
    ck_assert_uint_eq(digest, UINT64_C(0x757e67944f12942b));
}
END_TEST

START_TEST(only_the_plain_spelling_gives_the_integer)
{
    static const char *const around[][2] = {{"0", ""}, {"+", ""}, {" ", ""},  {"--", ""}, {"", " "},
                                            {"", "/"}, {"", ":"}, {"", ".0"}, {"", "\n"}};
    char text[32];
    for (int round = 0; round < 6400; round++) {
        uint64_t value = wrs_rng_u64(rng) >> round % 64;
        snprintf(text, sizeof text, "%" PRIu64, value);
        REQUIRE(id_of(text) == value);
        snprintf(text, sizeof text, "-%" PRIu64, value);
        REQUIRE((id_of(text) == -value) == (value > 0 && value <= WRS_SIGN_BIT));
        for (size_t a = 0; a < COUNT(around); a++) {
            snprintf(text, sizeof text, "%s%" PRIu64 "%s", around[a][0], value, around[a][1]);
            REQUIRE(id_of(text) != value);
        }
        snprintf(text, sizeof text, "%" PRIu64 "7", value);
        REQUIRE((id_of(text) == 10 * value + 7) == (value > 0 && value <= (UINT64_MAX - 7) / 10));
    }
}
END_TEST

#ifdef XXH_INLINE_ALL
/* Each text ends where its block does, so that a sanitizer sees a read beyond it. */
START_TEST(the_hash_is_that_of_the_xxhash_library)
{
    for (size_t length = 0; length <= 2100; length++)
        for (size_t offset = 1; offset <= 8; offset++) {
            unsigned char *block = must_alloc(offset + length, 1), *text = block + offset;
            for (size_t i = 0; i < length; i++)
                text[i] = (unsigned char)(wrs_rng_u64(rng) | (i ? 0 : 0x40)); /* not a number */
            REQUIRE(wrs_id(text, length) == XXH64(text, length, 0));
            free(block);
        }
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    ADD(ids_are_those_of_the_format);
    ADD(only_the_plain_spelling_gives_the_integer);
#ifdef XXH_INLINE_ALL
    ADD(the_hash_is_that_of_the_xxhash_library);
#endif
}
