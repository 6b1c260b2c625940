/* Every function that takes weights, as something to time. */
#ifndef BENCH_SEARCH_SUBJECTS_H
#define BENCH_SEARCH_SUBJECTS_H

#include "bench/search/inputs.h"

#include <wrs.h>

/* What a subject takes, beyond plain doubles with k up to n. */
enum {
    ANY_TYPE = 1,
    OR_LOGS = 2,      /* doubles, as weights or as logarithms */
    ONLY_LOGS = 4,    /* doubles */
    ONLY_LOGITS = 8,  /* floats */
    TAKES_FLAGS = 16, /* of wrs_options */
    MANY_ROWS = 32,   /* n is the length of one */
    NO_K = 64,
    ENTERS_ALL_RISING = 128 /* a reservoir, for which rising weights are more work by nature */
};

struct call;

struct subject {
    const char *name;
    wrs_status (*run)(struct call *call);
    unsigned takes;
    wrs_status (*prepare)(struct call *call); /* optional, and not timed */
    wrs_filter filter;                        /* for tokens */
};

/* These end with a NULL name. */
extern const struct subject subjects[];
extern const struct flag_choice {
    const char *name;
    unsigned flags;
} flag_choices[];

/* A subject with its input. These end the program if the library fails. */
struct call *call_new(const struct recipe *recipe);
void call_run(void *call);
void call_free(struct call *call);

#endif
