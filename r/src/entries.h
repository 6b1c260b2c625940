/* The functions that R calls, each under its name without r_. */
#ifndef WRS_R_ENTRIES_H
#define WRS_R_ENTRIES_H

#include "call.h"

/* sample.c */
SEXP r_sample_int(SEXP n, SEXP size, SEXP replace, SEXP prob, SEXP log, SEXP times, SEXP method);

/* designs.c */
SEXP r_pps(SEXP prob, SEXP size);
SEXP r_pps_probs(SEXP prob, SEXP size);
SEXP r_inclusion_probs(SEXP prob, SEXP size);
SEXP r_resample(SEXP prob, SEXP size, SEXP scheme, SEXP log);
SEXP r_counts(SEXP prob, SEXP size);

/* split.c */
SEXP r_split(SEXP counts, SEXP size);

/* levels.c */
SEXP r_levels_new(SEXP prob);
SEXP r_levels_length(SEXP levels);
SEXP r_levels_names(SEXP levels);
SEXP r_levels_total(SEXP levels);
SEXP r_levels_get(SEXP levels, SEXP positions);
SEXP r_levels_set(SEXP levels, SEXP positions, SEXP value);
SEXP r_levels_draw(SEXP levels, SEXP size, SEXP replace);

/* slice.c */
SEXP r_slice(SEXP rows, SEXP by, SEXP size, SEXP weight, SEXP id, SEXP seed, SEXP replace, SEXP pps,
             SEXP probs);

#endif
