/* A sample from each stratum of labelled items. */
#include "batch/batches.h"

static const enum form forms[] = {DOUBLES, LOGS, NO_WEIGHTS};

enum {
    STRATA = 9,
    N = 600
};

/* The items that are left over have no label, and weigh NaN. */
static const size_t sizes[STRATA] = {5, 1, 0, 30, 140, 7, 270, 64, 3};

static void require_strata(enum form form, enum shape shape, const size_t k[STRATA], size_t calls,
                           unsigned flags)
{
    size_t labels[N], labelled = 0, places = 0;
    for (size_t s = 0; s < STRATA; places += k[s++])
        for (size_t i = 0; i < sizes[s]; i++)
            labels[labelled++] = s;
    while (labelled < N)
        labels[labelled++] = WRS_NONE;
    OK(wrs_shuffle(rng, labels, N, sizeof *labels));
    double weights[N], own[N];
    fill_shape(shape, false, weights, N);
    for (size_t i = 0; i < N; i++)
        weights[i] = labels[i] == WRS_NONE ? (double)NAN : weights[i];
    struct input input = input_of(form, weights, N);

    size_t *out = ARRAY(size_t, calls * places);
    for (size_t call = 0; call < calls; call++)
        OK(strata_of(rng, input, labels, k, STRATA, out + call * places, with(flags)));
    for (size_t s = 0; s < STRATA; out += k[s++]) {
        for (size_t i = 0; i < N; i++)
            own[i] = labels[i] == s ? weights[i] : 0;
        require_law((struct samples){own, {0, N, k[s]}, flags, out, calls, places});
    }
}

START_TEST(each_stratum_has_its_law)
{
    const size_t k[STRATA] = {2, 1, 0, 8, 5, 1, 20, 0, 3};
    for (size_t set = 0; set < FLAG_SETS; set++)
        require_strata(forms[_i], LOG_NORMAL, k, set < 2 ? 4000 : 400, flag_set(set));
}
END_TEST

START_TEST(at_most_draws_what_there_is)
{
    const size_t k[STRATA] = {6, 2, 3, 8, 5, 1, 40, 70, 3};
    for (size_t set = EXACT_FLAG_SETS; set < FLAG_SETS; set++)
        require_strata(forms[_i], MOSTLY_ZERO, k, 300, flag_set(set));
}
END_TEST

/* Item i is in stratum i mod MANY, and all strata have the same weights. */
START_TEST(many_strata_span_several_chunks)
{
    enum {
        MANY = 30011,
        EACH = 6,
        K = 3
    };
    size_t n = (size_t)MANY * EACH, *labels = ARRAY(size_t, n), *k = ARRAY(size_t, MANY),
           *out = ARRAY(size_t, (size_t)MANY * K);
    double *weights = ARRAY(double, n), own[EACH];
    for (size_t i = 0; i < n; i++) {
        size_t place = i / MANY;
        k[labels[i] = i % MANY] = K;
        weights[i] = (double)place;
    }
    OK(strata_of(rng, input_of(forms[_i], weights, n), labels, k, MANY, out, with(0)));
    for (size_t j = 0; j < (size_t)MANY * K; j++) {
        REQUIRE(out[j] < n && labels[out[j]] == j / K);
        out[j] /= MANY;
    }
    for (size_t place = 0; place < EACH; place++)
        own[place] = weights[place * MANY];
    struct sequences sequences = sequences_open(own, EACH, K);
    for (size_t s = 0; s < MANY; s++)
        sequences_add(&sequences, out + s * K);
    FITS(sequences_close(&sequences));
}
END_TEST

START_TEST(bad_input_is_refused)
{
    const double weights[] = {1, 0, 2, -1};
    const size_t labels[] = {1, 1, 0, WRS_NONE}, all[] = {1, 1, 0, 0}, beyond[] = {1, 1, 0, 2},
                 far[] = {1, 1, 0, WRS_NONE - 1}, ones[] = {1, 1}, zeros[] = {0, 0};
    size_t out[3];
    OK(wrs_sample_strata(rng, weights, labels, 4, ones, 2, out, NULL));
    REQUIRE(out[0] == 2 && out[1] == 0);
    REQUIRE(wrs_sample_strata(rng, weights, all, 4, ones, 2, out, NULL) == WRS_EWEIGHT);
    REQUIRE(wrs_sample_strata(rng, weights, all, 4, zeros, 2, NULL, NULL) == WRS_EWEIGHT);
    REQUIRE(wrs_sample_strata(rng, weights, beyond, 4, ones, 2, out, NULL) == WRS_EINVAL);
    REQUIRE(wrs_sample_strata(rng, NULL, far, 4, zeros, 2, out, NULL) == WRS_EINVAL);
    REQUIRE(wrs_sample_strata(rng, weights, labels, 4, NULL, 0, out, NULL) == WRS_EINVAL);

    const size_t too_many[] = {1, 2}, most[] = {0, SIZE_MAX}, overflowing[] = {2, SIZE_MAX};
    REQUIRE(wrs_sample_strata(rng, weights, labels, 4, too_many, 2, out, NULL) == WRS_ETOOFEW);
    REQUIRE(wrs_sample_strata(rng, weights, labels, 4, most, 2, out, NULL) == WRS_ETOOFEW);
    REQUIRE(wrs_sample_strata(rng, NULL, NULL, 0, ones, 2, out, NULL) == WRS_ETOOFEW);
    REQUIRE(wrs_sample_strata(rng, weights, labels, 4, overflowing, 2, out, NULL) == WRS_EINVAL);

    wrs_options clash = with(WRS_ASCENDING | WRS_ANY_ORDER);
    REQUIRE(wrs_sample_strata(rng, weights, labels, 4, ones, 2, out, &clash) == WRS_EINVAL);
    REQUIRE(wrs_sample_strata(NULL, weights, labels, 4, ones, 2, out, NULL) == WRS_EINVAL);
    REQUIRE(wrs_sample_strata(rng, weights, NULL, 4, ones, 2, out, NULL) == WRS_EINVAL);
    REQUIRE(wrs_sample_strata(rng, weights, labels, 4, NULL, 2, out, NULL) == WRS_EINVAL);
    REQUIRE(wrs_sample_strata(rng, weights, labels, 4, ones, 2, NULL, NULL) == WRS_EINVAL);
}
END_TEST

START_TEST(empty_requests_succeed)
{
    const size_t none[] = {WRS_NONE, WRS_NONE}, k[] = {2};
    const double weights[] = {NAN, -1};
    size_t out[2];
    wrs_options at_most = with(WRS_AT_MOST);
    OK(wrs_sample_strata(rng, NULL, NULL, 0, NULL, 0, NULL, NULL));
    OK(wrs_sample_strata(rng, weights, none, 2, NULL, 0, NULL, NULL));
    OK(wrs_sample_strata(rng, weights, none, 2, k, 1, out, &at_most));
    REQUIRE(out[0] == WRS_NONE && out[1] == WRS_NONE);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(each_stratum_has_its_law, forms);
    ADD_EACH(at_most_draws_what_there_is, forms);
    ADD_EACH(many_strata_span_several_chunks, forms);
    ADD(bad_input_is_refused);
    ADD(empty_requests_succeed);
}
