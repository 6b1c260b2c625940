/* The caller's array, whatever it holds, seen as doubles one tile at a time. Most routes read
 * only through this view. Those that gain from floats or logarithms look at its members. */
#ifndef WRS_WEIGHTS_WEIGHTS_H
#define WRS_WEIGHTS_WEIGHTS_H

#include "base/alloc.h"
#include "kernels/kernels.h"

struct wrs_weights {
    const void *data;
    size_t n;
    bool floats, logs;
    double top;            /* the log-weight that stands for 2^WRS_LOG_TOP */
    const uint64_t *taken; /* a bit for each item that reads as zero, or NULL */
};

/* Room for a tile, which is worked on in place as it changes from one type to another. */
union wrs_tile {
    _Alignas(WRS_CACHE_LINE) double reals[WRS_TILE];
    uint64_t words[WRS_TILE];
    uint32_t halves[2 * WRS_TILE];
    uint8_t bytes[WRS_TILE];
};

static inline const void *wrs_weights_address(const struct wrs_weights *weights, size_t i)
{
    return (const char *)weights->data + i * (weights->floats ? sizeof(float) : sizeof(double));
}

/* The value as the caller gave it. */
static inline double wrs_weights_raw(const struct wrs_weights *weights, size_t i)
{
    return wrs_value_at(weights->data, weights->floats, i);
}

/* The value, as the caller would give it, of an item that cannot be drawn. */
static inline double wrs_weights_zero(const struct wrs_weights *weights)
{
    return weights->logs ? -HUGE_VAL : 0;
}

const double *wrs_weights_convert(const struct wrs_weights *weights, size_t start, size_t count,
                                  union wrs_tile *tile);

/* Up to a tile of weights, from a multiple of WRS_BLOCK. Plain doubles are read where they lie. */
static inline const double *wrs_weights_read(const struct wrs_weights *weights, size_t start,
                                             size_t count, union wrs_tile *tile)
{
    if (weights->floats || weights->logs || weights->taken)
        return wrs_weights_convert(weights, start, count, tile);
    return (const double *)weights->data + start;
}

/* The same, as wrs_scaled makes them. */
static inline const double *wrs_weights_scaled(const struct wrs_weights *weights, int shift,
                                               size_t start, size_t count, union wrs_tile *tile)
{
    wrs_kernels()->scale(wrs_weights_read(weights, start, count, tile), count, shift, tile->reals);
    return tile->reals;
}

/* As wrs_weights_read, but may give upper bounds where those are cheaper. */
const double *wrs_weights_bound(const struct wrs_weights *weights, size_t start, size_t count,
                                union wrs_tile *tile);

/* The weights of some items. `values` is padded. */
void wrs_weights_gather(const struct wrs_weights *weights, const uint64_t *items, size_t count,
                        double *values);

/* Cuts the array into 2^bits segments, from a strip to a tile of them, and reads one weight from
 * each, at a place that depends on `phase`. Neighbouring segments are in neighbouring strips. */
void wrs_weights_spread(const struct wrs_weights *weights, uint64_t phase, int bits,
                        double *values);

#endif
