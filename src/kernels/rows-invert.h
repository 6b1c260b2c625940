/* Inversion in every lane: the item drawn is the number of running totals that a point has passed.
 */
#ifndef WRS_KERNELS_ROWS_INVERT_H
#define WRS_KERNELS_ROWS_INVERT_H

#include "kernels/convert.h"
#include "kernels/rows.h"
#include "kernels/scales.h"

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
    return ~less_bits(lowest, every(0)) &
           less_bits(every(wrs_power_of_two(WRS_LEAST_SCALED)), total) &
           less_bits(total, every(HUGE_VAL));
}

/* Scales the rows whose totals are tiny or have overflowed. Returns a bit for each valid row. */
static unsigned rescale(reals *columns, size_t width, const reals *totals)
{
    struct scale up = scale_by(-WRS_LEAST_SCALED), down = scale_by(-WRS_SHRINK);
    unsigned valid = ALL_LANES;
    for (size_t i = 0; i < width; i++) {
        reals w = columns[i];
        valid &= valid_bits(w);
        columns[i] = if_less(every(wrs_power_of_two(WRS_LEAST_SCALED)), *totals,
                             if_less(*totals, every(HUGE_VAL), w, scaled(w, down)), scaled(w, up));
    }
    return valid;
}

static unsigned invert_rows(const struct wrs_bundle *bundle, uint64_t *strips)
{
    size_t width = bundle->width, k = bundle->k;
    unsigned done = 0;
    for (size_t lane = 0; lane < WRS_STRIP; lane += LANES) {
        reals columns[WRS_SHORT_ROW], ends[WRS_SHORT_ROW];
        read_columns(bundle, lane, columns);
        unsigned valid = bundle->logs ? exponentiate(columns, width) : ALL_LANES,
                 usable = add_up(columns, width, ends);
        if (WRS_RARELY(usable != ALL_LANES)) {
            valid &= rescale(columns, width, ends + width - 1);
            usable = add_up(columns, width, ends);
        }
        done |= (valid & usable) << lane;
        for (uint64_t *strip = strips + lane; strip < strips + k * WRS_STRIP; strip += WRS_STRIP) {
            words random = (words)load(strip),
                  item = (words)load(bundle->bases + lane) + (width - 1);
            reals point = ((reals)(random >> 12 | WRS_ONE_BITS) - 1) * ends[width - 1];
            for (size_t i = 0; i + 1 < width; i++)
                item += (words)(point < ends[i]);
            store(strip, (reals)item);
        }
    }
    return (uint8_t)~done;
}

#endif
