/* A token from filtered logits. Every filter keeps the logits from some floor up, so together they
 * are the highest of three floors. Those of top_k and min_p are found at once. That of top_p never
 * is: draw, and test the one item. If it fails, so would every logit up to its own, and the floor
 * rises above it. That is rejection sampling, and each failure takes half of the weight that is
 * left to fail, on average.
 *
 * Cost: O(n) expected: one reading for the peaks, and up to one more for top_k and for top_p.
 */
#include "math/fpmode.h"
#include "token/nucleus.h"
#include "weights/largest.h"

#include <math.h>

/* Beyond these temperatures, any two floats are as good as infinitely far apart, or equal. */
#define COLDEST 0x1p-200
#define HOTTEST 0x1p200

static bool is_valid(const wrs_filter *filter)
{
    return filter->temperature >= 0 && filter->temperature <= DBL_MAX && filter->top_p >= 0 &&
           filter->top_p <= 1 && filter->min_p >= 0 && filter->min_p <= 1;
}

static wrs_status draw_token(wrs_rng *rng, struct wrs_peaks *peaks, const wrs_filter *filter,
                             size_t *token)
{
    double temperature = fmin(fmax(filter->temperature, COLDEST), HOTTEST), top = peaks->logs.top;
    struct wrs_nucleus nucleus = {peaks, filter->top_p, .floor = -HUGE_VAL};
    if (filter->top_k == 1 || filter->top_p == 0 || filter->temperature == 0) {
        nucleus.floor = top;
    } else if (filter->top_k > 0 && filter->top_k < peaks->logs.n) {
        wrs_status status = wrs_kth_largest(&(struct wrs_job){0}, &peaks->logs, peaks->highest,
                                            filter->top_k, &nucleus.floor);
        if (status != WRS_OK)
            return status;
    }
    double floor = nucleus.floor;
    if (filter->min_p >= DBL_MIN)
        floor = fmax(floor, top + temperature * wrs_log(filter->min_p));
    for (;;) {
        wrs_peaks_weigh(peaks, 1 / temperature, floor);
        wrs_peaks_draw(rng, peaks, 1, token);
        double logit = wrs_weights_raw(&peaks->logs, *token);
        if (filter->top_p == 1 || wrs_is_in_nucleus(&nucleus, logit))
            return WRS_OK;
        floor = -wrs_just_below(-logit);
    }
}

wrs_status wrs_sample_token(wrs_rng *rng, const float *logits, size_t n, const wrs_filter *filter,
                            size_t *token)
{
    const wrs_filter none = WRS_FILTER_INIT;
    WRS_IEEE_MODE;
    if (!rng || (!logits && n) || !token || (filter && !is_valid(filter)))
        return WRS_EINVAL;
    struct wrs_peaks peaks;
    wrs_status status = wrs_peaks_open(
        &(struct wrs_job){0},
        &(struct wrs_weights){.data = logits, .n = n, .floats = true, .logs = true}, &peaks);
    if (status == WRS_OK)
        status = draw_token(rng, &peaks, filter ? filter : &none, token);
    wrs_peaks_close(&peaks);
    return status;
}
