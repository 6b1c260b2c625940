/* Converts tiles of the caller's array to plain weights. */
#include "weights/weights.h"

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
    if (weights->logs)
        wrs_kernels()->exps(from, weights->floats, count, weights->top, tile->reals);
    else if (weights->floats)
        wrs_kernels()->widen(from, count, tile->reals);
    else
        memcpy(tile->reals, from, count * sizeof(double));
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
    hide_taken(weights->taken, start, count, tile->reals);
    return tile->reals;
}

void wrs_weights_gather(const struct wrs_weights *weights, const uint64_t *items, size_t count,
                        double *values)
{
    const struct wrs_weights view = *weights;
    for (size_t i = 0; i < count; i++) {
        bool taken = WRS_RARELY(view.taken) && wrs_bit_test(view.taken, items[i]);
        values[i] = taken ? wrs_weights_zero(&view) : wrs_weights_raw(&view, (size_t)items[i]);
    }
    if (view.logs)
        wrs_kernels()->exps(values, false, count, view.top, values);
}

/* Places are 64-bit fractions of the array. Within the segments they move by steps that grow by
 * the golden ratio. Even steps would fall in with some period of the array, and see only one phase
 * of it. */
void wrs_weights_spread(const struct wrs_weights *weights, uint64_t phase, int bits, double *values)
{
    uint64_t items[WRS_TILE], low, n = weights->n;
    uint64_t segment = UINT64_C(1) << (64 - bits), step = 0;
    size_t size = (size_t)1 << bits;
    for (uint64_t strip = 0, start = 0; strip < size; strip += WRS_STRIP, start += segment) {
        WRS_UNROLL(8)
        for (uint64_t column = 0; column < WRS_STRIP; column++, phase += step += WRS_GOLDEN)
            items[strip + column] = wrs_multiply(
                column * (UINT64_MAX / WRS_STRIP + 1) + start + (phase >> bits), n, &low);
    }
    wrs_weights_gather(weights, items, size, values);
}
