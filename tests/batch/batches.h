/* What the tests of batches share: every form of the weights behind one call, and one test of
 * samples against their law, whatever the flags. */
#ifndef TESTS_BATCHES_H
#define TESTS_BATCHES_H

#include "support/exact.h"
#include "support/harness.h"
#include "support/shapes.h"

enum form {
    DOUBLES,
    FLOATS,
    LOGS,
    FLOAT_LOGS,
    NO_WEIGHTS,
    FORMS
};

/* Every valid choice but WRS_LOG_WEIGHTS, which goes with the form. The first six are the ones
 * without WRS_AT_MOST. */
#define EXACT_FLAG_SETS 6
#define FLAG_SETS 12

static inline unsigned flag_set(size_t number)
{
    const unsigned orders[] = {0, WRS_ASCENDING, WRS_ANY_ORDER};
    return (number % 2 ? WRS_REPLACE : 0) | orders[number / 2 % 3] |
           (number >= EXACT_FLAG_SETS ? WRS_AT_MOST : 0);
}

static inline wrs_options with(unsigned flags)
{
    return (wrs_options){.size = sizeof(wrs_options), .flags = flags};
}

static inline bool is_floats(enum form form)
{
    return form == FLOATS || form == FLOAT_LOGS;
}

static inline bool is_logs(enum form form)
{
    return form == LOGS || form == FLOAT_LOGS;
}

struct input {
    enum form form;
    size_t n;
    const void *data;
};

/* Values that are already weights or log-weights, as the form asks. */
static inline struct input input_as_is(enum form form, const double *values, size_t n)
{
    if (!is_floats(form))
        return (struct input){form, n, form == NO_WEIGHTS ? NULL : values};
    float *floats = ARRAY(float, n);
    for (size_t i = 0; i < n; i++)
        floats[i] = (float)values[i];
    return (struct input){form, n, floats};
}

/* Puts weights into a form, and rounds them to what it then stands for. */
static inline struct input input_of(enum form form, double *weights, size_t n)
{
    double *values = ARRAY(double, n);
    for (size_t i = 0; i < n; i++) {
        double value = is_logs(form) ? log(weights[i]) : weights[i];
        values[i] = is_floats(form) ? (double)(float)value : value;
        weights[i] = form == NO_WEIGHTS ? 1 : is_logs(form) ? exp(values[i]) : values[i];
    }
    return input_as_is(form, values, n);
}

static inline wrs_status rows_of(wrs_rng *source, struct input input, size_t rows, size_t n,
                                 size_t stride, size_t k, size_t *out, wrs_options options)
{
    options.flags |= is_logs(input.form) ? WRS_LOG_WEIGHTS : 0;
    return is_floats(input.form)
               ? wrs_sample_rows_float(source, input.data, rows, n, stride, k, out, &options)
               : wrs_sample_rows(source, input.data, rows, n, stride, k, out, &options);
}

static inline wrs_status groups_of(wrs_rng *source, struct input input, const wrs_group *groups,
                                   size_t count, size_t *out, wrs_options options)
{
    options.flags |= is_logs(input.form) ? WRS_LOG_WEIGHTS : 0;
    return is_floats(input.form)
               ? wrs_sample_groups_float(source, input.data, input.n, groups, count, out, &options)
               : wrs_sample_groups(source, input.data, input.n, groups, count, out, &options);
}

/* For the forms that are not floats. */
static inline wrs_status strata_of(wrs_rng *source, struct input input, const size_t *labels,
                                   const size_t *k, size_t strata, size_t *out, wrs_options options)
{
    options.flags |= is_logs(input.form) ? WRS_LOG_WEIGHTS : 0;
    return wrs_sample_strata(source, input.data, labels, input.n, k, strata, out, &options);
}

/* `count` samples of one group of the weights, which lie `step` places apart. */
struct samples {
    const double *weights;
    wrs_group group;
    unsigned flags;
    const size_t *out;
    size_t count, step;
};

