/* A trial for every kernel of batch/plan.h, and for the table that repeated rows share. */
#include "validate/full/trial.h"

#include "batch/plan.h"
#include "kernels/kernels.h"

#include <math.h>

#define ROWS 256
#define PROBED_STRIPS 1000

static void draw_rows(const struct trial *trial, wrs_rng *rng, size_t *out)
{
    const wrs_options options = {.size = sizeof options,
                                 .flags = trial->law == REPLACED ? WRS_REPLACE : 0};
    must(wrs_sample_rows(rng, trial->state, trial->at_once, trial->n, trial->n, trial->k, out,
                         &options));
}

/* Calls the kernel on a strip of the rows, and returns the lanes that it hands back. */
static unsigned left_over(const struct trial *trial, wrs_rng *rng)
{
    struct wrs_rows rows = {
        .shortest = trial->n, .width = trial->n, .k = trial->k, .replace = trial->law == REPLACED};
    for (size_t lane = 0; lane < WRS_STRIP; lane++) {
        rows.values[lane] = trial->equal ? NULL : (const double *)trial->state + lane * trial->n;
        rows.sizes[lane] = trial->n;
    }
    _Alignas(WRS_CACHE_LINE) uint64_t words[WRS_SHORT_ROW * WRS_STRIP];
    wrs_words(rng, words, COUNT(words));
    const struct wrs_kernels *kernels = wrs_kernels();
    uint8_t lanes;
    if (trial->variant != WRS_INVERT)
        return (trial->variant == WRS_TAKE   ? kernels->take_rows
                : trial->variant == WRS_RANK ? kernels->rank_rows
                                             : kernels->choose_rows)(&rows, words);
    kernels->invert_rows(&rows, 1, 0, words, &lanes);
    return lanes;
}

/* Neighbouring rows differ in scale, so that a lane cannot use another's totals unseen. */
static double prepare_rows(struct trial *trial)
{
    size_t n = trial->n;
    double *matrix = trial->state = trial->equal ? NULL : must_alloc(ROWS * n, sizeof *matrix);
    for (size_t i = 0; matrix && i < ROWS * n; i++)
        matrix[i] = ldexp(trial->weights[i % n], (int)(i / n % 11));
    struct wrs_batch batch = {wrs_request_for(NULL, matrix, false, n, trial->k, NULL),
                              .count = ROWS, .stride = n};
    batch.all.flags = trial->law == REPLACED ? WRS_REPLACE : 0;
    if (wrs_plan_group(&batch, wrs_batch_group(&batch, 0)) != trial->variant)
        give_up(trial->name, "the plan chooses another kernel at this size");
    wrs_rng *rng;
    must(wrs_rng_new(&rng, 0));
    double lost = 0;
    for (int strip = 0; strip < PROBED_STRIPS; strip++) {
        unsigned lanes = left_over(trial, rng);
        /* One lane that `take` leaves sends the whole strip to `rank`. */
        lost += trial->variant == WRS_TAKE && lanes ? WRS_STRIP : __builtin_popcount(lanes);
    }
    wrs_rng_free(rng);
    return 1 - lost / (PROBED_STRIPS * WRS_STRIP);
}

static void draw_repeats(const struct trial *trial, wrs_rng *rng, size_t *out)
{
    must(wrs_sample_rows(rng, trial->weights, trial->at_once, trial->n, 0, trial->k, out, NULL));
}

static double prepare_repeats(struct trial *trial)
{
    struct wrs_batch batch = {
        wrs_request_for(NULL, trial->weights, false, trial->n, trial->k, NULL),
        .count = trial->at_once};
    if (wrs_plan_one_sample(&batch) || !wrs_plan_shared_table(&batch))
        give_up(trial->name, "the plan shares no table at this size");
    return (double)NAN;
}

static struct trial rows_of(const char *name, enum wrs_group_method method, size_t n, size_t k)
{
    return (struct trial){name,
                          draw_rows,
                          n,
                          k,
                          method == WRS_INVERT ? REPLACED : IN_DRAW_ORDER,
                          method,
                          prepare_rows,
                          .equal = method == WRS_CHOOSE,
                          .at_once = ROWS};
}

/* The switch has no default, so that a new method without a trial fails the strict build. */
size_t batch_trials(struct trial *trials)
{
    size_t count = 0;
    for (enum wrs_group_method method = WRS_AS_PLANNED; method <= WRS_CHOOSE; method++)
        switch (method) {
        case WRS_AS_PLANNED:
        case WRS_ALONE: /* the routes */
        case WRS_WHOLE: /* draws nothing */
            break;
        case WRS_INVERT:
            trials[count++] = rows_of("rows, invert", method, 64, 16);
            break;
        case WRS_TAKE:
            trials[count++] = rows_of("rows, take", method, 64, 16);
            break;
        case WRS_RANK:
            trials[count++] = rows_of("rows, rank", method, 64, 64);
            break;
        case WRS_CHOOSE:
            trials[count++] = rows_of("rows, choose", method, 960, 24);
            break;
        }
    trials[count++] = (struct trial){"rows, shared table",       draw_repeats,   4096, 256,
                                     .prepare = prepare_repeats, .at_once = ROWS};
    return count;
}
