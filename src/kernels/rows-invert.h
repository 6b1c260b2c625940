/* Inversion in every lane: the item drawn is the number of running totals that a point has passed.
 *
 * A single draw from log-weights goes by their cheap upper bounds, and is accepted if the point
 * lies within the item's true weight (von Neumann 1951). So a row needs one exponential.
 */
#ifndef WRS_KERNELS_ROWS_INVERT_H
#define WRS_KERNELS_ROWS_INVERT_H

#include "kernels/exps.h"
#include "kernels/rows-transpose.h"
#include "kernels/shares.h"

/* A row with a smaller total is scaled up, which leaves its lighter items room to be drawn too. */
#define TINY_TOTAL 0x1p-100
/* And one with a larger total down, so that no other order of adding overflows. */
#define HUGE_TOTAL 0x1p1023

/* Returns a bit for each valid row. A row with nothing finite comes out as zeros. */
WRS_INLINE unsigned exponentiate(reals *columns, size_t width)
{
    reals top = every(-DBL_MAX);
    unsigned valid = ALL_LANES;
    for (size_t i = 0; i < width; i++) {
        valid &= less_bits(columns[i], every(HUGE_VAL));
        top = greatest(columns[i], top);
    }
    for (size_t i = 0; i < width; i++)
        columns[i] = exp_of(columns[i] - top);
    return valid;
}

/* Returns a bit for each row with no negative weight and a total that can be multiplied freely. */
WRS_INLINE unsigned add_up(const reals *columns, size_t width, reals *ends)
{
    reals total = {0}, lowest = {0};
    for (size_t i = 0; i < width; i++) {
        lowest = least(lowest, columns[i]);
        ends[i] = total += columns[i];
    }
    return ~less_bits(lowest, every(0)) & less_bits(every(TINY_TOTAL), total) &
           less_bits(total, every(HUGE_TOTAL));
}

/* Scales the rows whose totals are tiny or huge. Returns a bit for each valid row. */
static unsigned rescale(reals *columns, size_t width, const reals *totals)
{
    struct scale up = scale_by(WRS_MOST_SCALED), down = scale_by(-WRS_SHRINK);
    unsigned valid = ALL_LANES;
    for (size_t i = 0; i < width; i++) {
        reals w = columns[i];
        valid &= valid_bits(w);
        columns[i] =
            if_less(every(TINY_TOTAL), *totals,
                    if_less(*totals, every(HUGE_TOTAL), w, scaled(w, down)), scaled(w, up));
    }
    return valid;
}

/* The weights of the rows from `lane` on, and their running totals. Returns a bit for each that can
 * be drawn from. */
WRS_INLINE unsigned weigh_rows(const struct wrs_rows *rows, size_t lane, size_t offset,
                               reals *columns, reals *ends)
{
    size_t width = rows->width;
    read_columns(rows, lane, offset, columns);
    unsigned valid = rows->logs ? exponentiate(columns, width) : ALL_LANES,
             usable = add_up(columns, width, ends);
    if (WRS_RARELY(usable != ALL_LANES)) {
        valid &= rescale(columns, width, ends + width - 1);
        usable = add_up(columns, width, ends);
    }
    return valid & usable;
}

WRS_INLINE reals point_along(const uint64_t *random, reals total)
{
    return ((reals)((words)load(random) >> 12 | WRS_ONE_BITS) - 1) * total;
}

/* The first of `count` totals that is beyond the point, or else the last. */
WRS_INLINE words first_beyond(const reals *ends, size_t count, reals point)
{
    words item = every_word(count - 1);
    WRS_UNROLL(4)
    for (size_t i = 0; i + 1 < count; i++)
        item += (words)(point < ends[i]);
    return item;
}

/* For each lane, that lane of vectors[places[lane]]. */
WRS_INLINE reals gather(const reals *vectors, words places)
{
    reals v = {0};
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane++)
        v[lane] = vectors[places[lane]][lane];
    return v;
}

static WRS_NOINLINE unsigned total_any_rows(const struct wrs_rows *rows, size_t lane, size_t offset,
                                            reals *ends)
{
    reals columns[WRS_MOST_INVERTED_ROW];
    return weigh_rows(rows, lane, offset, columns, ends);
}

/* The same for plain weights, with no columns stored. Returns false unless every row is usable as
 * it is. */
