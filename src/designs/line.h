/* The weights laid end to end on a line of length k, as every scheme of resampling sees them. */
#ifndef WRS_DESIGNS_LINE_H
#define WRS_DESIGNS_LINE_H

#include "random/rng.h"
#include "weights/block-tree.h"

/* Item i has the length w[i] * 2^shift * factor. */
struct wrs_line {
    struct wrs_block_tree blocks;
    size_t k;
    int shift;
    double factor;
};

/* A scheme writes k items in ascending order. */
typedef wrs_status wrs_scheme(wrs_rng *rng, const struct wrs_line *line, size_t *out);

/* Checks the arguments and the weights, and runs the scheme if k > 0. */
wrs_status wrs_resample_by(wrs_scheme *scheme, wrs_rng *rng, const double *weights, size_t n,
                           size_t k, size_t *out);

/* The lengths of `count` items, as the kernel gives them. */
static inline void wrs_line_lengths(const struct wrs_line *line, size_t first, size_t count,
                                    uint64_t *wholes, uint64_t *fractions)
{
    wrs_kernels()->lengths((const double *)line->blocks.weights.data + first, count, line->shift,
                           line->factor, wholes, fractions);
}

#endif
