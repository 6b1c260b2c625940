#include "bench/search/recipes.h"

#include "bench/search/subjects.h"

#include <fnmatch.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LOG2_MOST_N 20
#define TRIES 10000

static const char *const trait_names[TRAITS] = {"function", "type",  "flags", "shape", "scale",
                                                "outliers", "order", "mask",  "filler"};

static const char *choice_name(enum trait trait, size_t choice)
{
    static const char *const types[] = {"double", "float", "log", "float_log", NULL};
    return trait == FUNCTION ? subjects[choice].name
           : trait == TYPE   ? types[choice]
           : trait == FLAGS  ? flag_choices[choice].name
                             : input_choice_name(trait, choice);
}

static bool allows(const struct filter *filter, enum trait trait, size_t choice)
{
    const char *pattern = filter->patterns[trait];
    return !pattern || fnmatch(pattern, choice_name(trait, choice), 0) == 0;
}

bool filter_add(struct filter *filter, const char *word)
{
    if ((word[0] == 'n' || word[0] == 'k') && word[1] == '=')
        return (*(word[0] == 'n' ? &filter->n : &filter->k) = strtoul(word + 2, NULL, 10)) > 0;
    for (enum trait trait = FUNCTION; trait < TRAITS; trait++) {
        size_t length = strlen(trait_names[trait]);
        if (strncmp(word, trait_names[trait], length) != 0 || word[length] != '=')
            continue;
        filter->patterns[trait] = word + length + 1;
        for (size_t choice = 0; choice_name(trait, choice); choice++)
            if (allows(filter, trait, choice))
                return true;
    }
    return false;
}

static size_t random_choice(wrs_rng *rng, const struct filter *filter, enum trait trait)
{
    size_t chosen = 0;
    for (size_t choice = 0, seen = 0; choice_name(trait, choice); choice++)
        if (allows(filter, trait, choice) && wrs_rng_below(rng, ++seen) == 0)
            chosen = choice;
    return chosen;
}

static bool is_valid(const struct recipe *recipe)
{
    unsigned takes = subjects[recipe->choice[FUNCTION]].takes;
    size_t type = recipe->choice[TYPE];
    bool has_type = takes & ANY_TYPE      ? true
                    : takes & OR_LOGS     ? !(type & FLOATS)
                    : takes & ONLY_LOGS   ? type == LOGS
                    : takes & ONLY_LOGITS ? type == (FLOATS | LOGS)
                                          : type == 0;
    return has_type && (takes & TAKES_FLAGS || recipe->choice[FLAGS] == 0) &&
           recipe->k <= recipe->n;
}

/* Mostly even on a log scale, but often 1, n or nearly n. */
static size_t random_k(wrs_rng *rng, size_t n)
{
    double u = wrs_rng_uniform(rng), all = (double)n;
    switch (wrs_rng_below(rng, 8)) {
    case 0:
        return 1;
    case 1:
        return n;
    case 2:
        return (size_t)ceil(all * (1 - u));
    default:
        return (size_t)pow(all, u);
    }
}

bool random_call(wrs_rng *rng, const struct filter *filter, struct recipe *recipe)
{
    /* Each valid combination is as likely, so functions with many options come more often. */
    for (int try = 0; try < TRIES; try++) {
        for (enum trait trait = FUNCTION; trait < SHAPE; trait++)
            recipe->choice[trait] = random_choice(rng, filter, trait);
        unsigned takes = subjects[recipe->choice[FUNCTION]].takes;
        if (!(takes & TAKES_FLAGS) && !filter->patterns[FLAGS])
            recipe->choice[FLAGS] = 0;
        /* Large arrays come less often, or they would take all the time. */
        double size = fmin(wrs_rng_uniform(rng), 1.5 * wrs_rng_uniform(rng));
        recipe->n = filter->n ? filter->n : (size_t)exp2(2 + (LOG2_MOST_N - 2) * size);
        recipe->k = filter->k ? filter->k : takes & NO_K ? 1 : random_k(rng, recipe->n);
        if (is_valid(recipe))
            return true;
    }
    return false;
}

bool random_input(wrs_rng *rng, const struct filter *filter, struct recipe *recipe)
{
    size_t *choice = recipe->choice;
    for (enum trait trait = SHAPE; trait < TRAITS; trait++) {
        bool stays_plain = trait != SHAPE && allows(filter, trait, 0) && wrs_rng_below(rng, 2);
        choice[trait] = stays_plain ? 0 : random_choice(rng, filter, trait);
    }
    if (choice[MASK] == 0)
        choice[FILLER] = 0;
    bool rises = choice[ORDER] == RISING || choice[ORDER] == CLUSTERED;
    return !(rises && subjects[choice[FUNCTION]].takes & ENTERS_ALL_RISING);
}

struct recipe plain_input(struct recipe recipe)
{
    for (enum trait trait = SHAPE; trait < TRAITS; trait++)
        recipe.choice[trait] = 0;
    return recipe;
}

const char *describe(const struct recipe *recipe)
{
    static char text[400];
    char *end =
        text + sprintf(text, "function=%s n=%zu k=%zu",
                       choice_name(FUNCTION, recipe->choice[FUNCTION]), recipe->n, recipe->k);
    for (enum trait trait = TYPE; trait < TRAITS; trait++)
        if (recipe->choice[trait] != 0)
            end += sprintf(end, " %s=%s", trait_names[trait],
                           choice_name(trait, recipe->choice[trait]));
    return text;
}

void list_choices(void)
{
    for (enum trait trait = FUNCTION; trait < TRAITS; trait++) {
        printf("  %s:", trait_names[trait]);
        for (size_t choice = 0; choice_name(trait, choice); choice++)
            printf(" %s", choice_name(trait, choice));
        putchar('\n');
    }
}