WRS_INLINE bool total_plain_rows(const struct wrs_rows *rows, bool floats, size_t lane,
                                 size_t offset, reals *ends)
{
    reals total = {0}, columns[LANES];
    words signs = {0};
    for (size_t i = 0, width = rows->width; i < width; i += LANES) {
        load_columns(rows, floats, lane, offset, i, columns);
        UNROLLED
        for (size_t j = 0; j < LANES; j++) {
            signs |= (words)columns[j];
            ends[i + j] = total += columns[j];
        }
    }
    unsigned usable = less_bits(every(TINY_TOTAL), total) & less_bits(total, every(HUGE_TOTAL));
    return usable == ALL_LANES && !any_top_bit(signs);
}

/* Draws from the upper bounds. Gives how far the item's log-weight lies below the top (-inf in an
 * invalid row), and how far the point lies from the item's end. */
WRS_INLINE words propose(const struct wrs_rows *rows, bool floats, size_t lane, size_t offset,
                         const uint64_t *random, reals *ends, reals *depth, reals *distance)
{
    reals logs[WRS_MOST_INVERTED_ROW], top = every(-DBL_MAX), total = {0};
    words valid = ~(words){0};
    size_t width = rows->width;
    for (size_t i = 0; i < width; i += LANES) {
        reals columns[LANES], highest = every(-DBL_MAX);
        load_columns(rows, floats, lane, offset, i, columns);
        UNROLLED
        for (size_t j = 0; j < LANES; j++) {
            valid &= (words)(columns[j] < HUGE_VAL);
            highest = greatest(logs[i + j] = columns[j], highest);
        }
        top = greatest(highest, top);
    }
    WRS_UNROLL(4)
    for (size_t i = 0; i < width; i++)
        ends[i] = total += exp_bound_of(logs[i] - top);
    reals point = point_along(random, total);
    words item = first_beyond(ends, width, point);
    *depth = if_less((reals)(valid & WRS_ONE_BITS), every(1), every(-HUGE_VAL),
                     gather(logs, item) - top);
    *distance = gather(ends, item) - point;
    return item;
}

WRS_INLINE void invert_rows_of(const struct wrs_rows *given, bool floats, size_t count, size_t step,
                               uint64_t *strips, uint8_t *left_over)
{
    reals depths[WRS_MOST_ROW_STRIPS * PARTS], distances[WRS_MOST_ROW_STRIPS * PARTS];
    const struct wrs_rows copy = *given, *rows = &copy; /* which no store can change */
    reals ends[WRS_MOST_INVERTED_ROW];
    bool by_bounds = rows->logs && rows->k == 1;
    memset(left_over, 0, count);
    for (size_t v = 0; v < count * PARTS; v++) {
        size_t lane = v % PARTS * LANES, offset = v / PARTS * step;
        uint64_t *strip = strips + v / PARTS * rows->k * WRS_STRIP + lane;
        words bases = (words)load(rows->bases + lane);
        if (by_bounds) {
            store(strip, (reals)(bases + propose(rows, floats, lane, offset, strip, ends,
                                                 depths + v, distances + v)));
            continue;
        }
        if (WRS_RARELY(rows->logs || !total_plain_rows(rows, floats, lane, offset, ends)))
            left_over[v / PARTS] |=
                (uint8_t)((total_any_rows(given, lane, offset, ends) ^ ALL_LANES) << lane);
        for (size_t j = 0; j < rows->k; j++, strip += WRS_STRIP)
            store(strip, (reals)(bases + first_beyond(ends, rows->width,
                                                      point_along(strip, ends[rows->width - 1]))));
    }
    /* In a loop of their own, the exponentials overlap. */
    for (size_t v = 0; by_bounds && v < count * PARTS; v++)
        left_over[v / PARTS] |= (uint8_t)((less_bits(distances[v], exp_of(depths[v])) ^ ALL_LANES)
                                          << v % PARTS * LANES);
}

static void invert_rows(const struct wrs_rows *rows, size_t count, size_t step, uint64_t *strips,
                        uint8_t *left_over)
{
    if (rows->floats)
        invert_rows_of(rows, true, count, step, strips, left_over);
    else
        invert_rows_of(rows, false, count, step, strips, left_over);
}

#endif
