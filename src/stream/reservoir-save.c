/* A reservoir as bytes, in the layout of base/record.h. */
#include "base/record.h"
#include "math/fpmode.h"
#include "math/key.h"
#include "stream/reservoir.h"
#include "stream/skip-one.h"

#include <math.h>

/* Zeros make the record as long as one with keys, which programs may count on. */
static size_t save_uniform(const wrs_reservoir *r, void *buf, size_t capacity)
{
    size_t words = WRS_SAVED_SLOTS + 2 * r->slots.size, bytes = wrs_record_bytes(words);
    if (!buf || capacity < bytes)
        return bytes;
    wrs_record_put(buf, WRS_SAVED_K, r->k);
    wrs_record_put(buf, WRS_SAVED_SEEN, r->tally.seen);
    wrs_record_put(buf, WRS_SAVED_SKIP, r->tally.skip);
    wrs_record_put(buf, WRS_SAVED_STRIDE_BITS, r->tally.stride_bits);
    wrs_record_put(buf, WRS_SAVED_KEY_SEED, r->tally.seed);
    for (size_t slot = 0; WRS_SAVED_IDS + slot < words; slot++)
        wrs_record_put(buf, WRS_SAVED_IDS + slot, slot < r->slots.size ? r->slots.minors[slot] : 0);
    wrs_record_seal(buf, WRS_MAGIC_UNIFORM, words);
    return bytes;
}

size_t wrs_reservoir_save(const wrs_reservoir *r, void *buf, size_t capacity)
{
    if (!r)
        return 0;
    if (r->tally.seen)
        return save_uniform(r, buf, capacity);
    size_t words = WRS_SAVED_SLOTS + 2 * r->slots.size, bytes = wrs_record_bytes(words);
    if (!buf || capacity < bytes)
        return bytes;
    wrs_record_put(buf, WRS_SAVED_K, r->k);
    wrs_record_put(buf, WRS_SAVED_SIZE, r->slots.size);
    wrs_record_put(buf, WRS_SAVED_JUMP, r->keyed ? r->seed : wrs_bits(r->jump.rounded));
    wrs_record_put(buf, WRS_SAVED_JUMP_ERROR, wrs_bits(r->jump.error));
    for (size_t slot = 0; slot < r->slots.size; slot++) {
        wrs_record_put(buf, WRS_SAVED_SLOTS + 2 * slot, r->slots.keys[slot]);
        wrs_record_put(buf, WRS_SAVED_SLOTS + 2 * slot + 1, r->slots.minors[slot]);
    }
    wrs_record_seal(buf, r->keyed ? WRS_MAGIC_KEYED : WRS_MAGIC_RESERVOIR, words);
    return bytes;
}

static struct wrs_sum saved_jump(const void *buf)
{
    return (struct wrs_sum){wrs_double(wrs_record_get(buf, WRS_SAVED_JUMP)),
                            wrs_double(wrs_record_get(buf, WRS_SAVED_JUMP_ERROR))};
}

/* Whether the words could have come from a reservoir. The size must match the data's length. */
static bool is_plausible(const void *buf, size_t words, bool keyed)
{
    if (words < WRS_SAVED_SLOTS || (words - WRS_SAVED_SLOTS) % 2 != 0)
        return false;
    uint64_t k = wrs_record_get(buf, WRS_SAVED_K), size = wrs_record_get(buf, WRS_SAVED_SIZE);
    if (size != (words - WRS_SAVED_SLOTS) / 2 || size > k || k > WRS_RESERVOIR_MOST)
        return false;
    for (size_t word = WRS_SAVED_SLOTS; word < words; word += 2)
        if (wrs_record_get(buf, word) < WRS_KEY_LEAST || wrs_record_get(buf, word) >= WRS_KEY_NEVER)
            return false;
    if (keyed)
        return wrs_record_get(buf, WRS_SAVED_JUMP_ERROR) == 0;
    struct wrs_sum jump = saved_jump(buf);
    if (wrs_bits(jump.rounded) == 0 && wrs_bits(jump.error) == 0)
        return true;
    return size == k && fabs(jump.rounded) < WRS_MOST_JUMP && fabs(jump.error) < WRS_MOST_JUMP &&
           wrs_sum_value(jump) > 0;
}

