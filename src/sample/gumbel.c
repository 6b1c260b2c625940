/* Gumbel top-k (Vieira's notes on sampling without replacement): exponential keys on the log
 * scale, log E - log w[i]. It uses the generator as exprank does, so it gives the same sample,
 * near-ties aside.
 *
 * A log-weight such as -1e30 would swallow log E, and equal ones would tie. So each key is kept
 * exactly, as a rounded difference and its error. Keys collect in a buffer of about 2k; whenever
 * it fills, the smallest k stay and bound those still to come.
 *
 * Cost: n variates, O(n) time; 80k bytes and a constant.
 */
#include "sample/gumbel.h"

#include "base/entries.h"
#include "base/select.h"
#include "base/sum.h"
#include "sample/arrange.h"

#include <math.h>

#define ENTRY_WORDS wrs_divide_up(sizeof(struct wrs_entry), sizeof(uint64_t))

struct best {
    struct wrs_request *request;
    double floor;
    size_t count, capacity;
    struct wrs_entry *entries;
    uint64_t *words; /* two for each entry */
    uint64_t bound;
};

/* Only the logarithms of true weights come here, and those are so small that rounded keys tell them
 * apart. */
static wrs_status thin_out(struct best *best)
{
    size_t k = best->request->k, count = best->count, kept = 0, tied = k;
    for (size_t i = 0; i < count; i++)
        best->words[i] = best->entries[i].key;
    wrs_status status = wrs_select(&best->request->job, &wrs_kernels()->sorter, best->words,
                                   best->words + count, count, k - 1, &best->bound);
    if (status != WRS_OK)
        return status;
    for (size_t i = 0; i < count; i++)
        tied -= best->words[i] < best->bound;
    for (size_t i = 0; i < count; i++) {
        best->entries[kept] = best->entries[i];
        kept += best->words[i] < best->bound;
        if (WRS_RARELY(best->words[i] == best->bound) && tied > 0) {
            kept++;
            tied--;
        }
    }
    best->count = kept;
    return WRS_OK;
}

/* Lists the items of a tile that get keys, and their log-weights. Returns how many, or WRS_NONE. */
static size_t read_logs(const struct best *best, size_t start, size_t count, uint16_t *list,
                        union wrs_tile *logs)
{
    const struct wrs_weights *view = &best->request->weights;
    if (view->logs) {
        count = wrs_kernels()->list_above(wrs_weights_address(view, start), view->floats, count,
                                          best->floor, 0, list);
        for (size_t i = 0; i < count; i++)
            logs->reals[i] = wrs_weights_raw(view, start + list[i]);
        return count;
    }
    const double *weights = wrs_weights_read(view, start, count, logs);
    if (isnan(wrs_kernels()->ceiling(weights, count)))
        return WRS_NONE;
    wrs_kernels()->logs(weights, count, logs->reals);
    for (size_t i = 0; i < count; i++)
        list[i] = (uint16_t)i;
    return count;
}

static wrs_status enter_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    struct best *best = context;
    union wrs_tile logs, noise;
    uint16_t list[WRS_TILE + WRS_STRIP];
    for (size_t step; count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        size_t listed = read_logs(best, start, step, list, &logs);
        if (listed == WRS_NONE)
            return WRS_EWEIGHT;
        if (best->count + listed > best->capacity && thin_out(best) != WRS_OK)
            return WRS_ECANCELED;
        wrs_words(rng, noise.words, listed);
        wrs_kernels()->exponentials(noise.words, listed, noise.reals);
        wrs_kernels()->logs(noise.reals, listed, noise.reals);
        struct wrs_entry *next = best->entries + best->count;
        uint64_t bound = best->bound;
        for (size_t i = 0; i < listed; i++) {
            struct wrs_sum key = {-logs.reals[i], 0};
            wrs_sum_add(&key, noise.reals[i]);
            *next = (struct wrs_entry){wrs_ordered(key.rounded), wrs_ordered(key.error),
                                       start + list[i]};
            next += next->key < bound;
        }
        best->count = (size_t)(next - best->entries);
    }
    return WRS_OK;
}

static wrs_status list_chunk(void *context, size_t start, size_t count)
{
    const struct best best = *(struct best *)context;
    size_t *out = best.request->out;
    for (size_t j = start; j < start + count; j++)
        out[j] = best.entries[best.words[j]].payload;
    return WRS_OK;
}

/* How many of the first `count` keys are below `limit`. Order lets it bisect. */
static size_t count_below(const struct best *best, size_t count, struct wrs_sum limit)
{
    struct wrs_entry last = {wrs_ordered(limit.rounded), wrs_ordered(limit.error), 0};
    size_t below = 0;
    while (count > below) {
        size_t middle = below + (count - below) / 2;
        if (wrs_entry_before(best->entries + best->words[middle], &last))
            below = middle + 1;
        else
            count = middle;
    }
    return below;
}

wrs_status wrs_draw_by_gumbel(struct wrs_request *request, double floor, size_t most,
                              struct wrs_sum limit, size_t *drawn)
{
    struct wrs_job *job = &request->job;
    struct wrs_scratch scratch;
    struct best best = {request, floor, .capacity = most, .bound = wrs_ordered(HUGE_VAL)};
    best.words = wrs_scratch_open(&scratch, (2 + ENTRY_WORDS) * most);
    if (!best.words)
        return WRS_ENOMEM;
    best.entries = (void *)(best.words + 2 * most);
    wrs_status status = wrs_run_random(
        job, request->rng,
        (struct wrs_random_pass){
            .task = enter_chunk, .context = &best, .n = request->weights.n, .share = 0.4});
    size_t wanted = wrs_min(request->k, best.count);
    if (status == WRS_OK)
        status = wrs_order_entries(job, &wrs_kernels()->sorter, best.entries, best.count, wanted,
                                   best.words);
    if (status == WRS_OK) {
        *drawn = count_below(&best, wanted, limit);
        status = wrs_job_run(
            job,
            (struct wrs_pass){
                .task = list_chunk, .context = &best, .n = *drawn, .parallel = true, .share = 0.5});
    }
    wrs_scratch_close(&scratch);
    return status;
}

wrs_status wrs_by_gumbel(struct wrs_request *request)
{
    size_t n = request->weights.n,
           most = request->weights.logs ? n : wrs_min(n, 2 * (request->k + WRS_TILE)), drawn;
    wrs_status status =
        wrs_draw_by_gumbel(request, -HUGE_VAL, most, (struct wrs_sum){HUGE_VAL, 0}, &drawn);
    return status == WRS_OK ? wrs_arrange(request) : status;
}
