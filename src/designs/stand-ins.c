/* Chebyshev interpolation, used both ways (Trefethen 2013). Going in, a bin's Chebyshev moments
 * give each node the sum of its Lagrange polynomial over the items. Coming out, the values at the
 * nodes give a series for each item. Both work on f(w) / w, which keeps the lightest items
 * accurate.
 *
 * Cost: 16 terms for an item each way; under 500 kB.
 */
#include "designs/stand-ins.h"

#include "base/alloc.h"
#include "base/job.h"
#include "math/scale.h"

#define PI 0x1.921fb54442d18p+1
#define LEAST_EXPONENT (-11)
/* Beside a weight of 1, one below this has the same effect and the same f(w) / w as this. */
#define SLIGHT 0x1p-200

/* A bin is named by a double's exponent and the first bit of its fraction. */
#define BIN_SHIFT (WRS_FRACTION_BITS - 1)

static uint64_t least_bits(void)
{
    return wrs_bits(wrs_power_of_two(LEAST_EXPONENT));
}

WRS_INLINE size_t bin_of(double scaled)
{
    return wrs_bits(scaled) < least_bits()
               ? 0
               : 1 + (size_t)((wrs_bits(scaled) - least_bits()) >> BIN_SHIFT);
}

static double start_of(size_t bin)
{
    return bin ? wrs_double(least_bits() + ((uint64_t)(bin - 1) << BIN_SHIFT)) : 0;
}

/* T_m at node j. */
static double chebyshev_at(size_t m, size_t j)
{
    return cos(PI * (double)m * ((double)j + 0.5) / WRS_BIN_NODES);
}

WRS_INLINE void add_item(struct wrs_bin *bin, double w)
{
    if (bin->items < WRS_BIN_ITEMS)
        bin->weights[bin->items] = w;
    bin->items++;
    /* Even and odd terms recur apart, which halves the chain: T_(m+2) = 2 T_2 T_m - T_(m-2). */
    double x = (w - bin->middle) * bin->per_radius, twice_t2 = 4 * x * x - 2;
    double before[2] = {w * twice_t2 / 2, w * x}, now[2] = {w, w * x};
    WRS_UNROLL(8)
    for (size_t m = 0; m < WRS_BIN_NODES; m += 2)
        for (size_t odd = 0; odd < 2; odd++) {
            double next = twice_t2 * now[odd] - before[odd];
            bin->moments[0][m + odd] += now[odd];
            before[odd] = now[odd];
            now[odd] = next;
        }
}

static void place_nodes(struct wrs_bin *bin)
{
    bin->size = bin->items <= WRS_BIN_ITEMS ? bin->items : WRS_BIN_NODES;
    for (size_t j = 0; j < bin->size; j++) {
        bin->multiplicities[j] = 1;
        if (bin->size == bin->items)
            continue;
        double sum = bin->moments[1][0] / 2;
        for (size_t m = 1; m < WRS_BIN_NODES; m++)
            sum += bin->moments[1][m] * chebyshev_at(m, j);
        bin->weights[j] = bin->middle + chebyshev_at(1, j) / bin->per_radius;
        bin->multiplicities[j] = sum * 2 / WRS_BIN_NODES / bin->weights[j];
    }
}

wrs_status wrs_stand_ins_make(const double *weights, size_t n, int shift, int top,
                              struct wrs_stand_ins *all)
{
    size_t count = bin_of(wrs_power_of_two(top)), certain = 0;
    struct wrs_bin *bins = wrs_alloc_zeros(count, sizeof *bins);
    if (!bins)
        return WRS_ENOMEM;
    for (size_t b = 0; b < count; b++) {
        bins[b].middle = (start_of(b) + start_of(b + 1)) / 2;
        bins[b].per_radius = 2 / (start_of(b + 1) - start_of(b));
    }
    /* The moments are summed a chunk at a time, so that their rounding does not grow with n. */
    for (size_t start = 0; start < n; start += WRS_CHUNK) {
        for (size_t i = start; i < wrs_min(start + WRS_CHUNK, n); i++) {
            double w = wrs_shifted(weights[i], shift);
            size_t b = bin_of(w);
            if (b >= count)
                certain++;
            else if (wrs_is_positive(weights[i]))
                add_item(bins + b, w > SLIGHT ? w : SLIGHT);
        }
        for (size_t b = 0; b < count; b++)
            for (size_t m = 0; bins[b].items > 0 && m < WRS_BIN_NODES; m++) {
                bins[b].moments[1][m] += bins[b].moments[0][m];
                bins[b].moments[0][m] = 0;
            }
    }
    for (size_t b = 0; b < count; b++)
        place_nodes(bins + b);
    *all = (struct wrs_stand_ins){shift, count, certain, bins};
    return WRS_OK;
}

WRS_INLINE double value_at(const struct wrs_bin *bin, double w)
{
    if (bin->size == bin->items) {
        size_t j = 0;
        while (j + 1 < bin->size && bin->weights[j] != w)
            j++;
        return bin->values[j];
    }
    const double *coefficients = bin->moments[0];
    double x = (w - bin->middle) * bin->per_radius, twice_t2 = 4 * x * x - 2;
    double before[2] = {twice_t2 / 2, x}, now[2] = {1, x}, sums[2] = {0, 0};
    WRS_UNROLL(8)
    for (size_t m = 0; m < WRS_BIN_NODES; m += 2)
        for (size_t odd = 0; odd < 2; odd++) {
            double next = twice_t2 * now[odd] - before[odd];
            sums[odd] += coefficients[m + odd] * now[odd];
            before[odd] = now[odd];
            now[odd] = next;
        }
    return sums[0] + sums[1];
}

void wrs_stand_ins_spread(struct wrs_stand_ins *all, const double *weights, size_t n, double *out)
{
    for (struct wrs_bin *bin = all->bins; bin < all->bins + all->count; bin++)
        for (size_t m = 0; bin->size < bin->items && m < WRS_BIN_NODES; m++) {
            double sum = 0;
            for (size_t j = 0; j < WRS_BIN_NODES; j++)
                sum += bin->values[j] * chebyshev_at(m, j);
            bin->moments[0][m] = sum * (m ? 2 : 1) / WRS_BIN_NODES;
        }
    for (size_t i = 0; i < n; i++) {
        double w = wrs_shifted(weights[i], all->shift), product = 1;
        size_t b = bin_of(w);
        /* Below 2^-1010, the result is under 1e-300, and the product might be subnormal. */
        if (b < all->count)
            product = w < 0x1p-1010 ? 0 : w * value_at(all->bins + b, w > SLIGHT ? w : SLIGHT);
        out[i] = product < 1 ? product : 1;
    }
}
