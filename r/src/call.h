/* What one call from R owns. R leaves C by a long jump on any error or interrupt, so all memory
 * that is not R's hangs on the call, and is freed however it ends. */
#ifndef WRS_R_CALL_H
#define WRS_R_CALL_H

#define R_NO_REMAP
#define STRICT_R_HEADERS
#include <Rinternals.h>
#include <stdbool.h>
#include <wrs.h>

struct call;

SEXP with_call(SEXP (*body)(struct call *call, const void *arguments), const void *arguments);

/* Room for `count` values, until the call ends. */
void *scratch(struct call *call, size_t count, size_t size);
void *scratch_zeros(struct call *call, size_t count, size_t size);

/* The call's generator. Ask for one of these, once. */
wrs_rng *rng_from_r(struct call *call);
wrs_rng *rng_from_seed(struct call *call, uint64_t seed);

/* Options by which an interrupt cancels the library, if it is to read and draw many items. */
wrs_options interruptible(struct call *call, unsigned flags, double items);

/* For the binding's own loops: counts items, and now and then lets an interrupt end the call. */
void pace(struct call *call, size_t items);

/* Unless the status is WRS_OK, raises its error, or goes on with the interrupt that caused it. */
void require_ok(struct call *call, wrs_status status);

#endif
