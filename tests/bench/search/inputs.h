/* Arrays of weights, each made by a recipe: one choice for each of a few traits. */
#ifndef BENCH_SEARCH_INPUTS_H
#define BENCH_SEARCH_INPUTS_H

#include <stddef.h>

/* The first three say what is called, and the rest what it is given. Choice 0 of each of those is
 * the plain one, and together they give log-normal weights. */
enum trait {
    FUNCTION,
    TYPE,
    FLAGS,
    SHAPE,
    SCALE,
    OUTLIERS,
    ORDER,
    MASK,
    FILLER, /* what a masked weight becomes */
    TRAITS
};

/* The bits of a choice of TYPE. */
enum {
    FLOATS = 1,
    LOGS = 2
};

/* The choices of ORDER. */
enum {
    SHUFFLED,
    RISING,
    FALLING,
    CLUSTERED
};

struct recipe {
    size_t choice[TRAITS], n, k;
};

/* NULL after the last, for any trait from SHAPE on. */
const char *input_choice_name(enum trait trait, size_t choice);

/* Fills rows of n, each by the recipe and with at least min(n, k) positive weights. The same
 * recipe gives the same values. Those for floats are in the range of floats. */
void make_input(const struct recipe *recipe, size_t rows, double *values);

#endif
