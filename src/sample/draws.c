/* The route for small k: draw with replacement, and keep first occurrences, which are a sample
 * by successive draws. If a few heavy items keep coming back, the threshold route does the rest.
 *
 * Cost: one reading of the weights, and O(k log n).
 */
#include "sample/draws.h"

#include "base/table.h"
#include "sample/arrange.h"
#include "sample/threshold.h"
#include "weights/inversion.h"

struct drawing {
    struct wrs_request *request;
    const struct wrs_survey *survey;
    struct wrs_set seen;
    size_t tried, drawn;
};

/* The share of repeats only grows, so the draws still needed are guessed at with its square. */
static bool is_worth_going_on(const struct drawing *drawing)
{
    double tries_for_one = (double)(drawing->tried + 1) / (double)(drawing->drawn + 1);
    double needed = (double)(drawing->request->k - drawing->drawn) * tries_for_one * tries_for_one;
    return needed > 0 &&
           needed <= 2 * (double)wrs_max(wrs_draws_per_screen(drawing->request->weights.n),
                                         drawing->request->k);
}

static wrs_status try_draws(void *context, size_t start, size_t tries)
{
    (void)start;
    struct drawing *drawing = context;
    struct wrs_request *request = drawing->request;
    size_t batch[WRS_INVERSION_BATCH];
    for (size_t count; tries > 0 && is_worth_going_on(drawing); tries -= count) {
        count = wrs_min(wrs_min(tries, request->k - drawing->drawn), WRS_INVERSION_BATCH);
        drawing->tried += count;
        wrs_invert(request->rng, drawing->survey, count, batch);
        for (size_t j = 0; j < count; j++)
            if (wrs_set_add(&drawing->seen, batch[j]))
                request->out[drawing->drawn++] = batch[j];
    }
    return WRS_OK;
}

static wrs_status draw_distinct(struct drawing *drawing)
{
    struct wrs_request *request = drawing->request;
    struct wrs_scratch scratch;
    drawing->seen = wrs_set_open(&scratch, request->k);
    size_t tries = request->k + wrs_draws_per_screen(request->weights.n);
    wrs_status status = WRS_ENOMEM;
    if (drawing->seen.slots)
        status = wrs_job_run(
            &request->job,
            (struct wrs_pass){.task = try_draws, .context = drawing, .n = tries, .share = 0.5});
    wrs_scratch_close(&scratch);
    return status;
}

/* Not inlined, so that its arrays are off the stack when the threshold route takes over. */
static WRS_NOINLINE wrs_status survey_and_draw(struct wrs_request *request, size_t *drawn)
{
    struct wrs_survey survey;
    struct drawing drawing = {.request = request, .survey = &survey};
    wrs_status status = wrs_survey_open(&request->job, &request->weights, &survey);
    if (status == WRS_OK)
        status = draw_distinct(&drawing);
    wrs_survey_close(&survey);
    *drawn = drawing.drawn;
    return status;
}

wrs_status wrs_by_draws(struct wrs_request *request)
{
    size_t drawn;
    wrs_status status = survey_and_draw(request, &drawn);
    if (status != WRS_OK)
        return status;
    return drawn < request->k ? wrs_finish_by_threshold(request, drawn) : wrs_arrange(request);
}

wrs_route *wrs_route_for_uneven(size_t n, size_t k)
{
    return k <= wrs_draws_per_screen(n) ? wrs_by_draws : wrs_by_threshold;
}
