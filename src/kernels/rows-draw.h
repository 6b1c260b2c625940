/* One draw from each of many rows of one length: inversion as in rows-invert.h, with nothing kept
 * but the running totals.
 *
 * Log-weights are drawn by their cheap upper bounds, and the draw is accepted with its weight over
 * its bound (von Neumann 1951), so a row needs one exponential.
 */
#ifndef WRS_KERNELS_ROWS_DRAW_H
#define WRS_KERNELS_ROWS_DRAW_H

#include "kernels/rows-invert.h"

/* The columns from `at` on, of the vector of rows from `first` on. */
WRS_INLINE void load_columns(const struct wrs_matrix *rows, bool floats, size_t first, size_t at,
                             size_t size, double nothing, reals columns[LANES])
{
    UNROLLED
    for (size_t j = 0; j < LANES; j++)
        columns[j] = load_row(value_at(rows->values, floats, (first + j) * rows->stride), floats,
                              at, size, nothing);
    flip(columns);
}

/* Returns the bits of all the weights, or-ed. */
WRS_INLINE words total_columns(const struct wrs_matrix *rows, bool floats, size_t first,
                               reals *ends)
{
    reals total = {0}, columns[LANES];
    words signs = {0};
    for (size_t i = 0; i < rows->n; i += LANES) {
        if (i + LANES <= rows->n)
            load_columns(rows, floats, first, i, SIZE_MAX, 0, columns);
        else
            load_columns(rows, floats, first, i, rows->n, 0, columns);
        UNROLLED
        for (size_t j = 0; j < LANES; j++) {
            signs |= (words)columns[j];
            ends[i + j] = total += columns[j];
        }
    }
    return signs;
}

/* For rows that hold -0, or are invalid, or whose totals overflow. Returns a bit for each valid
 * one. */
static WRS_NOINLINE unsigned total_with_care(const struct wrs_matrix *rows, size_t first,
                                             reals *ends)
{
    struct scale down = scale_by(-WRS_SHRINK);
    reals total = {0}, before = ends[rows->n - 1], lowest = {0};
    words poison = {0};
    for (size_t i = 0; i < rows->n; i += LANES) {
        reals columns[LANES];
        load_columns(rows, rows->floats, first, i, rows->n, 0, columns);
        UNROLLED
        for (size_t j = 0; j < LANES; j++) {
            reals w = columns[j];
            lowest = least(w, lowest);
            poison |= ~(words)(w < HUGE_VAL);
            ends[i + j] = total += if_less(before, every(HUGE_VAL), w, scaled(w, down));
        }
    }
    return ~less_bits(lowest, every(0)) & less_bits((reals)poison, every(1));
}

/* Totals so small that their fractions may be subnormal. */
static WRS_NOINLINE void place_tiny_points(const uint64_t *random, const reals *totals,
                                           reals *points)
{
    reals fractions = point_along(random, every(1));
    for (size_t lane = 0; lane < LANES; lane++)
        (*points)[lane] = wrs_point_of(fractions[lane], (*totals)[lane]);
}

WRS_INLINE words draw_from_weights(const struct wrs_matrix *rows, bool floats, size_t first,
                                   const uint64_t *random, unsigned *drawn)
{
    reals ends[WRS_MATRIX_ROW], points;
    words signs = total_columns(rows, floats, first, ends);
    const reals *total = ends + rows->n - 1;
    *drawn = less_bits(*total, every(HUGE_VAL));
    if (WRS_RARELY(*drawn != ALL_LANES || any_top_bit(signs)))
        *drawn = total_with_care(rows, first, ends);
    if (WRS_RARELY(less_bits(*total, every(wrs_power_of_two(WRS_LEAST_SCALED))))) {
        *drawn &= less_bits(every(0), *total);
        place_tiny_points(random, total, &points);
    } else {
        points = point_along(random, *total);
    }
    return first_beyond(ends, rows->n, points);
}

/* Sets *depth to how far the item lies below the top; -inf if its row is invalid. */
WRS_INLINE words draw_from_bounds(const struct wrs_matrix *rows, bool floats, size_t first,
                                  const uint64_t *random, double *depth)
{
    reals logs[WRS_MATRIX_ROW], ends[WRS_MATRIX_ROW], top = every(-DBL_MAX), total = {0};
    words valid = ~(words){0};
    for (size_t i = 0; i < rows->n; i += LANES) {
        reals columns[LANES], highest = every(-DBL_MAX);
        if (i + LANES <= rows->n)
            load_columns(rows, floats, first, i, SIZE_MAX, -HUGE_VAL, columns);
        else
            load_columns(rows, floats, first, i, rows->n, -HUGE_VAL, columns);
        UNROLLED
        for (size_t j = 0; j < LANES; j++) {
            valid &= (words)(columns[j] < HUGE_VAL);
            highest = greatest(logs[i + j] = columns[j], highest);
        }
        top = greatest(highest, top);
    }
    WRS_UNROLL(4)
    for (size_t i = 0; i < rows->n; i++)
        ends[i] = total += exp_bound_of(logs[i] - top);
    words item = first_beyond(ends, rows->n, point_along(random, total));
    store(depth, if_less((reals)(valid & WRS_ONE_BITS), every(1), every(-HUGE_VAL),
                         gather(logs, item) - top));
    return item;
}

WRS_INLINE size_t list_lanes(unsigned lanes, size_t first, uint16_t *list, size_t count)
{
    for (; WRS_RARELY(lanes); lanes &= lanes - 1)
        list[count++] = (uint16_t)(first + (size_t)__builtin_ctz(lanes));
    return count;
}

WRS_INLINE size_t draw_rows_of(struct wrs_matrix rows, bool floats, size_t count,
                               uint64_t *words_then_items, uint16_t *left_over)
{
    double depths[WRS_MATRIX_ROWS];
    size_t left = 0;
    for (size_t first = 0; !rows.logs && first < count; first += LANES) {
        uint64_t *own = words_then_items + first;
        unsigned drawn;
        store(own, (reals)draw_from_weights(&rows, floats, first, own, &drawn));
        left = list_lanes(drawn ^ ALL_LANES, first, left_over, left);
    }
    for (size_t first = 0; rows.logs && first < count; first += LANES) {
        uint64_t *own = words_then_items + first;
        store(own, (reals)draw_from_bounds(&rows, floats, first, own, depths + first));
    }
    for (size_t first = 0; rows.logs && first < count; first += LANES) {
        reals depth = load(depths + first);
        unsigned drawn = less_bits(
            point_along(words_then_items + count + first, exp_bound_of(depth)), exp_of(depth));
        left = list_lanes(drawn ^ ALL_LANES, first, left_over, left);
    }
    return left;
}

static size_t draw_rows(const struct wrs_matrix *rows, size_t count, uint64_t *words_then_items,
                        uint16_t *left_over)
{
    return rows->floats ? draw_rows_of(*rows, true, count, words_then_items, left_over)
                        : draw_rows_of(*rows, false, count, words_then_items, left_over);
}

#endif
