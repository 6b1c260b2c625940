/* Turns the library's refusals of weights into R's errors. */
#ifndef WRS_R_REFUSALS_H
#define WRS_R_REFUSALS_H

#include "call.h"
#include "weights/check.h"

/* An argument that holds weights. */
struct prob {
    const char *name;
    const double *values;
    size_t n;
    bool logs;
};

struct prob as_prob(struct call *call, SEXP x, const char *name, bool logs);

/* As require_ok, for a request of `size` items. The fault is NULL if the library gave none. */
void require_drawn(struct call *call, wrs_status status, struct prob prob, uint64_t size,
                   const struct wrs_fault *fault);

#endif
