/* The pivotal method and resampling against their plain versions, where blocks are skipped and
 * where they are not; and inclusion probabilities against long doubles. */
#include "support/designs.h"
#include "support/harness.h"
#include "support/shapes.h"

#include <gsl/gsl_randist.h>

static void require_fit(int design, enum shape shape, enum scale scale, size_t n, size_t k,
                        size_t repeats)
{
    double *weights = ARRAY(double, n);
    fill_shape(shape, false, weights, n);
    rescale(scale, weights, n);
    double p = design_test(&designs[design], rng, weights, n, k, repeats);
    ck_assert_msg(p > SIGNIFICANCE, "%s, %s, %s, %zu of %zu: p = %g", designs[design].name,
                  shape_names[shape], scale_names[scale], k, n, p);
}

START_TEST(the_joint_law_is_that_of_the_plain_version)
{
    require_fit(_i, LINEAR_SHUFFLED, AS_GIVEN, 9, 4, 30000);
    require_fit(_i, LOG_NORMAL, AS_GIVEN, 150, 40, 10000);
    /* A block holds much less than a unit; about half of one; about one; and a few. */
    require_fit(_i, LOG_NORMAL, AS_GIVEN, 900, 3, 6000);
    require_fit(_i, LINEAR_UP, AS_GIVEN, 640, 5, 4000);
    require_fit(_i, ZIPF, AS_GIVEN, 640, 9, 2000);
    require_fit(_i, MOSTLY_ZERO, AS_GIVEN, 640, 10, 2000);
    require_fit(_i, LOG_NORMAL, AS_GIVEN, 650, 25, 6000);
    require_fit(_i, ZIPF, AS_GIVEN, 650, 45, 3000);
    require_fit(_i, LINEAR_DOWN, AS_GIVEN, 650, 46, 3000);
}
END_TEST

START_TEST(every_scale_fits)
{
    for (int scale = AS_GIVEN + 1; scale < SCALES; scale++) {
        require_fit(_i, LINEAR_SHUFFLED, (enum scale)scale, 600, 3, 1000);
        require_fit(_i, LINEAR_UP, (enum scale)scale, 600, 20, 1000);
        require_fit(_i, LOG_NORMAL, (enum scale)scale, 600, 100, 300);
    }
}
END_TEST

/* All have the same means here, so only the joint law can tell them apart. */
START_TEST(one_design_is_told_from_another)
{
    double weights[300];
    fill_shape(LINEAR_SHUFFLED, false, weights, COUNT(weights));
    struct design wrong = designs[_i];
    wrong.sample = designs[(_i + 1) % DESIGNS].sample;
    wrong.capped = false;
    ck_assert_double_lt(design_test(&wrong, rng, weights, COUNT(weights), 100, 6000), SIGNIFICANCE);
}
END_TEST

START_TEST(a_collapsed_filter_fits)
{
    enum {
        N = 20000
    };
    double *weights = ARRAY(double, N);
    for (size_t i = 0; i < N; i++)
        weights[i] = exp(-pow(gsl_ran_gaussian(wrs_rng_gsl(rng), 300), 2) / 2) + 1e-300;
    FITS(design_test(&designs[_i], rng, weights, N, _i == PIVOTAL ? 2000 : N, 100));
}
END_TEST

/* The bound of wrs_pps_sample(3). */
static void require_accurate(const double *weights, size_t n, size_t k)
{
    double *probs = ARRAY(double, n), *right = ARRAY(double, n), on_the_cap = 0;
    OK(wrs_pps_probs(weights, n, k, probs));
    design_means(weights, n, k, true, right);
    double rate = 0, of = 0;
    for (size_t i = 0; i < n; i++)
        if (right[i] < 1 && right[i] > rate) {
            rate = right[i];
            of = weights[i];
        }
    for (size_t i = 0; rate > 0 && i < n; i++)
        on_the_cap += fabs(weights[i] / of * rate - 1) < 1e-9;
    for (size_t i = 0; i < n; i++)
        if (!(fabs(probs[i] - right[i]) <= (2e-15 + 1e-14 * on_the_cap) * right[i] + 1e-300))
            ck_abort_msg("%zu of %zu: item %zu has %.17g for %.17g", k, n, i, probs[i], right[i]);
}

START_TEST(probabilities_are_accurate)
{
    enum {
        N = 5000
    };
    double *weights = ARRAY(double, N);
    for (int shape = 0; shape <= SHAPES; shape++) {
        fill_shape((enum shape)(shape % SHAPES), false, weights, N);
        for (size_t i = 0; shape == SHAPES && i < N; i++)
            weights[i] = arbitrary_weight();
        rescale((enum scale)_i, weights, N);
        size_t positive;
        OK(wrs_check_weights(weights, N, &positive, NULL));
        const size_t ks[] = {1, 20, positive / 10, positive - 1, positive};
        for (size_t j = 0; j < COUNT(ks); j++)
            require_accurate(weights, N, ks[j]);
    }
}
END_TEST

/* Many items a few roundings from the cap leave little to the others. */
START_TEST(probabilities_beside_a_cap_are_accurate)
{
    enum {
        N = 1004
    };
    double weights[N] = {0.125, 0.25, 0.125, 0.5};
    for (size_t heavy = 1; heavy < N; heavy *= 10)
        for (int roundings = 1; roundings < 100000000; roundings *= 3)
            for (int sign = -1; sign <= 1; sign += 2) {
                for (size_t i = 0; i < heavy; i++)
                    weights[4 + i] = 1 + sign * roundings * 0x1p-52;
                require_accurate(weights, 4 + heavy, heavy + 1);
            }
}
END_TEST

/* The share of words with which item 1 of {1, 2e-12, 1} is drawn, by bisection. Its duel takes the
 * second word, and the words after that let it keep the pool. */
START_TEST(a_tiny_chance_is_right_to_the_last_place_of_one)
{
    const double weights[] = {1, 2e-12, 1};
    uint64_t words[] = {0, 0, 0}, drawn_up_to = 0;
    for (int bit = 63; bit >= 0; bit--) {
        words[1] = drawn_up_to | UINT64_C(1) << bit;
        size_t item;
        OK(wrs_pps_sample(scripted(&(struct script){words, 3, SIZE_MAX, 0}), weights, 3, 1, &item));
        drawn_up_to = item == 1 ? words[1] : drawn_up_to;
    }
    /* It then wins the last duel with the chance 1/2 + 5e-13. */
    ck_assert_double_eq_tol((double)drawn_up_to * 0x1p-64 / 2, 1e-12, 0x1p-53);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(the_joint_law_is_that_of_the_plain_version, designs);
    ADD_EACH(every_scale_fits, designs);
    ADD_EACH(one_design_is_told_from_another, designs);
    ADD_EACH(a_collapsed_filter_fits, designs);
    ADD_EACH(probabilities_are_accurate, scale_names);
    ADD(probabilities_beside_a_cap_are_accurate);
    ADD(a_tiny_chance_is_right_to_the_last_place_of_one);
}
