/* Registers the entries with R. */
#include "entries.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

static SEXP r_build(void)
{
    SEXP build = PROTECT(Rf_mkNamed(STRSXP, (const char *[]){"version", "isa", ""}));
    SET_STRING_ELT(build, 0, Rf_mkChar(wrs_version()));
    SET_STRING_ELT(build, 1, Rf_mkChar(wrs_isa()));
    UNPROTECT(1);
    return build;
}

/* A cast by way of void (*)(void) tells the compiler that the change of type is meant. */
#define ENTRY(name) #name, (DL_FUNC)(void (*)(void))r_##name

static const R_CallMethodDef entries[] = {
    {ENTRY(build), 0},
    {ENTRY(sample_int), 7},
    {ENTRY(pps), 2},
    {ENTRY(pps_probs), 2},
    {ENTRY(inclusion_probs), 2},
    {ENTRY(resample), 4},
    {ENTRY(counts), 2},
    {ENTRY(split), 2},
    {ENTRY(levels_new), 1},
    {ENTRY(levels_length), 1},
    {ENTRY(levels_names), 1},
    {ENTRY(levels_total), 1},
    {ENTRY(levels_get), 2},
    {ENTRY(levels_set), 3},
    {ENTRY(levels_draw), 3},
    {ENTRY(slice), 9},
    {NULL, NULL, 0},
};

attribute_visible void R_init_libwrs(DllInfo *dll);

void R_init_libwrs(DllInfo *dll)
{
    R_registerRoutines(dll, NULL, entries, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
    R_forceSymbols(dll, TRUE);
}
