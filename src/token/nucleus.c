/* Nucleus sampling (Holtzman et al. 2020) needs no sorting to test one item: add up the weight
 * above it. Bounds in floats settle all but a few tests in a hundred, and only where doubles would
 * agree, so the answer is the same on every CPU.
 *
 * Cost: O(n), in the blocks that reach above the level.
 */
#include "token/nucleus.h"

#include "base/sum.h"

#include <math.h>

/* 2^32 items of weight exp(-60) are lost in the rounding of the top's weight, which is 1. */
#define NEGLIGIBLE_DEPTH 60
/* A rough mass is within these factors of the true one, and its rounding within this share of
 * itself. */
#define ROUGH_LOW 0.998
#define ROUGH_HIGH 1.07
#define ROUGH_ROUNDING 0x1p-15
#define ROUGH_RATES 0x1p100

static double lowest_that_counts(const struct wrs_envelope *envelope, double floor)
{
    return fmax(floor, envelope->logs.top - NEGLIGIBLE_DEPTH / envelope->rate);
}

/* The weight of the logits from `floor` up, on the scale of the envelope's own weights. */
static double mass_from(const struct wrs_envelope *envelope, double floor)
{
    const float *logits = envelope->logs.data;
    struct wrs_tempering by = {envelope->logs.top, envelope->rate,
                               lowest_that_counts(envelope, floor)};
    struct wrs_sum mass = {0};
    for (size_t start = 0; start < envelope->logs.n; start += WRS_BLOCK) {
        if (envelope->maxima && envelope->maxima[start / WRS_BLOCK] < by.floor)
            continue;
        double weights[WRS_BLOCK];
        struct wrs_big_sum sum;
        size_t count = wrs_min(envelope->logs.n - start, WRS_BLOCK);
        wrs_kernels()->tempered(logits + start, true, count, by, weights);
        wrs_kernels()->block_sums(weights, false, count, &sum);
        wrs_sum_add(&mass, wrs_big_value(sum));
    }
    return wrs_sum_value(mass);
}

static double rough_mass_above(const struct wrs_envelope *envelope, float level)
{
    return wrs_kernels()->rough_mass(envelope->logs.data, envelope->logs.n, envelope->maxima,
                                     envelope->logs.top, envelope->rate, level) *
           wrs_power_of_two(WRS_LOG_TOP);
}

enum verdict {
    OUT,
    IN,
    TOO_CLOSE
};

/* Weighing what is above against what is not keeps the bounds tight for a share near 1. */
static enum verdict judge_roughly(struct wrs_nucleus *nucleus, double logit)
{
    const struct wrs_envelope *envelope = nucleus->envelope;
    double share = nucleus->share, above = rough_mass_above(envelope, (float)logit);
    if (above <
        share * ROUGH_LOW * envelope->ends[envelope->count - 1]) /* the maxima alone are enough */
        return IN;
    if (nucleus->rough_total == 0)
        nucleus->rough_total = rough_mass_above(
            envelope,
            nextafterf((float)fmax(lowest_that_counts(envelope, nucleus->floor), -(double)FLT_MAX),
                       -INFINITY));
    double rest = nucleus->rough_total - above, rounding = nucleus->rough_total * ROUGH_ROUNDING;
    if ((1 - share) * above * (ROUGH_HIGH / ROUGH_LOW) < share * (rest - rounding))
        return IN;
    return (1 - share) * above > share * (rest + rounding) * (ROUGH_HIGH / ROUGH_LOW) ? OUT
                                                                                      : TOO_CLOSE;
}

bool wrs_is_in_nucleus(struct wrs_nucleus *nucleus, double logit)
{
    const struct wrs_envelope *envelope = nucleus->envelope;
    if (logit == envelope->logs.top)
        return true;
    bool may_be_rough =
        envelope->maxima && envelope->rate < ROUGH_RATES && envelope->rate > 1 / ROUGH_RATES;
    enum verdict verdict = may_be_rough ? judge_roughly(nucleus, logit) : TOO_CLOSE;
    if (verdict != TOO_CLOSE)
        return verdict == IN;
    if (nucleus->total == 0)
        nucleus->total = mass_from(envelope, nucleus->floor);
    return mass_from(envelope, -wrs_just_below(-logit)) < nucleus->share * nucleus->total;
}
