/* A seed gives the same results whatever the caller's floating-point mode, and at every instruction
 * set. */
#include "kernels/fpmode.h"
#include "kernels/kernels.h"
#include "support/harness.h"
#include "support/tour.h"

static const wrs_fpmode odd_modes[] = {
#if defined __SSE2__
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
    for (int subnormal = 0; subnormal < 2; subnormal++) {
        struct tour tour = tour_open(9000, subnormal);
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

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_callers_mode_changes_nothing, 0, (int)stop_count);
}
