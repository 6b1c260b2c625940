/* wrs_log_prob against its definition in long doubles. */
#include "support/harness.h"
#include "support/shapes.h"

static long double plain_log_prob(const double *weights, size_t n, const size_t *sample, size_t k)
{
    bool *drawn = ARRAY(bool, n);
    long double left = 0, logp = 0;
    for (size_t j = 0; j < k; j++)
        drawn[sample[j]] = true;
    for (size_t i = 0; i < n; i++)
        left += drawn[i] ? 0 : weights[i];
    for (size_t j = k; j-- > 0; left += weights[sample[j]])
        logp -= log1pl(left / weights[sample[j]]);
    return logp;
}

/* The bound of wrs_log_prob(3), on a likely sample and on an unlikely one. */
static void require_accurate(const double *weights, size_t n, size_t k)
{
    size_t *sample = ARRAY(size_t, k);
    OK(wrs_sample(rng, weights, n, k, sample));
    for (int shuffled = 0; shuffled < 2; shuffled++) {
        double logp, right = (double)plain_log_prob(weights, n, sample, k);
        OK(wrs_log_prob(weights, n, sample, k, &logp));
        if (!(fabs(logp - right) <= (2e-15 + 4e-16 * (double)k) * -right + 1e-300))
            ck_abort_msg("%zu of %zu: %.17g for %.17g", k, n, logp, right);
        OK(wrs_shuffle(rng, sample, k, sizeof *sample));
    }
}

START_TEST(every_shape_is_accurate_at_every_scale)
{
    enum {
        N = 2600
    };
    /* From 8 items on, their weight may be subtracted. Up to 20, their blocks are otherwise summed
     * again one by one. */
    const size_t ks[] = {1, 7, 8, 20, 21, N / 10, N / 4, N - 1, N};
    double weights[N];
    for (int shape = 0; shape < SHAPES; shape++) {
        fill_shape((enum shape)shape, false, weights, N);
        rescale((enum scale)_i, weights, N);
        for (size_t j = 0; j < COUNT(ks) && (shape != MOSTLY_ZERO || ks[j] <= N / 10); j++)
            require_accurate(weights, N, ks[j]);
    }
}
END_TEST

START_TEST(any_weights_are_accurate)
{
    double weights[200];
    for (size_t round = 0; round < 3000; round++) {
        size_t n = 1 + round % (round % 3 ? 6 : COUNT(weights)), positive;
        for (size_t i = 0; i < n; i++)
            weights[i] = arbitrary_weight();
        OK(wrs_check_weights(weights, n, &positive, NULL));
        require_accurate(weights, n, (size_t)wrs_rng_below(rng, positive + 1));
    }
}
END_TEST

START_TEST(a_nearly_certain_sample_keeps_its_digits)
{
    double logp;
    OK(wrs_log_prob((double[]){1e-200, 1, 1e-100}, 3, (size_t[]){1, 2}, 2, &logp));
    ck_assert_double_eq_tol(logp / -2e-100, 1, 1e-15);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(every_shape_is_accurate_at_every_scale, scale_names);
    ADD(any_weights_are_accurate);
    ADD(a_nearly_certain_sample_keeps_its_digits);
}
