/* Candidates collect in a buffer for each stratum. Settling it sorts them, drops the repeats of an
 * id, and keeps the first. What stays does not depend on the order in which they came.
 * If no id can come again, selection does that work until the end.
 *
 * Cost: O(1) amortised for a candidate; 48 bytes for one that is kept, and 112 more in the largest
 * stratum.
 */
#include "batch/bottom-k.h"

#include "base/alloc.h"
#include "base/order.h"
#include "base/select.h"
#include "kernels/kernels.h"
#include "math/key.h"

/* Of `work`, for each candidate of a full buffer: its key, id and position, two words for the
 * order, and two cells of a hash table. */
#define WORK_WORDS 7

wrs_status wrs_bottom_k_open(struct wrs_bottom_k *best, const size_t *k, size_t strata,
                             size_t extra, size_t n, bool must_fill)
{
    best->strata = wrs_alloc_zeros(strata + 1, sizeof *best->strata);
    best->thresholds = wrs_alloc(strata, sizeof *best->thresholds);
    best->work = NULL;
    if (!best->strata || !best->thresholds)
        return WRS_ENOMEM;
    size_t total = 0, most = 0, asked = 0;
    for (size_t s = 0; s < strata; s++) {
        size_t keep = k[s] == 0 || (must_fill && asked > n) ? 0 : wrs_min(k[s], n) + extra;
        asked += k[s];
        if (__builtin_add_overflow(total, keep, &total))
            return WRS_ENOMEM;
        most = wrs_max(most, best->strata[s].keep = keep);
        atomic_init(best->thresholds + s, keep ? WRS_KEY_NEVER : 0);
    }
    struct wrs_candidate *next = best->strata->candidates = wrs_alloc(total, 2 * sizeof *next);
    best->work = wrs_alloc(most, sizeof *best->work * 2 * WORK_WORDS);
    for (size_t s = 0; next && s < strata; s++) {
        size_t keep = best->strata[s].keep;
        best->strata[s].candidates = next;
        next += keep > WRS_MOST_INSERTED ? 2 * keep : keep + (keep > 0);
    }
    return next && best->work ? WRS_OK : WRS_ENOMEM;
}

void wrs_bottom_k_close(struct wrs_bottom_k *best)
{
    if (best->strata)
        free(best->strata->candidates);
    free(best->strata);
    free(best->thresholds);
    free(best->work);
}

/* Rounding can give an id one key for two weights. The greater counts, at its first position. */
static size_t better_position(const double *weights, size_t a, size_t b)
{
    if (weights && weights[a] != weights[b])
        return weights[a] > weights[b] ? a : b;
    return wrs_min(a, b);
}

static bool precedes(struct wrs_candidate a, struct wrs_candidate b)
{
    return a.key < b.key || (a.key == b.key && a.id < b.id);
}

void wrs_bottom_k_insert(struct wrs_bottom_k *best, size_t s, struct wrs_candidate candidate)
{
    struct wrs_stratum *stratum = best->strata + s;
    struct wrs_candidate *held = stratum->candidates;
    size_t count = stratum->count, place = best->may_repeat ? 0 : count;
    while (place < count && held[place].id != candidate.id)
        place++;
    if (place == count) {
        count = wrs_min(count + 1, stratum->keep); /* there is room for one beyond those kept */
    } else if (candidate.key >= held[place].key) {
        if (candidate.key == held[place].key)
            held[place].position =
                better_position(best->weights, held[place].position, candidate.position);
        return;
    }
    for (; place > 0 && precedes(candidate, held[place - 1]); place--)
        held[place] = held[place - 1];
    held[place] = candidate;
    stratum->count = stratum->settled = count;
    if (count == stratum->keep)
        atomic_store_explicit(best->thresholds + s, held[count - 1].key, memory_order_relaxed);
}

struct settling {
    const struct wrs_bottom_k *best;
    struct wrs_stratum *stratum;
    struct wrs_pairs pairs;
    uint64_t *positions, *order;
    /* Twice as many as pairs. Each is 0, or 1 + the place of a candidate that stays. */
    uint64_t *cells;
    size_t kept;
};

static wrs_status copy_out(void *context, size_t start, size_t count)
{
    const struct settling to = *(struct settling *)context;
    const struct wrs_candidate *candidates = to.stratum->candidates;
    for (size_t i = start; i < start + count; i++) {
        to.pairs.keys[i] = candidates[i].key;
        to.pairs.minors[i] = candidates[i].id;
        to.positions[i] = candidates[i].position;
    }
    if (to.best->may_repeat)
        memset(to.cells + 2 * start, 0, 2 * count * sizeof *to.cells);
    return WRS_OK;
}

