/* A key lies below 1 / s with chance 1 - exp(-w / s). Averaging that over a pilot sample of
 * the weights estimates how many keys do; a search finds the s at which even a low estimate
 * is enough.
 *
 * Cost: at most a tile of weights, read once and summed some twenty times.
 */
#include "weighted/pilot.h"

#include <math.h>

/* Standard deviations of safety: a second round is needed about once in a hundred calls. */
#define SAFETY 2.5
/* The kernel's rough exponential overstates a count by up to this factor. */
#define ROUGHNESS 1.02
/* An estimate within this factor of the need ends the search. */
#define CLOSE 1.1
/* The range of s that the kernels can take. */
#define LEAST_SCALE 0x1p-1012
#define MOST_SCALE 0x1p1018
/* Probes that assume the count to be proportional to 1 / s, as it is when no weight stands out. */
#define PROPORTIONAL_PROBES 3

struct pilot {
    union wrs_tile tile;
    size_t size;
    double stands_for; /* items for each one in the pilot */
};

/* A pilot of m lets through some n/m + sqrt(kn/m) keys too many, and each of those costs about
 * as much as one more weight in the pilot. */
static size_t pilot_size(size_t n, size_t k)
{
    int bits_n = wrs_bit_length(n), bits_k = wrs_bit_length(k);
    int bits = bits_n / 2 > (bits_n + bits_k) / 3 ? bits_n / 2 : (bits_n + bits_k) / 3;
    return bits < wrs_top_bit(WRS_TILE) ? wrs_min((size_t)2 << bits, n) : WRS_TILE;
}

/* Steps of the golden ratio cover the array evenly, and fall in with no period that it has. */
static double take_pilot(struct pilot *pilot, const struct wrs_weights *weights)
{
    uint64_t low;
    for (size_t i = 0; i < pilot->size; i++)
        pilot->tile.words[i] = wrs_multiply((i + 1) * WRS_GOLDEN, weights->n, &low);
    wrs_weights_gather(weights, &pilot->tile, pilot->size);
    double sums[WRS_TILE / WRS_BLOCK], total = 0;
    if (!wrs_kernels()->block_sums(pilot->tile.reals, pilot->size, sums))
        return 0;
    for (size_t block = 0; block < wrs_groups(pilot->size, WRS_BLOCK); block++)
        total += sums[block];
    return total;
}

static double low_estimate(const struct pilot *pilot, double scale)
{
    double sums[2];
    wrs_kernels()->chances(pilot->tile.reals, pilot->size, scale, sums);
    double variance = sums[1] - sums[0] * sums[0] / (double)pilot->size;
    return (sums[0] - SAFETY * sqrt(variance > 0 ? variance : 0)) * pilot->stands_for;
}

/* Halfway on the log scale, but while nothing low is known, in steps that double. */
static double step_down(double low, double high, int probe)
{
    uint64_t half = (wrs_bits(high) - wrs_bits(low)) / 2;
    uint64_t stride = probe < 11 ? WRS_HIDDEN_BIT << probe : half;
    return wrs_double(wrs_bits(high) - (stride < half ? stride : half));
}

double wrs_pilot(const struct wrs_weights *weights, size_t k)
{
    struct pilot pilot;
    pilot.size = pilot_size(weights->n, k);
    pilot.stands_for = (double)weights->n / (double)pilot.size;
    double need = ((double)k + SAFETY * sqrt((double)k) + SAFETY) * ROUGHNESS;
    double aim = need * (1 + CLOSE) / 2;

    /* Enough keys lie below 1 / low, too few below 1 / high. */
    double low = LEAST_SCALE, high = take_pilot(&pilot, weights) * (pilot.stands_for / need);
    high = high < MOST_SCALE ? high : MOST_SCALE;
    double guess = high * need / aim;
    for (int probe = 0; high > low * CLOSE; probe++) {
        bool guessed = probe < PROPORTIONAL_PROBES && guess > low && guess < high;
        double scale = guessed ? guess : step_down(low, high, probe);
        double estimate = low_estimate(&pilot, scale);
        if (estimate >= need && estimate <= need * CLOSE)
            return scale;
        *(estimate >= need ? &low : &high) = scale;
        guess = scale * (estimate / aim);
    }
    return low;
}
