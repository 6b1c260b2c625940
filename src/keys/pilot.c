/* A key lies below 1 / s with chance 1 - exp(-w / s). Averaging that over a pilot sample of
 * the weights estimates how many keys do, and the secant method finds the s at which even a low
 * estimate is enough.
 *
 * Cost: at most a tile of weights, read once and summed a few times.
 */
#include "keys/pilot.h"

#include "random/rng.h"

#include <math.h>

/* Standard deviations of safety: a second round is needed a few times in a hundred calls. */
#define SAFETY 1.2
/* The kernel's rough exponential overstates a count by up to this factor. */
#define ROUGHNESS 1.02
/* An estimate within this factor of the need ends the search. */
#define CLOSE 1.06
/* The range of s that the kernels can take. */
#define LEAST_SCALE 0x1p-950
#define MOST_SCALE 0x1p1018
/* Weights whose s lies beyond it are multiplied by 2^400 or 2^-400. */
#define SHIFT 400
/* After 8 probes, or if a secant leaves the bracket, the search bisects. */
#define SECANT_PROBES 8
/* Where the count does not change, the scale falls by 2^64 for each doubling that is needed. */
#define PLATEAU_STRETCH 64

struct pilot {
    union wrs_tile tile;
    size_t size;
    double stands_for; /* items for each one in the pilot */
    double wanted;
};

/* A pilot of m lets through some n/m + sqrt(kn/m) keys too many, and each of those costs about
 * as much as one more weight in the pilot. */
static int pilot_bits(size_t n, size_t k)
{
    size_t bits_n = (size_t)wrs_bit_length(n), bits_k = (size_t)wrs_bit_length(k);
    size_t bits = 1 + wrs_max(bits_n / 2, (bits_n + bits_k) / 3);
    return (int)wrs_min(wrs_max(bits, (size_t)wrs_top_bit(WRS_BLOCK)),
                        (size_t)wrs_top_bit(WRS_TILE));
}

static double total_of(const struct pilot *pilot)
{
    struct wrs_big_sum sums[WRS_TILE / WRS_BLOCK];
    double total = 0;
    wrs_kernels()->block_sums(pilot->tile.reals, false, pilot->size, sums);
    for (size_t block = 0; block < pilot->size / WRS_BLOCK; block++)
        total += wrs_big_value(sums[block]);
    return total;
}

struct probe {
    double scale, count, margin;
};

/* The count varies by itself, and its estimate by what neighbouring segments differ: by little, if
 * the weights are in order. */
static struct probe probe_at(const struct pilot *pilot, double scale)
{
    double sums[2];
    wrs_kernels()->chances(pilot->tile.reals, pilot->size, scale, sums);
    double variance = pilot->wanted + sums[1] / 2 * pilot->stands_for * pilot->stands_for;
    return (struct probe){scale, sums[0] * pilot->stands_for, SAFETY * sqrt(variance)};
}

/* The bits of a double are a rough logarithm of it, so the search works on those. */
static double log_ratio(double a, double b)
{
    return (double)((int64_t)wrs_bits(a) - (int64_t)wrs_bits(b));
}

/* How far the scale must fall from the last probe for the count to be `aim` and a margin. */
static double secant_step(struct probe before, struct probe last, double aim)
{
    double run = log_ratio(before.scale, last.scale), rise = last.count - before.count;
    double target = aim + last.margin, proportional = log_ratio(target, last.count);
    if (run == 0)
        return proportional;
    return rise * run > 0 ? run / rise * (target - last.count) : PLATEAU_STRETCH * proportional;
}

static double search(const struct pilot *pilot, double need, double plenty)
{
    /* Enough keys lie below 1 / low, too few below 1 / high. */
    double low = LEAST_SCALE, high = total_of(pilot) * (pilot->stands_for / need);
    if (high > MOST_SCALE) {
        struct probe most = probe_at(pilot, high = MOST_SCALE);
        if (most.count - most.margin >= need)
            return high;
    }
    struct probe last = {high, need, SAFETY * sqrt(need)}, before = last;
    for (int probes = 0; high > low * CLOSE; probes++) {
        double step = secant_step(before, last, (need + plenty) / 2);
        if (probes >= SECANT_PROBES || step <= log_ratio(last.scale, high) ||
            step >= log_ratio(last.scale, low))
            step = log_ratio(last.scale, low) - log_ratio(high, low) / 2;
        struct probe next =
            probe_at(pilot, wrs_double(wrs_bits(last.scale) - (uint64_t)(int64_t)step));
        double assured = next.count - next.margin;
        if (assured >= need && assured <= plenty)
            return next.scale;
        *(assured >= need ? &low : &high) = next.scale;
        before = probes == 0 ? next : last;
        last = next;
    }
    return low;
}

struct wrs_threshold wrs_pilot(wrs_rng *rng, const struct wrs_weights *weights, size_t k)
{
    struct pilot pilot;
    int bits = pilot_bits(weights->n, k);
    wrs_weights_spread(weights, wrs_word(rng), bits, pilot.tile.reals);
    pilot.size = (size_t)1 << bits;
    pilot.stands_for = (double)weights->n / (double)pilot.size;
    pilot.wanted = (double)k;
    double need = (pilot.wanted + SAFETY) * ROUGHNESS, plenty = need * CLOSE + pilot.stands_for / 2;

    size_t positive = wrs_kernels()->count_above(pilot.tile.reals, false, pilot.size, 0);
    double assured = ((double)positive - SAFETY * sqrt((double)positive)) * pilot.stands_for;
    if (assured <= plenty || !wrs_kernels()->check(pilot.tile.reals, false, pilot.size))
        return (struct wrs_threshold){0, 0};
    double scale = search(&pilot, need, plenty);
    if (weights->logs || (scale > LEAST_SCALE && scale < MOST_SCALE))
        return (struct wrs_threshold){scale, 0};
    int shift = scale < 1 ? SHIFT : -SHIFT;
    wrs_kernels()->scale(pilot.tile.reals, pilot.size, shift, pilot.tile.reals);
    return (struct wrs_threshold){search(&pilot, need, plenty), shift};
}
