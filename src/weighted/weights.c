/* Converts tiles of the caller's array to plain weights. */
#include "weighted/weights.h"

#include <math.h>

static void rescale(double *values, size_t count, double factor)
{
    for (size_t i = 0; i < count; i++)
        values[i] *= factor;
}

static void hide_taken(const uint64_t *taken, size_t start, size_t count, double *values)
{
    for (size_t i = 0; taken && i < count; i += 64)
        for (uint64_t bits = taken[(start + i) / 64]; bits; bits &= bits - 1)
            values[i + (size_t)__builtin_ctzll(bits)] = 0;
}

const double *wrs_weights_convert(const struct wrs_weights *weights, size_t start, size_t count,
                                  union wrs_tile *tile)
{
    const void *from = wrs_weights_address(weights, start);
    if (weights->floats)
        wrs_kernels()->widen(from, count, tile->reals);
    else
        memcpy(tile->reals, from, count * sizeof(double));
    if (weights->logs)
        wrs_kernels()->exps(tile->reals, count, weights->top, tile->reals);
    if (weights->scale)
        rescale(tile->reals, count, wrs_power_of_two(weights->scale));
    hide_taken(weights->taken, start, count, tile->reals);
    return tile->reals;
}

const double *wrs_weights_bound(const struct wrs_weights *weights, size_t start, size_t count,
                                union wrs_tile *tile)
{
    if (!weights->logs)
        return wrs_weights_read(weights, start, count, tile);
    wrs_kernels()->exp_bounds(wrs_weights_address(weights, start), weights->floats, count,
                              weights->top, tile->reals);
    return tile->reals;
}

void wrs_weights_gather(const struct wrs_weights *weights, union wrs_tile *tile, size_t count)
{
    const struct wrs_weights view = *weights;
    double nothing = view.logs ? -HUGE_VAL : 0;
    for (size_t i = 0; i < count; i++) {
        size_t item = (size_t)tile->words[i];
        bool taken = view.taken && wrs_bit_test(view.taken, item);
        tile->reals[i] = taken ? nothing : wrs_weights_raw(&view, item);
    }
    if (view.logs)
        wrs_kernels()->exps(tile->reals, count, view.top, tile->reals);
}