/* Requires distinct items of positive weight, in order and padded as the flags say. Returns how
 * many each sample has. */
static inline size_t require_valid(struct samples s)
{
    size_t first = s.group.first, n = s.group.n, positive = 0;
    for (size_t i = first; i < first + n; i++)
        positive += s.weights[i] > 0;
    bool replace = s.flags & WRS_REPLACE;
    size_t draws = positive >= s.group.k || (replace && positive) ? s.group.k : positive;
    REQUIRE(draws == s.group.k || s.flags & WRS_AT_MOST);
    size_t *last_seen = must_alloc(n, sizeof *last_seen);
    for (size_t number = 1; number <= s.count; number++) {
        const size_t *sample = s.out + (number - 1) * s.step;
        for (size_t j = 0; j < draws; j++) {
            REQUIRE(sample[j] - first < n && s.weights[sample[j]] > 0);
            REQUIRE(replace || last_seen[sample[j] - first] != number);
            REQUIRE(j == 0 || !(s.flags & WRS_ASCENDING) || sample[j - 1] <= sample[j]);
            last_seen[sample[j] - first] = number;
        }
        for (size_t j = draws; j < s.group.k; j++)
            REQUIRE(sample[j] == WRS_NONE);
    }
    free(last_seen);
    return draws;
}

static inline double sequences_fit(struct samples s, size_t draws, size_t *sample)
{
    struct transform *transform =
        transform_open(s.weights + s.group.first, s.group.n, draws, s.flags & WRS_REPLACE);
    for (size_t number = 0; number < s.count; number++) {
        for (size_t j = 0; j < draws; j++)
            sample[j] = s.out[number * s.step + j] - s.group.first;
        transform_add(transform, sample);
    }
    return transform_close(transform);
}

/* A set has lost the order that the transform needs, so it is paired with a sample of
 * wrs_sample_with. Any sum over the one, less that over the other, is symmetric about 0. */
static inline double sets_fit(struct samples s, size_t draws, size_t *other)
{
    const double *weights = s.weights + s.group.first;
    wrs_options options = with(s.flags & WRS_REPLACE);
    double sums[2] = {0}, squares[2] = {0}, p[2];
    for (size_t number = 0; number < s.count; number++) {
        OK(wrs_sample_with(rng, weights, s.group.n, draws, other, &options));
        double differences[2] = {0};
        for (size_t j = 0; j < draws; j++) {
            size_t item = s.out[number * s.step + j] - s.group.first;
            differences[0] += (double)item - (double)other[j];
            differences[1] += ilogb(weights[item]) - ilogb(weights[other[j]]);
        }
        for (size_t i = 0; i < 2; i++) {
            sums[i] += differences[i];
            squares[i] += differences[i] * differences[i];
        }
    }
    for (size_t i = 0; i < 2; i++)
        p[i] = squares[i] > 0 ? normal_p(sums[i] / sqrt(squares[i])) : 1;
    return least_p(p, COUNT(p));
}

/* Requires valid samples, with the distribution of wrs_sample_with. */
static inline void require_law(struct samples s)
{
    size_t draws = require_valid(s);
    if (draws == 0)
        return;
    size_t *spare = must_alloc(draws, sizeof *spare);
    double p = s.flags & (WRS_ASCENDING | WRS_ANY_ORDER) ? sets_fit(s, draws, spare)
                                                         : sequences_fit(s, draws, spare);
    free(spare);
    ck_assert_msg(p > SIGNIFICANCE, "p = %g for %zu of the %zu from %zu, with flags %u", p,
                  s.group.k, s.group.n, s.group.first, s.flags);
}

/* A shape that floats can hold, with a zero at every seventh place if n is at least 7k / 5. */
static inline void fill_for(size_t k, enum shape shape, double *weights, size_t n)
{
    fill_shape(shape, true, weights, n);
    for (size_t i = 0; 5 * n >= 7 * k && n > k && i < n; i += 7)
        weights[i] = 0;
}

#endif
