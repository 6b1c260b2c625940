/* Rejection under an envelope of block maxima (von Neumann 1951; Devroye 1986). Choose a block by
 * the weight of its peak, and an item of it uniformly; accept that with its weight over the peak's.
 * Every block holds its own peak, so at least one trial in WRS_BLOCK succeeds, whatever the input.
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
    struct wrs_peaks *peaks;
    _Atomic uint64_t top; /* as wrs_ordered gives it */
};

static wrs_status find_peaks(void *context, size_t start, size_t count)
{
    struct finding *finding = context;
    const struct wrs_peaks *peaks = finding->peaks;
    double top =
        wrs_kernels()->top_log(wrs_weights_address(&peaks->logs, start), peaks->logs.floats, count,
                               peaks->highest + start / WRS_BLOCK);
    if (isnan(top))
        return WRS_EWEIGHT;
    uint64_t known = atomic_load(&finding->top);
    while (known < wrs_ordered(top) &&
           !atomic_compare_exchange_weak(&finding->top, &known, wrs_ordered(top)))
        continue;
    return WRS_OK;
}

wrs_status wrs_peaks_open(struct wrs_job *job, const struct wrs_weights *logs,
                          struct wrs_peaks *peaks)
{
    peaks->logs = *logs;
    peaks->count = logs->n;
    peaks->highest = peaks->heap = NULL;
    peaks->ends = peaks->local;
    if (logs->n <= WRS_MOST_BARE) {
        peaks->logs.top = wrs_kernels()->top_log(logs->data, logs->floats, logs->n, NULL);
    } else {
        peaks->count = wrs_divide_up(logs->n, WRS_BLOCK);
        size_t room = wrs_divide_up(peaks->count, WRS_STRIP) * WRS_STRIP;
        if (room > WRS_LOCAL_PEAKS)
            peaks->ends = peaks->heap = wrs_alloc(2 * room, sizeof(double));
        if (!peaks->ends)
            return WRS_ENOMEM;
        peaks->highest = peaks->ends + room;
        struct finding finding = {peaks, wrs_ordered(-HUGE_VAL)};
        wrs_status status = wrs_job_run(job, (struct wrs_pass){.task = find_peaks,
                                                               .context = &finding,
                                                               .n = logs->n,
                                                               .parallel = true,
                                                               .share = 0.8});
        if (status != WRS_OK)
            return status;
        peaks->logs.top = wrs_unordered(atomic_load(&finding.top));
    }
    return isnan(peaks->logs.top) ? WRS_EWEIGHT : isinf(peaks->logs.top) ? WRS_ETOOFEW : WRS_OK;
}

void wrs_peaks_weigh(struct wrs_peaks *peaks, double rate, double floor)
{
    peaks->rate = rate;
    peaks->floor = floor;
    bool bare = !peaks->highest;
    wrs_kernels()->tempered(bare ? peaks->logs.data : peaks->highest, bare && peaks->logs.floats,
                            peaks->count, (struct wrs_tempering){peaks->logs.top, rate, floor},
                            peaks->ends);
    wrs_running_totals(peaks->ends, false, peaks->count, peaks->ends);
}

/* Returns how many items it accepted. */
static size_t run_trials(wrs_rng *rng, const struct wrs_peaks *peaks, size_t items[TRIALS])
{
    uint64_t words[2 * TRIALS];
    double points[TRIALS], chances[TRIALS];
    size_t n = peaks->logs.n, accepted = 0;
    wrs_words(rng, words, 2 * TRIALS);
    for (size_t j = 0; j < TRIALS; j++)
        points[j] = wrs_uniform_of(words[2 * j]) * peaks->ends[peaks->count - 1];
    for (size_t j = 0; j < TRIALS; j += WRS_STRIP)
        wrs_search_eight(peaks->ends, peaks->count, points + j, items + j);
    for (size_t j = 0; j < TRIALS; j++) {
        double peak = peaks->highest[items[j]];
        items[j] = items[j] * WRS_BLOCK + words[2 * j + 1] % WRS_BLOCK;
        double value = wrs_weights_raw(&peaks->logs, wrs_min(items[j], n - 1));
        chances[j] = wrs_double(wrs_either((items[j] < n) & (value >= peaks->floor),
                                           wrs_bits(value - peak), wrs_bits(-HUGE_VAL)));
    }
    wrs_kernels()->tempered(chances, false, TRIALS,
                            (struct wrs_tempering){0, peaks->rate, -HUGE_VAL}, chances);
    for (size_t j = 0; j < TRIALS; j++) {
        items[accepted] = items[j];
        accepted += wrs_uniform_of(words[2 * j + 1]) * wrs_power_of_two(WRS_LOG_TOP) < chances[j];
    }
    return accepted;
}

void wrs_peaks_draw(wrs_rng *rng, const struct wrs_peaks *peaks, size_t count, size_t *items)
{
    if (!peaks->highest) {
        wrs_invert_totals(rng, peaks->ends, peaks->count, count, items);
        return;
    }
    for (size_t accepted[TRIALS], more; count > 0; count -= more, items += more) {
        more = wrs_min(run_trials(rng, peaks, accepted), count);
        memcpy(items, accepted, more * sizeof *items);
    }
}
