#include "refusals.h"

#include "arguments.h"

struct prob as_prob(struct call *call, SEXP x, const char *name, bool logs)
{
    const double *values = as_numbers(call, x, name);
    return (struct prob){name, values, (size_t)XLENGTH(x), logs};
}

void require_drawn(struct call *call, wrs_status status, struct prob prob, uint64_t size,
                   const struct wrs_fault *fault)
{
    if (status != WRS_EWEIGHT && status != WRS_ETOOFEW) {
        require_ok(call, status);
        return;
    }
    struct wrs_weights view = {.data = prob.values, .n = prob.n, .logs = prob.logs};
    struct wrs_fault found = fault ? *fault : wrs_find_fault(&view);
    if (found.item != WRS_NONE)
        Rf_error("`%s[%.0f]` is %s, but %s.", prob.name, (double)found.item + 1,
                 number_text(prob.values[found.item]).chars,
                 prob.logs ? "a log-weight must be finite or -Inf"
                           : "a weight must be finite and not negative");
    const char *noun = prob.logs ? "finite log-weight" : "positive weight";
    if (found.available == 0)
        Rf_error("`%s` has no %s.", prob.name, noun);
    Rf_error("`size` is %.0f, but `%s` has only %.0f %s%s.", (double)size, prob.name,
             (double)found.available, noun, found.available == 1 ? "" : "s");
}
