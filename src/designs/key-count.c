/* N is a sum of independent Bernoulli variates with the chances p = 1 - exp(-w t). Its
 * characteristic function phi is the product of their factors 1 + p (exp(i a) - 1), and leaving an
 * item out divides by its factor. If N lies within M of k, for an even M, then (Davies 1973)
 *
 *   P(N < k) = 1/2 - sum of Im(phi(a) exp(i a (1/2 - k))) / (M sin(a / 2))
 *
 * over the angles a = (2j + 1) pi / M below pi. |phi(a)| is at most exp(-variance (1 - cos a)), so
 * at most 56 of them matter.
 *
 * A bin of likely items is counted as its size less those that are missing. That keeps the phases
 * small, and so accurate.
 *
 * Cost: O(1) for each stand-in and angle.
 */
#include "designs/key-count.h"

#include <math.h>

#define PI 0x1.921fb54442d18p+1
/* From this w t on, even 2^64 items are all but sure to count. */
#define SURE 80

static bool is_likely(const struct wrs_bin *bin, double t)
{
    return bin->middle * t > 0.7; /* about log 2 */
}

/* The chance that a stand-in counts; or in a likely bin, that it is missing. */
static double rare_chance(const struct wrs_bin *bin, size_t j, double t)
{
    double x = bin->weights[j] * t;
    return !is_likely(bin, t) ? -expm1(-x) : x < SURE ? exp(-x) : 0;
}

/* The items of likely bins, and the certain ones, less k. */
static double likely_excess(const struct wrs_stand_ins *all, size_t k, double t)
{
    size_t likely = all->certain;
    for (const struct wrs_bin *bin = all->bins; bin < all->bins + all->count; bin++)
        likely += is_likely(bin, t) ? bin->items : 0;
    return likely >= k ? (double)(likely - k) : -(double)(k - likely);
}

struct wrs_count_moments wrs_count_moments_at(const struct wrs_stand_ins *all, size_t k, double t)
{
    double mean = 0, variance = 0;
    for (const struct wrs_bin *bin = all->bins; bin < all->bins + all->count; bin++)
        for (size_t j = 0; j < bin->size; j++) {
            double p = rare_chance(bin, j, t);
            mean += bin->multiplicities[j] * (is_likely(bin, t) ? -p : p);
            variance += bin->multiplicities[j] * p * (1 - p);
        }
    return (struct wrs_count_moments){likely_excess(all, k, t) + mean, fmax(variance, 0x1p-200)};
}

/* Items that stand for themselves multiply the terms. Other stand-ins have fractional powers, which
 * are summed as logarithms. */
static void include_bin(const struct wrs_bin *bin, double t, struct wrs_count_law *law,
                        double *log_size, double *phase)
{
    double sign = is_likely(bin, t) ? -1 : 1;
    for (size_t j = 0; j < bin->size; j++) {
        double p = rare_chance(bin, j, t), times = bin->multiplicities[j];
        for (size_t a = 0; p > 0 && a < law->angles; a++) {
            double x = 1 - p * law->versine[a], y = sign * p * law->sine[a];
            if (bin->size == bin->items) {
                double real = law->real[a] * x - law->imaginary[a] * y;
                law->imaginary[a] = law->real[a] * y + law->imaginary[a] * x;
                law->real[a] = real;
            } else {
                log_size[a] += times / 2 * log1p(-2 * p * (1 - p) * law->versine[a]);
                phase[a] += times * atan2(y, x);
            }
        }
    }
}

void wrs_count_law_at(const struct wrs_stand_ins *all, size_t k, double t,
                      struct wrs_count_law *law)
{
    struct wrs_count_moments moments = wrs_count_moments_at(all, k, t);
    /* By Bernstein's inequality, N is further from its mean with a chance below 1e-13. */
    double reach = 8 * sqrt(moments.variance) + 22,
           m = 2 * ceil((fabs(moments.excess) + reach) / 2);
    law->angles = 0;
    law->constant = fabs(moments.excess) > reach ? moments.excess < 0 : 0.5;
    if (law->constant != 0.5)
        return;
    double log_size[WRS_MOST_ANGLES], phase[WRS_MOST_ANGLES],
        offset = likely_excess(all, k, t) + 0.5;
    for (size_t a = 0; a < WRS_MOST_ANGLES; law->angles = ++a) {
        double angle = (double)(2 * a + 1) * PI / m, half_sine = sin(angle / 2);
        law->versine[a] = 2 * half_sine * half_sine;
        if (angle > PI || moments.variance * law->versine[a] > 34)
            break;
        law->sine[a] = sin(angle);
        law->real[a] = -1 / (m * half_sine);
        law->imaginary[a] = log_size[a] = 0;
        phase[a] = angle * offset;
    }
    for (size_t b = 0; b < all->count; b++)
        include_bin(all->bins + b, t, law, log_size, phase);
    for (size_t a = 0; a < law->angles; a++) {
        double size = exp(log_size[a]), x = size * cos(phase[a]), y = size * sin(phase[a]);
        double real = law->real[a] * x - law->imaginary[a] * y;
        law->imaginary[a] = law->real[a] * y + law->imaginary[a] * x;
        law->real[a] = real;
    }
}

double wrs_chance_of_fewer(const struct wrs_count_law *law, double p)
{
    double chance = law->constant;
    for (size_t a = 0; a < law->angles; a++) {
        double x = 1 - p * law->versine[a], y = p * law->sine[a];
        chance += (law->imaginary[a] * x - law->real[a] * y) / (x * x + y * y);
    }
    return chance;
}
