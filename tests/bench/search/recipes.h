/* Recipes as words, such as shape=zipf, and random recipes that agree with some such words. */
#ifndef BENCH_SEARCH_RECIPES_H
#define BENCH_SEARCH_RECIPES_H

#include "bench/search/inputs.h"

#include <stdbool.h>
#include <wrs.h>

struct filter {
    const char *patterns[TRAITS]; /* as the shell's; NULL allows any choice */
    size_t n, k;                  /* 0 allows any */
};

/* False if the word names no trait, or allows no choice of it. The filter points into the word. */
bool filter_add(struct filter *filter, const char *word);

/* False if no function takes what the filter asks for. */
bool random_call(wrs_rng *rng, const struct filter *filter, struct recipe *recipe);
/* Chooses the traits from SHAPE on. False if the choice is one to leave out. */
bool random_input(wrs_rng *rng, const struct filter *filter, struct recipe *recipe);
/* Log-normal weights for the same call. */
struct recipe plain_input(struct recipe recipe);

/* Leaves out the plain choices. The text lasts until the next call. */
const char *describe(const struct recipe *recipe);
void list_choices(void);

#endif
