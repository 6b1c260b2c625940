/* Rejection under an envelope of block maxima (von Neumann 1951; Devroye 1986). Choose a block by
 * the weight of its maximum, and an item of it uniformly; accept that with its weight over the
 * maximum's. Every block holds its own maximum, so at least one trial in WRS_BLOCK succeeds,
 * whatever the input.
 *
 * Cost: one reading for the maxima, an exponential for a block, and O(log n) for a draw; n / 4
 * bytes.
 */
#include "weights/envelope.h"

#include "weights/inversion.h"
#include "weights/totals.h"

#include <math.h>

/* Trials that are made side by side. Each takes two words: one for the block, and one whose low
 * bits choose the item and whose high bits accept it. */
#define TRIALS ((size_t)16)

struct finding {
    struct wrs_envelope *envelope;
    _Atomic uint64_t top; /* as wrs_ordered gives it */
};

static wrs_status find_maxima(void *context, size_t start, size_t count)
{
    struct finding *finding = context;
    const struct wrs_envelope *envelope = finding->envelope;
    double top;
    if (!wrs_kernels()->top_log(wrs_weights_address(&envelope->logs, start), envelope->logs.floats,
                                count, envelope->maxima + start / WRS_BLOCK, &top))
        return WRS_EWEIGHT;
    wrs_atomic_max(&finding->top, wrs_ordered(top));
    return WRS_OK;
}

wrs_status wrs_envelope_open(struct wrs_job *job, const struct wrs_weights *logs,
                             struct wrs_envelope *envelope)
{
    envelope->logs = *logs;
    envelope->count = logs->n;
    envelope->maxima = envelope->heap = NULL;
    envelope->ends = envelope->local;
    if (logs->n <= WRS_MOST_UNBLOCKED) {
        if (!wrs_kernels()->top_log(logs->data, logs->floats, logs->n, NULL, &envelope->logs.top))
            return WRS_EWEIGHT;
    } else {
        envelope->count = wrs_divide_up(logs->n, WRS_BLOCK);
        size_t room = wrs_divide_up(envelope->count, WRS_STRIP) * WRS_STRIP;
        if (room > WRS_LOCAL_MAXIMA)
            envelope->ends = envelope->heap = wrs_alloc(2 * room, sizeof(double));
        if (!envelope->ends)
            return WRS_ENOMEM;
        envelope->maxima = envelope->ends + room;
        struct finding finding = {envelope, wrs_ordered(-HUGE_VAL)};
        wrs_status status = wrs_run_parallel(job, find_maxima, &finding, logs->n);
        if (status != WRS_OK)
            return status;
        envelope->logs.top = wrs_unordered(atomic_load(&finding.top));
    }
    return isinf(envelope->logs.top) ? WRS_ETOOFEW : WRS_OK;
}

void wrs_envelope_weigh(struct wrs_envelope *envelope, double rate, double floor)
{
    envelope->rate = rate;
    envelope->floor = floor;
    bool unblocked = !envelope->maxima;
    wrs_kernels()->tempered(
        unblocked ? envelope->logs.data : envelope->maxima, unblocked && envelope->logs.floats,
        envelope->count, (struct wrs_tempering){envelope->logs.top, rate, floor}, envelope->ends);
    wrs_running_totals(envelope->ends, false, envelope->count, envelope->ends);
}

/* Returns how many items it accepted. */
static size_t run_trials(wrs_rng *rng, const struct wrs_envelope *envelope, size_t items[TRIALS])
{
    uint64_t words[2 * TRIALS];
    double points[TRIALS], chances[TRIALS];
    size_t n = envelope->logs.n, accepted = 0;
    wrs_words(rng, words, 2 * TRIALS);
    for (size_t j = 0; j < TRIALS; j++)
        points[j] = wrs_uniform_of(words[2 * j]) * envelope->ends[envelope->count - 1];
    for (size_t j = 0; j < TRIALS; j += WRS_STRIP)
        wrs_search_eight(envelope->ends, envelope->count, points + j, items + j);
    for (size_t j = 0; j < TRIALS; j++) {
        double maximum = envelope->maxima[items[j]];
        items[j] = items[j] * WRS_BLOCK + words[2 * j + 1] % WRS_BLOCK;
        double value = wrs_weights_raw(&envelope->logs, wrs_min(items[j], n - 1));
        chances[j] = wrs_double(wrs_either((items[j] < n) & (value >= envelope->floor),
                                           wrs_bits(value - maximum), wrs_bits(-HUGE_VAL)));
    }
    wrs_kernels()->tempered(chances, false, TRIALS,
                            (struct wrs_tempering){0, envelope->rate, -HUGE_VAL}, chances);
    for (size_t j = 0; j < TRIALS; j++) {
        items[accepted] = items[j];
        accepted += wrs_uniform_of(words[2 * j + 1]) * wrs_power_of_two(WRS_LOG_TOP) < chances[j];
    }
    return accepted;
}

void wrs_envelope_draw(wrs_rng *rng, const struct wrs_envelope *envelope, size_t count,
                       size_t *items)
{
    if (!envelope->maxima) {
        wrs_invert_totals(rng, envelope->ends, envelope->count, count, items);
        return;
    }
    for (size_t accepted[TRIALS], more; count > 0; count -= more, items += more) {
        more = wrs_min(run_trials(rng, envelope, accepted), count);
        memcpy(items, accepted, more * sizeof *items);
    }
}