/* The candidate that stays for an id; or NULL, and then the id is noted for the next place. */
WRS_INLINE struct wrs_candidate *find_or_note(const struct settling *from, uint64_t id)
{
    uint64_t unused;
    size_t cells = 2 * from->pairs.size, cell = (size_t)wrs_multiply(wrs_mix(id), cells, &unused);
    for (; from->cells[cell] != 0; cell = cell + 1 < cells ? cell + 1 : 0)
        if (from->stratum->candidates[from->cells[cell] - 1].id == id)
            return from->stratum->candidates + from->cells[cell] - 1;
    from->cells[cell] = from->kept + 1;
    return NULL;
}

static wrs_status copy_back(void *context, size_t start, size_t count)
{
    struct settling from = *(struct settling *)context;
    struct wrs_candidate *candidates = from.stratum->candidates;
    size_t keep = from.stratum->keep, j = start;
    bool may_repeat = from.best->may_repeat;
    for (; j < start + count; j++) {
        size_t i = (size_t)from.order[j];
        struct wrs_candidate next = {from.pairs.keys[i], from.pairs.minors[i],
                                     (size_t)from.positions[i]};
        struct wrs_candidate *last = candidates + from.kept - (from.kept > 0);
        if (WRS_RARELY(next.key == last->key && next.id == last->id) && from.kept > 0)
            last->position = better_position(from.best->weights, last->position, next.position);
        else if (from.kept == keep)
            break;
        else if (!may_repeat || !find_or_note(&from, next.id))
            candidates[from.kept++] = next;
    }
    ((struct settling *)context)->kept = from.kept;
    return j < start + count ? WRS_END_OF_PASS : WRS_OK;
}

static wrs_status sort_and_cut(struct wrs_job *job, struct wrs_bottom_k *best, size_t s)
{
    struct wrs_stratum *stratum = best->strata + s;
    size_t n = stratum->count;
    uint64_t *work = best->work;
    struct settling settling = {
        best, stratum, {work, work + n, n}, work + 2 * n, work + 3 * n, work + 5 * n, 0};
    wrs_status status = wrs_run(job, copy_out, &settling, n);
    if (status == WRS_OK)
        status = wrs_order_all(job, &wrs_kernels()->sorter, &settling.pairs, settling.order);
    if (status == WRS_OK)
        status = wrs_run(job, copy_back, &settling, n);
    stratum->count = stratum->settled = settling.kept;
    if (settling.kept == stratum->keep)
        atomic_store_explicit(best->thresholds + s, stratum->candidates[settling.kept - 1].key,
                              memory_order_relaxed);
    return status;
}

struct thinning {
    struct wrs_candidate *candidates;
    uint64_t *keys, bound;
    size_t kept;
};

static wrs_status copy_keys(void *context, size_t start, size_t count)
{
    const struct thinning to = *(struct thinning *)context;
    for (size_t i = start; i < start + count; i++)
        to.keys[i] = to.candidates[i].key;
    return WRS_OK;
}

static wrs_status keep_within(void *context, size_t start, size_t count)
{
    struct thinning t = *(struct thinning *)context;
    for (size_t i = start; i < start + count; i++) {
        t.candidates[t.kept] = t.candidates[i];
        t.kept += t.keys[i] <= t.bound;
    }
    *(struct thinning *)context = t;
    return WRS_OK;
}

wrs_status wrs_bottom_k_thin(struct wrs_job *job, struct wrs_bottom_k *best, size_t s)
{
    struct wrs_stratum *stratum = best->strata + s;
    if (best->may_repeat)
        return sort_and_cut(job, best, s);
    size_t n = stratum->count;
    struct thinning t = {stratum->candidates, best->work, 0, 0};
    wrs_status status = wrs_run(job, copy_keys, &t, n);
    if (status == WRS_OK)
        status = wrs_select(job, &wrs_kernels()->sorter, t.keys, t.keys + n, n, stratum->keep - 1,
                            &t.bound);
    if (status == WRS_OK)
        status = wrs_run(job, keep_within, &t, n);
    stratum->count = t.kept;
    if (status == WRS_OK && t.kept > stratum->keep) /* equal keys, which their ids decide */
        return sort_and_cut(job, best, s);
    stratum->settled = t.kept;
    if (status == WRS_OK)
        atomic_store_explicit(best->thresholds + s, t.bound, memory_order_relaxed);
    return status;
}

wrs_status wrs_bottom_k_settle(struct wrs_job *job, struct wrs_bottom_k *best, size_t s)
{
    const struct wrs_stratum *stratum = best->strata + s;
    return stratum->keep > WRS_MOST_INSERTED && stratum->count > 0 ? sort_and_cut(job, best, s)
                                                                   : WRS_OK;
}
