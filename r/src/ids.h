/* Makes 64-bit words of ids and seeds, so that one value in two types gives one word. */
#ifndef WRS_R_IDS_H
#define WRS_R_IDS_H

#include "call.h"

const uint64_t *as_ids(struct call *call, SEXP column, const char *name);
uint64_t as_seed(struct call *call, SEXP seed);

#endif
