/* Each test program defines its tests and lists them in add_tests. The harness runs them at every
 * instruction set that the machine has, each in its own process with a freshly seeded generator. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "support/stats.h"

#include <check.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <wrs.h>

void add_tests(TCase *tests);

extern wrs_rng *rng;

#define ADD(test) tcase_add_test(tests, test)
/* Runs the test once for each element of an array, with _i as the index. */
#define ADD_EACH(test, array) tcase_add_loop_test(tests, test, 0, (int)COUNT(array))

/* Check's own assertions write to a file even when they hold, which is too slow for loops. */
#define REQUIRE(condition) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, #condition))
#define OK(call) REQUIRE((call) == WRS_OK)
#define FITS(p_value) ck_assert_double_gt(p_value, SIGNIFICANCE)

_Noreturn void fail_at(const char *file, int line, const char *condition);

/* Zeroed memory that lives until the test ends. */
#define ARRAY(type, count) ((type *)test_memory(count, sizeof(type)))
void *test_memory(size_t count, size_t size);

/* A generator that gives `words` and then repeats the last of them until `length` have been
 * given, and after that ordinary ones. It lives until the test ends. */
struct script {
    const uint64_t *words;
    size_t count, length, used;
};
wrs_rng *scripted(struct script *script);

/* Requires k distinct items of positive weight. */
void require_sample(const double *weights, size_t n, size_t k, const size_t *sample);

/* What the kernel top_log gives for valid log-weights. */
double top_of(const void *logs, bool floats, size_t n, double *maxima);

/* Any valid weight: arbitrary bits, with zeros, subnormals and the largest doubles made common. */
double arbitrary_weight(void);

#endif
