/* Turns the rows of a bundle on their side, so that each lane follows one row. */
#ifndef WRS_KERNELS_ROWS_TRANSPOSE_H
#define WRS_KERNELS_ROWS_TRANSPOSE_H

#include "kernels/block-sums.h"

#define ALL_LANES ((1u << LANES) - 1)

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

WRS_INLINE reals load_row(const void *row, bool floats, size_t at, size_t size, double nothing)
{
    if (!floats)
        return load_within(row, at, size, nothing);
    if (__builtin_expect(at + LANES <= size, 1))
        return load_floats((const float *)row + at);
    reals places = small_to_reals((words){LANE_NUMBERS} + at);
    return if_less(places, every((double)(int)size), load_values(row, true, at, size),
                   every(nothing));
}

WRS_INLINE void read_columns_of(const struct wrs_rows *rows, bool floats, size_t lane,
                                reals *columns)
{
    double nothing = rows->logs ? -HUGE_VAL : 0;
    for (size_t i = 0, width = rows->width; i < width; i += LANES) {
        reals v[LANES];
        UNROLLED
        for (size_t j = 0; j < LANES; j++)
            v[j] =
                load_row(rows->values[lane + j], floats, i, (size_t)rows->sizes[lane + j], nothing);
        flip(v);
        UNROLLED
        for (size_t j = 0; j < LANES; j++)
            columns[i + j] = v[j];
    }
}

/* The rows from `lane` on, padded with what weighs nothing. */
WRS_INLINE void read_columns(const struct wrs_rows *rows, size_t lane, reals *columns)
{
    if (rows->floats)
        read_columns_of(rows, true, lane, columns);
    else
        read_columns_of(rows, false, lane, columns);
}

#endif
