/* Successive draws in every lane: inversion, after which the item's weight is set to zero. The
 * totals have two layers, so that taking an item out changes few of them.
 */
#ifndef WRS_KERNELS_ROWS_TAKE_H
#define WRS_KERNELS_ROWS_TAKE_H

#include "kernels/rows-invert.h"

/* A vector of rows, and the sums of their items by eights. */
struct two_layers {
    reals columns[WRS_SHORT_ROW], sums[WRS_SHORT_ROW / WRS_STRIP];
};

/* Returns how many items of each row can be drawn. Log-weights and huge weights have been scaled,
 * which makes the lightest 0: there only those count that are 2^100 times heavier. */
WRS_INLINE reals sum_eights(struct two_layers *tree, size_t width, reals total)
{
    reals light = if_less(total, every(wrs_power_of_two(WRS_LOG_TOP - 1)), every(0),
                          every(wrs_power_of_two(WRS_LEAST_SCALED + 100)));
    words heavy = {0};
    for (size_t i = width; i % WRS_STRIP != 0; i++)
        tree->columns[i] = every(0);
    for (size_t i = 0; i < width; i += WRS_STRIP) {
        const reals *w = tree->columns + i;
        tree->sums[i / WRS_STRIP] =
            ((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]));
        UNROLLED
        for (size_t j = 0; j < WRS_STRIP; j++)
            heavy -= (words)(w[j] > light);
    }
    return small_to_reals(heavy);
}

/* Returns a bit for each valid row that has no other items to draw, and so may run out. */
static WRS_NOINLINE unsigned has_only(const struct wrs_rows *rows, size_t lane, const reals *heavy)
{
    reals columns[WRS_SHORT_ROW], nothing = every(rows->logs ? -HUGE_VAL : 0);
    words items = {0}, valid = ~(words){0};
    read_columns(rows, lane, 0, columns);
    for (size_t i = 0; i < rows->width; i++) {
        valid &= (words)(columns[i] >= nothing) & (words)(columns[i] < HUGE_VAL);
        items -= (words)(columns[i] > nothing);
    }
    return less_bits((reals)((words)small_to_reals(items) | ~valid), *heavy + 1);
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
static unsigned take_rows(const struct wrs_rows *rows, uint64_t *strips)
{
    struct two_layers trees[PARTS];
    size_t eights = wrs_divide_up(rows->width, WRS_STRIP);
    for (size_t part = 0; part < PARTS; part++) {
        reals ends[WRS_SHORT_ROW];
        unsigned usable = weigh_rows(rows, part * LANES, 0, trees[part].columns, ends);
        reals heavy = sum_eights(trees + part, rows->width, ends[rows->width - 1]);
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

#endif
