/* Keys in every lane, put in order by a sorting network: merge exchange (Batcher 1968; Knuth, TAOCP
 * 5.2.2, algorithm M), or insertion if few are wanted. An item's place in its row takes the lowest
 * bits of its key, where a tie is beyond the rounding.
 *
 * Weights have the keys of key.h. Log-weights have exact ones, as in gumbel.c, so that no depth is
 * too great.
 */
#ifndef WRS_KERNELS_ROWS_RANK_H
#define WRS_KERNELS_ROWS_RANK_H

#include "kernels/exponential-keys.h"
#include "kernels/rows-transpose.h"

#define PLACE_MASK ((uint64_t)WRS_SHORT_ROW - 1)

WRS_INLINE void exchange(double *keys, size_t a, size_t b)
{
    reals x = load(keys + a), y = load(keys + b);
    store(keys + a, least(x, y));
    store(keys + b, greatest(x, y));
}

WRS_INLINE void exchange_exact(double *keys, double *errors, size_t a, size_t b)
{
    reals x = load(keys + a), y = load(keys + b), e = load(errors + a), f = load(errors + b);
    words swapped = (words)(y < x) | ((words)(y == x) & (words)(f < e)),
          change = ((words)e ^ (words)f) & swapped;
    store(keys + a, least(x, y));
    store(keys + b, greatest(x, y));
    store(errors + a, (reals)((words)e ^ change));
    store(errors + b, (reals)((words)f ^ change));
}

/* `errors` may be NULL. */
WRS_INLINE void exchange_strips(double *keys, double *errors, size_t a, size_t b)
{
    UNROLLED
    for (size_t lane = 0; lane < WRS_STRIP; lane += LANES)
        if (errors)
            exchange_exact(keys, errors, a * WRS_STRIP + lane, b * WRS_STRIP + lane);
        else
            exchange(keys, a * WRS_STRIP + lane, b * WRS_STRIP + lane);
}

/* Puts the least k of each column of n strips first, in order. Merge exchange, here in Knuth's
 * letters, takes about t (t - 1) / 4 exchanges for an item, and insertion k. */
WRS_INLINE void order_columns(double *keys, double *errors, size_t n, size_t k)
{
    size_t t = (size_t)wrs_bit_length(n - 1), half = ((size_t)1 << t) / 2;
    if (4 * k + t < t * t) {
        for (size_t i = 1; i < n; i++)
            for (size_t j = 0; j < wrs_min(i, k); j++)
                exchange_strips(keys, errors, j, i);
        return;
    }
    for (size_t p = half; p > 0; p /= 2)
        for (size_t q = half, r = 0, d = p; d > 0; d = q - p, q /= 2, r = p)
            for (size_t i = r; i + d < n; i = (((i | p) + 1) & ~p) | r)
                exchange_strips(keys, errors, i, i + d);
}

/* These two turn a lane's variates into keys, and return a bit for each valid row. */
WRS_INLINE unsigned plain_keys(const reals *columns, size_t width, double *keys)
{
    unsigned valid = ALL_LANES;
    for (size_t i = 0; i < width; i++, keys += WRS_STRIP) {
        valid &= valid_bits(columns[i]);
        store(keys, (reals)((keys_of_any(load(keys), columns[i]) & ~PLACE_MASK) | i));
    }
    return valid;
}

WRS_INLINE unsigned exact_keys(const reals *columns, size_t width, double *keys, double *errors)
{
    unsigned valid = ALL_LANES;
    for (size_t i = 0; i < width; i++, keys += WRS_STRIP, errors += WRS_STRIP) {
        reals l = columns[i], noise = minus_log(reduce(load(keys), every(0)));
        reals sum = l + noise, absorbed = sum - l,
              error = (l - (sum - absorbed)) + (noise - absorbed);
        valid &= less_bits(l, every(HUGE_VAL));
        store(keys, -sum);
        store(errors, (reals)(((words)-error & ~PLACE_MASK) | i));
    }
    return valid;
}

static unsigned rank_rows(const struct wrs_rows *rows, uint64_t *strips)
{
    size_t width = rows->width;
    _Alignas(WRS_CACHE_LINE) double keys[WRS_SHORT_ROW * WRS_STRIP],
        errors[WRS_SHORT_ROW * WRS_STRIP];
    unsigned valid = 0;
    exponentials(strips, width * WRS_STRIP, keys);
    for (size_t lane = 0; lane < WRS_STRIP; lane += LANES) {
        reals columns[WRS_SHORT_ROW];
        read_columns(rows, lane, 0, columns);
        valid |= (rows->logs ? exact_keys(columns, width, keys + lane, errors + lane)
                             : plain_keys(columns, width, keys + lane))
                 << lane;
    }
    if (rows->logs)
        order_columns(keys, errors, width, rows->k);
    else
        order_columns(keys, NULL, width, rows->k);

    const double *places = rows->logs ? errors : keys;
    reals never = rows->logs ? every(HUGE_VAL) : (reals)every_word(WRS_KEY_NEVER);
    for (size_t i = 0, end = wrs_min(rows->k, width) * WRS_STRIP; i < end; i += LANES) {
        words item =
            ((words)load(places + i) & PLACE_MASK) + (words)load(rows->bases + i % WRS_STRIP);
        store(strips + i, (reals)(item | ~(words)(load(keys + i) < never)));
    }
    return (uint8_t)~valid;
}

#endif
