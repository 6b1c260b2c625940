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

/* A row with a larger total is scaled down, so that no other order of adding overflows. */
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

/* Returns a bit for each row with no negative weight and a total that is neither 0 nor huge. */
WRS_INLINE unsigned add_up(const reals *columns, size_t width, reals *ends)
{
    reals total = {0}, lowest = {0};
    for (size_t i = 0; i < width; i++) {
        lowest = least(lowest, columns[i]);
        ends[i] = total += columns[i];
    }
    return ~less_bits(lowest, every(0)) & less_bits(every(0), total) &
           less_bits(total, every(HUGE_TOTAL));
}

/* Adds up again, with the rows scaled whose totals were huge. Returns what add_up does. */
static unsigned rescale(reals *columns, size_t width, reals *ends)
{
    words fits = (words)(ends[width - 1] < HUGE_TOTAL), suspect = {0};
    words step = ~fits & (uint64_t)WRS_SHRINK << WRS_FRACTION_BITS;
    reals light = (reals)(~fits & wrs_bits(wrs_power_of_two(WRS_LEAST_SCALED + WRS_SHRINK))),
          total = {0};
    for (size_t i = 0; i < width; i++) {
        reals w = columns[i] + 0.0; /* adding 0 makes -0 into 0 */
        suspect |= suspect_bits(w);
        ends[i] = total += columns[i] = if_less(light, w, (reals)((words)w - step), every(0));
    }
    return less_bits(every(0), (reals)((words)total & ((suspect >> 63) - 1)));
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
    return valid & (WRS_RARELY(usable != ALL_LANES) ? rescale(columns, width, ends) : usable);
}

/* wrs_point_of in every lane. */
WRS_INLINE reals point_along(const uint64_t *random, reals total)
{
    reals fraction = uniforms_of(random), tiny = every(wrs_power_of_two(WRS_LEAST_SCALED));
    if (!WRS_RARELY(less_bits(total, tiny)))
        return fraction * total;
    reals point = fraction * if_less(total, tiny, raised(total, -WRS_LEAST_SCALED), total);
    return if_less(total, tiny, lowered(point, -WRS_LEAST_SCALED, true), point);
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

/* For log-weights, or after total_plain_rows has failed. */
static WRS_NOINLINE unsigned total_any_rows(const struct wrs_rows *rows, size_t lane, size_t offset,
                                            reals *ends)
{
    reals columns[WRS_MOST_INVERTED_ROW];
    if (rows->logs)
        return weigh_rows(rows, lane, offset, columns, ends);
    read_columns(rows, lane, offset, columns);
    return rescale(columns, rows->width, ends);
}

/* The totals of plain weights, with no columns stored. Returns false unless every row is usable as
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
    unsigned usable = less_bits(every(0), total) & less_bits(total, every(HUGE_TOTAL));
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

WRS_INLINE void invert_strips(const struct wrs_rows *given, bool floats, size_t k, size_t count,
                              size_t step, uint64_t *strips, uint8_t *left_over)
{
    const struct wrs_rows copy = *given, *rows = &copy; /* which no store can change */
    reals ends[WRS_MOST_INVERTED_ROW];
    for (size_t s = 0; s < count; s++, strips += k * WRS_STRIP) {
        UNROLLED
        for (size_t lane = 0; lane < WRS_STRIP; lane += LANES) {
            if (WRS_RARELY(rows->logs || !total_plain_rows(rows, floats, lane, s * step, ends)))
                left_over[s] |=
                    (uint8_t)((total_any_rows(given, lane, s * step, ends) ^ ALL_LANES) << lane);
            for (size_t j = 0; j < k; j++) {
                uint64_t *draws = strips + j * WRS_STRIP + lane;
                words item =
                    first_beyond(ends, rows->width, point_along(draws, ends[rows->width - 1]));
                store(draws, (reals)((words)load(rows->bases + lane) + item));
            }
        }
    }
}

/* The same for a single draw from log-weights. */
WRS_INLINE void accept_in_strips(const struct wrs_rows *given, bool floats, size_t count,
                                 size_t step, uint64_t *strips, uint8_t *left_over)
{
    const struct wrs_rows copy = *given, *rows = &copy;
    reals depths[WRS_MOST_ROW_STRIPS * PARTS], distances[WRS_MOST_ROW_STRIPS * PARTS];
    reals ends[WRS_MOST_INVERTED_ROW];
    for (size_t v = 0; v < count * PARTS; v++, strips += LANES) {
        size_t lane = v % PARTS * LANES;
        store(strips, (reals)((words)load(rows->bases + lane) +
                              propose(rows, floats, lane, v / PARTS * step, strips, ends,
                                      depths + v, distances + v)));
    }
    /* In a loop of their own, the exponentials overlap. */
    for (size_t v = 0; v < count * PARTS; v++)
        left_over[v / PARTS] |= (uint8_t)((less_bits(distances[v], exp_of(depths[v])) ^ ALL_LANES)
                                          << v % PARTS * LANES);
}

WRS_INLINE void invert_rows_of(const struct wrs_rows *rows, bool floats, size_t count, size_t step,
                               uint64_t *strips, uint8_t *left_over)
{
    memset(left_over, 0, count);
    if (rows->k > 1)
        invert_strips(rows, floats, rows->k, count, step, strips, left_over);
    else if (rows->logs)
        accept_in_strips(rows, floats, count, step, strips, left_over);
    else /* with k as a constant */
        invert_strips(rows, floats, 1, count, step, strips, left_over);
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
