/* The front door of resampling. */
#include "designs/line.h"

#include "math/fpmode.h"

/* Up to here, rounding moves the line's end by much less than 1. No machine holds more. */
#define LONGEST (UINT64_C(1) << 44)

wrs_status wrs_resample_by(wrs_scheme *scheme, wrs_rng *rng, const double *weights, size_t n,
                           size_t k, size_t *out)
{
    if (!rng || (!weights && n) || (!out && k))
        return WRS_EINVAL;
    if (k == 0)
        return wrs_check_weights(weights, n, NULL, NULL);
    WRS_IEEE_MODE;
    struct wrs_line line;
    wrs_status status =
        wrs_block_tree_open(NULL, &(struct wrs_weights){.data = weights, .n = n}, &line.blocks);
    if (status == WRS_OK && (!wrs_fits_memory(k) || k / LONGEST > 0))
        status = WRS_ENOMEM;
    if (status == WRS_OK) {
        struct wrs_total total = wrs_block_tree_total(&line.blocks);
        line.k = k;
        line.shift = total.shift;
        line.factor = (double)k / total.scaled;
        status = scheme(rng, &line, out);
    }
    wrs_block_tree_close(&line.blocks);
    return status;
}
