/* The checks that a sum heap and levels share. */
#ifndef WRS_TABLES_UPDATES_H
#define WRS_TABLES_UPDATES_H

#include "base/bits.h"

#include <wrs.h>

/* `positive` points to the count of positive weights, or is NULL if the table is. */
static inline wrs_status wrs_check_draws(const wrs_rng *rng, const size_t *positive,
                                         size_t distinct, const size_t *out)
{
    if (!rng || !positive || (!out && distinct))
        return WRS_EINVAL;
    return distinct <= *positive ? WRS_OK : WRS_ETOOFEW;
}

static inline wrs_status wrs_check_update(size_t n, size_t item, double weight)
{
    return item >= n ? WRS_EINVAL : wrs_is_weight(weight) ? WRS_OK : WRS_EWEIGHT;
}

/* The status of the first that fails. */
static inline wrs_status wrs_check_updates(size_t n, const size_t *items, const double *weights,
                                           size_t count)
{
    wrs_status status = count == 0 || (items && weights) ? WRS_OK : WRS_EINVAL;
    for (size_t j = 0; status == WRS_OK && j < count; j++)
        status = wrs_check_update(n, items[j], weights[j]);
    return status;
}

#endif