static wrs_status restore(wrs_reservoir *r, const void *buf)
{
    size_t size = (size_t)wrs_record_get(buf, WRS_SAVED_SIZE);
    if (wrs_reservoir_reserve(r, size) != WRS_OK)
        return WRS_ENOMEM;
    for (size_t slot = 0, word = WRS_SAVED_SLOTS; slot < size; slot++, word += 2)
        if (wrs_reservoir_admit(r, wrs_record_get(buf, word), wrs_record_get(buf, word + 1)) !=
            slot)
            return WRS_EFORMAT; /* a keyed reservoir holds no id twice */
    if (!r->keyed)
        r->jump = saved_jump(buf);
    return WRS_OK;
}

static wrs_status load_with_keys(wrs_reservoir **r, const void *buf, size_t length)
{
    bool keyed = wrs_record_is(buf, length, WRS_MAGIC_KEYED);
    size_t words = wrs_record_open(buf, length, keyed ? WRS_MAGIC_KEYED : WRS_MAGIC_RESERVOIR);
    if (words == 0 || !is_plausible(buf, words, keyed))
        return WRS_EFORMAT;
    size_t k = (size_t)wrs_record_get(buf, WRS_SAVED_K);
    wrs_status status = keyed ? wrs_reservoir_new_keyed(r, k, wrs_record_get(buf, WRS_SAVED_SEED))
                              : wrs_reservoir_new(r, k);
    return status == WRS_OK ? restore(*r, buf) : status;
}

static bool could_be_tally(struct wrs_tally tally, uint64_t k, size_t size)
{
    if (k > WRS_RESERVOIR_MOST || size != (tally.seen < k ? tally.seen : k) ||
        tally.seen > WRS_MOST_TALLIED || tally.seen >> WRS_MOST_STRIDE_BITS >= k)
        return false;
    return tally.stride_bits == 0
               ? tally.skip == 0
               : tally.stride_bits < WRS_MOST_STRIDE_BITS && tally.seen >> tally.stride_bits >= k &&
                     tally.skip >> tally.stride_bits < WRS_MOST_JUMP;
}

static wrs_status load_uniform(wrs_reservoir **r, const void *buf, size_t length)
{
    size_t words = wrs_record_open(buf, length, WRS_MAGIC_UNIFORM);
    if (words < WRS_SAVED_IDS || (words - WRS_SAVED_SLOTS) % 2 != 0)
        return WRS_EFORMAT;
    size_t size = (words - WRS_SAVED_SLOTS) / 2;
    for (size_t word = WRS_SAVED_IDS + size; word < words; word++)
        if (wrs_record_get(buf, word) != 0)
            return WRS_EFORMAT;
    uint64_t k = wrs_record_get(buf, WRS_SAVED_K);
    struct wrs_tally tally = {
        wrs_record_get(buf, WRS_SAVED_SEEN), wrs_record_get(buf, WRS_SAVED_SKIP),
        wrs_record_get(buf, WRS_SAVED_STRIDE_BITS), wrs_record_get(buf, WRS_SAVED_KEY_SEED)};
    if (!could_be_tally(tally, k, size))
        return WRS_EFORMAT;
    if (wrs_reservoir_new(r, (size_t)k) != WRS_OK || wrs_reservoir_reserve(*r, size) != WRS_OK)
        return WRS_ENOMEM;
    for (size_t slot = 0; slot < size; slot++)
        (*r)->slots.minors[slot] = wrs_record_get(buf, WRS_SAVED_IDS + slot);
    (*r)->slots.size = size;
    (*r)->tally = tally;
    return WRS_OK;
}

wrs_status wrs_reservoir_load(wrs_reservoir **r, const void *buf, size_t length)
{
    if (r)
        *r = NULL;
    if (!r || (!buf && length))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    wrs_status status = wrs_record_is(buf, length, WRS_MAGIC_UNIFORM)
                            ? load_uniform(r, buf, length)
                            : load_with_keys(r, buf, length);
    if (status != WRS_OK) {
        wrs_reservoir_free(*r);
        *r = NULL;
    }
    return status;
}
