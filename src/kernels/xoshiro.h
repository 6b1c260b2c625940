/* Bulk random words: xoshiro256++ (Blackman and Vigna 2021) in eight lanes. */
#include "kernels/kernels.h"
#include "simd/vector.h"

WRS_INLINE words rotate(words v, int by)
{
    return v << by | v >> (64 - by);
}

WRS_INLINE words xoshiro_step(words s[4])
{
    words result = rotate(s[0] + s[3], 23) + s[0], shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 45);
    return result;
}

/* Lanes that go through the loop together: two vectors' states fit in sixteen registers. */
#define TOGETHER (PARTS < 2 ? PARTS : 2)

static void random_words(struct wrs_lanes *lanes, uint64_t *out, size_t count)
{
    for (size_t lane = 0; lane < WRS_STRIP; lane += TOGETHER * LANES) {
        words state[TOGETHER][4];
        UNROLLED
        for (size_t j = 0; j < 4 * TOGETHER; j++)
            state[j / 4][j % 4] = (words)load(&lanes->state[j % 4][lane + j / 4 * LANES]);
        for (size_t strip = 0; strip < count; strip += WRS_STRIP) {
            UNROLLED
            for (size_t part = 0; part < TOGETHER; part++)
                store_within(out, strip + lane + part * LANES, count, xoshiro_step(state[part]));
        }
        UNROLLED
        for (size_t j = 0; j < 4 * TOGETHER; j++)
            store(&lanes->state[j % 4][lane + j / 4 * LANES], (reals)state[j / 4][j % 4]);
    }
}
