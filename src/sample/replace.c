/* The route for WRS_REPLACE: inversion for few draws, an alias table for many.
 *
 * Cost: O(n + k log n), or O(n + k).
 */
#include "sample/replace.h"

#include "sample/arrange.h"
#include "tables/alias.h"
#include "weights/inversion.h"

/* A draw by inversion costs as much as building so many cells. */
#define CELLS_PER_DRAW 8
/* And so many draws as much as allocating the table. */
#define FEW_DRAWS 8

struct filling {
    const struct wrs_survey *survey;
    wrs_alias *alias;
    size_t *out;
};

static wrs_status fill_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct filling *filling = context;
    size_t *out = filling->out + start;
    if (filling->alias)
        return wrs_alias_fill(rng, filling->alias, count, out);
    for (size_t i = 0; i < count; i += WRS_INVERSION_BATCH)
        wrs_invert(rng, filling->survey, wrs_min(count - i, WRS_INVERSION_BATCH), out + i);
    return WRS_OK;
}

wrs_status wrs_with_replacement(struct wrs_request *request)
{
    struct wrs_survey survey;
    struct filling filling = {.survey = &survey, .out = request->out};
    wrs_status status = wrs_survey_open(&request->job, &request->weights, &survey);
    if (status == WRS_OK && !wrs_fits_memory(request->k))
        status = WRS_ENOMEM;
    if (status == WRS_OK && request->k > FEW_DRAWS + request->weights.n / CELLS_PER_DRAW)
        status = wrs_alias_build(&request->job, &survey, &filling.alias);
    if (status == WRS_OK)
        status = wrs_run_random(&request->job, request->rng,
                                (struct wrs_random_pass){.task = fill_chunk,
                                                         .context = &filling,
                                                         .n = request->k,
                                                         .parallel = true,
                                                         .share = 0.6});
    wrs_alias_free(filling.alias);
    wrs_survey_close(&survey);
    return status == WRS_OK ? wrs_arrange(request) : status;
}
