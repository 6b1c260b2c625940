/* Turns a strip of rows on their side, so that each lane follows one row. */
#ifndef WRS_KERNELS_ROWS_TRANSPOSE_H
#define WRS_KERNELS_ROWS_TRANSPOSE_H

#include "kernels/validity.h"

WRS_INLINE void flip(reals v[LANES])
{
#ifdef HAS_QUARTERS
    to_quarters(v);
#else
    UNROLLED
    for (size_t left = LANES; left > 1; left /= 2) {
        reals before[LANES];
        memcpy(before, v, sizeof before);
        UNROLLED
        for (size_t j = 0; j < LANES / 2; j++) {
            v[j] = SHUFFLE(before[2 * j], before[2 * j + 1], EVEN_LANES);
            v[j + LANES / 2] = SHUFFLE(before[2 * j], before[2 * j + 1], ODD_LANES);
        }
    }
#endif
}

/* LANES columns from `at` on, of the rows that lie `offset` values beyond those from `lane` on.
 * Short rows are padded with what weighs nothing. */
WRS_INLINE void load_columns(const struct wrs_rows *rows, bool floats, size_t lane, size_t offset,
                             size_t at, reals columns[LANES])
{
    if (at + LANES <= rows->shortest) {
        UNROLLED
        for (size_t j = 0; j < LANES; j++)
            columns[j] = load_values(rows->values[lane + j], floats, offset + at, SIZE_MAX, 0);
    } else {
        UNROLLED
        for (size_t j = 0; j < LANES; j++)
            columns[j] =
                load_values(rows->values[lane + j], floats, offset + at,
                            offset + (size_t)rows->sizes[lane + j], rows->logs ? -HUGE_VAL : 0);
    }
    flip(columns);
}

/* All the columns. */
WRS_INLINE void read_columns(const struct wrs_rows *rows, size_t lane, size_t offset,
                             reals *columns)
{
    for (size_t i = 0, width = rows->width; i < width; i += LANES) {
        reals v[LANES];
        if (rows->floats)
            load_columns(rows, true, lane, offset, i, v);
        else
            load_columns(rows, false, lane, offset, i, v);
        UNROLLED
        for (size_t j = 0; j < LANES; j++)
            columns[i + j] = v[j];
    }
}

#endif
