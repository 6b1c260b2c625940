/* Reads R's values, and refuses bad ones by the name of their argument. */
#ifndef WRS_R_ARGUMENTS_H
#define WRS_R_ARGUMENTS_H

#include "call.h"

/* Doubles hold every whole number up to this. */
#define MOST_EXACT 0x1p53
/* Values that the binding converts at a time, in the L1 cache. */
#define TILE ((size_t)1024)

/* A number as R would print it, or what kind of value an object is. */
struct text {
    char chars[64];
};
struct text number_text(double x);
struct text kind_of(SEXP x);

/* The bit64 package keeps 64-bit integers in the bits of doubles; the least stands for NA. */
bool is_integer64(SEXP x);
#define NA_INTEGER64 INT64_MIN

/* A vector of logicals, integers, doubles or integer64, as doubles that last for the call. */
const double *as_numbers(struct call *call, SEXP x, const char *name);
double as_number(struct call *call, SEXP x, const char *name);

/* Whole numbers from 0 to MOST_EXACT. `position` is a place in the argument, or WRS_NONE. */
bool is_whole(double x);
_Noreturn void refuse_number(double x, const char *name);
uint64_t as_whole(double x, const char *name, size_t position);
size_t as_count(double x, const char *name);

bool as_flag(SEXP x, const char *name);

/* The place of a string among the choices, which end with NULL. */
size_t as_choice(SEXP x, const char *name, const char *const *choices);

#endif
