/* A seed gives the same results whatever the caller's floating-point mode, and at every instruction
 * set. */
#include "kernels/kernels.h"
#include "math/fpmode.h"
#include "support/harness.h"
#include "support/tour.h"

#include <fenv.h>

static const wrs_fpmode odd_modes[] = {
#if defined __i386__
    0x033f9fc0, /* subnormals flushed */
    0x0b3f5f80, /* rounding up, in both units */
    0x03221900, /* traps, in both; for underflow too on the x87 */
    0x003f1f80, /* the x87 rounds to floats */
#elif defined __SSE2__
    0x9fc0, /* subnormals flushed, as -ffast-math leaves it */
    0x5f80, /* rounding up */
    0x1900, /* traps for invalid operations, division by zero and overflow */
#elif defined __aarch64__
    1 << 24,
    1 << 22,
#else
    WRS_FP_DEFAULT,
#endif
};

START_TEST(the_callers_mode_changes_nothing)
{
    for (int terrain = 0; terrain < TERRAINS; terrain++) {
        struct tour tour = tour_open(9000, (enum terrain)terrain);
        for (int variant = 0; variant < stops[_i].variants; variant++) {
            const struct wrs_kernels *isa = wrs_kernels();
            wrs_kernels_in_use = &wrs_kernels_generic;
            OK(tour_visit(&tour, &stops[_i], variant));
            wrs_kernels_in_use = isa;
            uint64_t right = tour.digest;
            for (size_t m = 0; m < COUNT(odd_modes); m++) {
                wrs_fpmode normal = WRS_FP_DEFAULT, after;
                WRS_FP_WRITE(odd_modes[m]);
                wrs_status status = tour_visit(&tour, &stops[_i], variant);
                WRS_FP_READ(after);
                WRS_FP_WRITE(normal);
                REQUIRE(status == WRS_OK && tour.digest == right &&
                        (after & WRS_FP_CONTROL) == odd_modes[m]);
            }
        }
        tour_close(&tour);
    }
}
END_TEST

static int meddle(void *calls, double done)
{
    (void)done;
    REQUIRE(fegetround() == FE_TONEAREST && fesetround(FE_DOWNWARD) == 0);
    ++*(int *)calls;
    return 0;
}

START_TEST(a_callback_has_a_mode_of_its_own)
{
    enum {
        N = 3 * WRS_CHUNK
    };
    struct tour tour = tour_open(N, ALL_SUBNORMAL);
    size_t *quiet = ARRAY(size_t, N), *out = ARRAY(size_t, N);
    int calls = 0, mode = _i ? FE_UPWARD : FE_TONEAREST;
    gsl_rng_set(wrs_rng_gsl(rng), 1);
    OK(wrs_sample(rng, tour.weights, N, N / 2, quiet));
    gsl_rng_set(wrs_rng_gsl(rng), 1);
    REQUIRE(fesetround(mode) == 0);
    wrs_fpmode before, after;
    WRS_FP_READ(before);
    OK(wrs_sample_with(rng, tour.weights, N, N / 2, out,
                       &(wrs_options){sizeof(wrs_options), 0, 0, meddle, &calls}));
    WRS_FP_READ(after);
    REQUIRE(fegetround() == mode && ((before ^ after) & WRS_FP_CONTROL) == 0 && calls > 2);
    REQUIRE(fesetround(FE_TONEAREST) == 0 && memcmp(quiet, out, N / 2 * sizeof *out) == 0);
    tour_close(&tour);
}
END_TEST

/* A run of zeros fills whole blocks, whose sums then have their sign. */
START_TEST(the_sign_of_a_zero_changes_nothing)
{
    struct tour tour = tour_open(9000, ORDINARY);
    for (int variant = 0; variant < stops[_i].variants; variant++) {
        uint64_t digests[2];
        for (int negative = 0; negative < 2; negative++) {
            for (size_t i = 0; i < tour.n; i++)
                if (i % 8 == 0 || (i >= 4000 && i < 4700))
                    tour.weights[i] = (double)(tour.floats[i] = negative ? -0.0f : 0);
            OK(tour_visit(&tour, &stops[_i], variant));
            digests[negative] = tour.digest;
        }
        ck_assert_uint_eq(digests[0], digests[1]);
    }
    tour_close(&tour);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_sign_of_a_zero_changes_nothing, 0, (int)stop_count);
    tcase_add_loop_test(tests, a_callback_has_a_mode_of_its_own, 0, 2);
    tcase_add_loop_test(tests, the_callers_mode_changes_nothing, 0, (int)stop_count);
}
