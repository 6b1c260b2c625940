/* The route for small k: draw with replacement, and keep first occurrences, which are a sample
 * by successive draws. If a few heavy items keep coming back, the threshold route does the rest.
 *
 * Cost: one reading of the weights, and O(k log n).
 */
#include "base/table.h"
#include "weighted/inversion.h"
#include "weighted/routes.h"

/* Repeats are put up with until they have cost about as much as another pass would. */
#define ITEMS_PER_REPEAT 256
#define FREE_REPEATS 4

struct drawing {
    struct wrs_request *request;
    const struct wrs_survey *survey;
    struct wrs_set seen;
    size_t drawn;
};

static wrs_status try_draws(void *context, size_t start, size_t tries)
{
    (void)start;
    struct drawing *drawing = context;
    struct wrs_request *request = drawing->request;
    size_t batch[WRS_INVERSION_BATCH];
    for (size_t count; (count = wrs_min(tries, request->k - drawing->drawn)) > 0; tries -= count) {
        count = wrs_min(count, WRS_INVERSION_BATCH);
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
    size_t tries = 2 * request->k + FREE_REPEATS + request->weights.n / ITEMS_PER_REPEAT;
    wrs_status status = WRS_ENOMEM;
    if (drawing->seen.slots)
        status = wrs_job_run(
            &request->job,
            (struct wrs_pass){.task = try_draws, .context = drawing, .n = tries, .share = 0.5});
    wrs_scratch_close(&scratch);
    return status;
}

wrs_status wrs_by_draws(struct wrs_request *request)
{
    struct wrs_survey survey;
    struct drawing drawing = {.request = request, .survey = &survey};
    wrs_status status = wrs_survey_open(&request->job, &request->weights, &survey);
    if (status == WRS_OK)
        status = draw_distinct(&drawing);
    wrs_survey_close(&survey);
    if (status != WRS_OK)
        return status;
    return drawing.drawn < request->k ? wrs_finish_by_threshold(request, drawing.drawn)
                                      : wrs_arrange(request);
}
