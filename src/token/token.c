/* A token from filtered logits. Every filter keeps the logits from some floor up, so together they
 * are the maxima of three floors. Those of top_k and min_p are found at once. That of top_p never
 * is: draw, and test the one item. If it fails, so would every logit up to its own, and the floor
 * rises above it. That is rejection sampling, and each failure takes half of the weight that is
 * left to fail, on average.
 *
 * Cost: O(n) expected: one reading for the block maxima, and up to one more for top_k and for
 * top_p.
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

static wrs_status draw_token(wrs_rng *rng, struct wrs_envelope *envelope, const wrs_filter *filter,
                             size_t *token)
{
    double temperature = fmin(fmax(filter->temperature, COLDEST), HOTTEST),
           top = envelope->logs.top;
    struct wrs_nucleus nucleus = {envelope, filter->top_p, .floor = -HUGE_VAL};
    if (filter->top_k == 1 || filter->top_p == 0 || filter->temperature == 0) {
        nucleus.floor = top;
    } else if (filter->top_k > 0 && filter->top_k < envelope->logs.n) {
        wrs_status status =
            wrs_kth_largest(NULL, &envelope->logs, envelope->maxima, filter->top_k, &nucleus.floor);
        if (status != WRS_OK)
            return status;
    }
    double floor = nucleus.floor;
    if (filter->min_p >= DBL_MIN)
        floor = fmax(floor, top + temperature * wrs_log(filter->min_p));
    for (;;) {
        wrs_envelope_weigh(envelope, 1 / temperature, floor);
        wrs_envelope_draw(rng, envelope, 1, token);
        double logit = wrs_weights_raw(&envelope->logs, *token);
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
    struct wrs_envelope envelope;
    wrs_status status = wrs_envelope_open(
        NULL, &(struct wrs_weights){.data = logits, .n = n, .floats = true, .logs = true},
        &envelope);
    if (status == WRS_OK)
        status = draw_token(rng, &envelope, filter ? filter : &none, token);
    wrs_envelope_close(&envelope);
    return status;
}
