/* A reservoir as bytes, in the layout of base/record.h. */
#include "base/record.h"
#include "kernels/fpmode.h"
#include "kernels/key.h"
#include "stream/reservoir.h"

#include <math.h>

/* Above every jump, and so above its rounding error. */
#define MOST_JUMP 64

size_t wrs_reservoir_save(const wrs_reservoir *r, void *buf, size_t capacity)
{
    if (!r)
        return 0;
    size_t words = WRS_SAVED_SLOTS + 2 * r->size, bytes = wrs_record_bytes(words);
    if (!buf || capacity < bytes)
        return bytes;
    wrs_record_put(buf, WRS_SAVED_K, r->k);
    wrs_record_put(buf, WRS_SAVED_SIZE, r->size);
    wrs_record_put(buf, WRS_SAVED_JUMP, wrs_bits(r->jump.rounded));
    wrs_record_put(buf, WRS_SAVED_JUMP_ERROR, wrs_bits(r->jump.error));
    for (size_t i = 0; i < r->size; i++) {
        size_t word = WRS_SAVED_SLOTS + 2 * r->entries[i].payload;
        wrs_record_put(buf, word, r->entries[i].key);
        wrs_record_put(buf, word + 1, r->entries[i].minor);
    }
    wrs_record_seal(buf, WRS_MAGIC_RESERVOIR, words);
    return bytes;
}

static struct wrs_sum saved_jump(const void *buf)
{
    return (struct wrs_sum){wrs_double(wrs_record_get(buf, WRS_SAVED_JUMP)),
                            wrs_double(wrs_record_get(buf, WRS_SAVED_JUMP_ERROR))};
}

/* Whether the words could have come from a reservoir. The size must match the data's length. */
static bool is_plausible(const void *buf, size_t words)
{
    if (words < WRS_SAVED_SLOTS || (words - WRS_SAVED_SLOTS) % 2 != 0)
        return false;
    uint64_t k = wrs_record_get(buf, WRS_SAVED_K), size = wrs_record_get(buf, WRS_SAVED_SIZE);
    if (size != (words - WRS_SAVED_SLOTS) / 2 || size > k || k > WRS_RESERVOIR_MOST)
        return false;
    for (size_t word = WRS_SAVED_SLOTS; word < words; word += 2)
        if (wrs_record_get(buf, word) < WRS_KEY_LEAST || wrs_record_get(buf, word) >= WRS_KEY_NEVER)
            return false;
    struct wrs_sum jump = saved_jump(buf);
    if (wrs_bits(jump.rounded) == 0 && wrs_bits(jump.error) == 0)
        return true;
    return size == k && fabs(jump.rounded) < MOST_JUMP && fabs(jump.error) < MOST_JUMP &&
           wrs_sum_value(jump) > 0;
}

wrs_status wrs_reservoir_load(wrs_reservoir **r, const void *buf, size_t length)
{
    if (r)
        *r = NULL;
    if (!r || (!buf && length))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    size_t words = wrs_record_open(buf, length, WRS_MAGIC_RESERVOIR);
    if (!is_plausible(buf, words))
        return WRS_EFORMAT;
    wrs_reservoir *fresh;
    if (wrs_reservoir_new(&fresh, (size_t)wrs_record_get(buf, WRS_SAVED_K)) != WRS_OK ||
        wrs_reservoir_reserve(fresh, (size_t)wrs_record_get(buf, WRS_SAVED_SIZE)) != WRS_OK) {
        wrs_reservoir_free(fresh);
        return WRS_ENOMEM;
    }
    for (size_t word = WRS_SAVED_SLOTS; word < words; word += 2)
        wrs_reservoir_put(fresh, wrs_record_get(buf, word), wrs_record_get(buf, word + 1));
    fresh->jump = saved_jump(buf);
    *r = fresh;
    return WRS_OK;
}
