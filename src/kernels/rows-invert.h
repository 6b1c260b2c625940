/* Inversion in every lane: the item drawn is the number of running totals that a point has passed.
 * Without replacement the totals have two layers, so that taking an item out changes few of them.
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
WRS_INLINE unsigned weigh_rows(const struct wrs_rows *rows, size_t lane, reals *columns,
                               reals *ends)
{
    size_t width = rows->width;
    read_columns(rows, lane, columns);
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

static unsigned invert_with_replacement(const struct wrs_rows *rows, uint64_t *strips)
{
    size_t width = rows->width, k = rows->k;
    unsigned usable = 0;
    for (size_t lane = 0; lane < WRS_STRIP; lane += LANES) {
        reals columns[WRS_SHORT_ROW], ends[WRS_SHORT_ROW];
        usable |= weigh_rows(rows, lane, columns, ends) << lane;
        for (uint64_t *strip = strips + lane; strip < strips + k * WRS_STRIP; strip += WRS_STRIP)
            store(strip, (reals)(first_beyond(ends, width, point_along(strip, ends[width - 1])) +
                                 (words)load(rows->bases + lane)));
    }
    return (uint8_t)~usable;
}

/* A vector of rows, and the sums of their items by eights. */
struct two_layers {
    reals columns[WRS_SHORT_ROW], sums[WRS_SHORT_ROW / WRS_STRIP];
};

/* Returns how many items of each row are heavy enough to keep its total in range. */
WRS_INLINE reals sum_eights(struct two_layers *tree, size_t width)
{
    words heavy = {0};
    for (size_t i = width; i % WRS_STRIP != 0; i++)
        tree->columns[i] = every(0);
    for (size_t i = 0; i < width; i += WRS_STRIP) {
        const reals *w = tree->columns + i;
        tree->sums[i / WRS_STRIP] =
            ((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]));
        UNROLLED
        for (size_t j = 0; j < WRS_STRIP; j++)
            heavy -= (words)(w[j] > wrs_power_of_two(WRS_LEAST_SCALED + 100));
    }
    return small_to_reals(heavy);
}

/* Returns a bit for each valid row that has no other items to draw, and so may run out. */
static WRS_NOINLINE unsigned has_only(const struct wrs_rows *rows, size_t lane, const reals *heavy)
{
    reals columns[WRS_SHORT_ROW], nothing = every(rows->logs ? -HUGE_VAL : 0);
    words items = {0}, valid = ~(words){0};
    read_columns(rows, lane, columns);
    for (size_t i = 0; i < rows->width; i++) {
        valid &= (words)(columns[i] >= nothing) & (words)(columns[i] < HUGE_VAL);
        items -= (words)(columns[i] > nothing);
    }
    return less_bits((reals)((words)small_to_reals(items) | ~valid), *heavy + 1);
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

/* Gives all ones for a row that has run out. */
WRS_INLINE words take_one(struct two_layers *tree, size_t eights, const uint64_t *random,
                          words bases)
{
    reals starts[WRS_SHORT_ROW / WRS_STRIP + 1], total = starts[0] = every(0);
    for (size_t i = 0; i < eights; i++)
        starts[i + 1] = total += tree->sums[i];
    reals point = point_along(random, total), w[WRS_STRIP], ends[WRS_STRIP];
    words eight = first_beyond(starts + 1, eights, point);
    reals start = gather(starts, eight);
    UNROLLED
    for (size_t j = 0; j < WRS_STRIP; j++) {
        w[j] = gather(tree->columns + j, eight * WRS_STRIP);
        ends[j] = j ? ends[j - 1] + w[j] : w[j];
    }
    /* Rounding must not carry the point past the last positive weight. */
    point = least(point - start, (reals)((words)ends[WRS_STRIP - 1] - 1));
    words item = eight * WRS_STRIP + WRS_STRIP, before = {0};
    UNROLLED
    for (size_t j = 0; j < WRS_STRIP; j++) {
        words beyond = (words)(point < ends[j]);
        w[j] = (reals)((words)w[j] & ~(beyond ^ before));
        item += before = beyond;
    }
    reals rest = ((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]));
    item &= before;
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane++) {
        tree->columns[item[lane]][lane] = 0;
        tree->sums[eight[lane]][lane] = rest[lane];
    }
    return (item + bases) | ~before;
}

/* Draws for all the rows or for none. The vectors take turns, so that each works while the other
 * waits. */
static unsigned invert_without_replacement(const struct wrs_rows *rows, uint64_t *strips)
{
    struct two_layers trees[PARTS];
    size_t eights = wrs_divide_up(rows->width, WRS_STRIP);
    for (size_t part = 0; part < PARTS; part++) {
        reals ends[WRS_SHORT_ROW];
        unsigned usable = weigh_rows(rows, part * LANES, trees[part].columns, ends);
        reals heavy = sum_eights(trees + part, rows->width);
        usable &= less_bits(every((double)(int)rows->k - 1), heavy);
        if (WRS_RARELY(usable != ALL_LANES) &&
            (usable | has_only(rows, part * LANES, &heavy)) != ALL_LANES)
            return UINT8_MAX;
    }
    for (size_t i = 0; i < rows->k * WRS_STRIP; i += LANES)
        store(strips + i, (reals)take_one(trees + i / LANES % PARTS, eights, strips + i,
                                          (words)load(rows->bases + i % WRS_STRIP)));
    return 0;
}

static unsigned invert_rows(const struct wrs_rows *rows, uint64_t *strips)
{
    return rows->replace ? invert_with_replacement(rows, strips)
                         : invert_without_replacement(rows, strips);
}

#endif
