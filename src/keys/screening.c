/* Finds the keys below a threshold t without making the others.
 *
 * The key of weight w is -log(1 - u) / w, at least u / w. So it can be below t only if
 * u < w t, and the first eight bits of u settle that for nearly every item. Only the few
 * that pass this screen get the rest of their bits, and a logarithm.
 *
 * Cost: O(n), with a byte of randomness for an item.
 */
#include "keys/screening.h"

/* A little under 1 / 256, so that rounding never screens out a key that is below t. */
#define BYTE_UNIT (0x1p-8 - 0x1p-40)
/* No variate is below 2^-53, so a weight below 2^-46 units has no chance. */
#define HOPELESS 0x1p-46

_Static_assert(WRS_CHUNK <= UINT16_MAX + 1, "a place in a chunk must fit in 16 bits");

struct screening {
    const struct wrs_weights *view;
    struct wrs_sink sink;
    double unit; /* the shifted weight that each step of the first byte asks for */
    int shift;
};

/* The items that have passed. They are sent on together, since one tile has few. */
struct candidates {
    size_t first, count;
    uint16_t offsets[2 * WRS_TILE + WRS_STRIP];
    uint8_t first_bytes[WRS_TILE];
    double weights[WRS_TILE];
};

/* Not inlined, so that its tile is off the stack while the sink runs. */
static WRS_NOINLINE void read_again(const struct wrs_weights *view, struct candidates *passed)
{
    uint64_t items[WRS_TILE];
    for (size_t i = 0; i < passed->count; i++)
        items[i] = passed->first + passed->offsets[i];
    wrs_weights_gather(view, items, passed->count, passed->weights);
}

static wrs_status send(const struct screening *screening, wrs_rng *rng, struct candidates *passed)
{
    size_t count = passed->count;
    if (screening->view->logs ||
        screening->shift) /* then the screen did not see the true weights */
        read_again(screening->view, passed);
    passed->count = 0;
    return screening->sink.enter(
        screening->sink.context, rng, passed->first,
        &(struct wrs_entrants){passed->weights, count, 0, passed->offsets, passed->first_bytes});
}

static wrs_status screen_stretch(const struct screening *screening, wrs_rng *rng, size_t start,
                                 size_t count)
{
    const struct wrs_kernels *kernels = wrs_kernels();
    struct candidates passed;
    passed.first = start;
    passed.count = 0;
    for (size_t at = 0, found = 0; at < count; at += WRS_TILE) {
        union wrs_tile converted;
        size_t step = wrs_min(count - at, WRS_TILE);
        const double *bounds = wrs_weights_bound(screening->view, start + at, step, &converted);
        if (screening->shift) {
            if (!kernels->check(bounds, false, step))
                return WRS_EWEIGHT;
            kernels->scale(bounds, step, screening->shift, converted.reals);
            bounds = converted.reals;
        }
        /* Where nothing passed, the next tile may need no random bytes at all. */
        double highest;
        if (found == 0 || screening->unit == 0) {
            if (!kernels->ceiling(bounds, step, &highest))
                return WRS_EWEIGHT;
            if (highest < screening->unit * HOPELESS)
                continue;
        }
        uint64_t words[WRS_TILE / 8];
        wrs_words(rng, words, wrs_divide_up(step, 8));
        const uint8_t *bytes = wrs_bytes_of(words, step);
        uint16_t *fresh = passed.offsets + passed.count;
        if (screening->unit == 0) /* with no threshold, every positive weight passes */
            found = kernels->list_above(bounds, false, step, 0, at, fresh);
        else if (!kernels->screen(bounds, bytes, step, screening->unit, at, fresh, &found))
            return WRS_EWEIGHT;
        if (passed.count + found > WRS_TILE) {
            wrs_status status = send(screening, rng, &passed);
            if (status != WRS_OK)
                return status;
            fresh = memmove(passed.offsets, fresh, found * sizeof *fresh);
        }
        WRS_UNROLL(2)
        for (size_t i = 0, to = passed.count; i < found; i++, to++) {
            size_t item = fresh[i] - at;
            passed.weights[to] = bounds[item];
            passed.first_bytes[to] = bytes[item];
        }
        passed.count += found;
    }
    return send(screening, rng, &passed);
}

static wrs_status screen_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct screening *screening = context;
    size_t stretch = screening->sink.stretch;
    wrs_status status = WRS_OK;
    for (size_t at = 0; status == WRS_OK && at < count; at += stretch)
        status = screen_stretch(screening, rng, start + at, wrs_min(stretch, count - at));
    return status;
}

wrs_status wrs_screen_all(const struct wrs_request *request, struct wrs_threshold threshold,
                          struct wrs_sink sink)
{
    struct screening screening = {&request->weights, sink, threshold.scale * BYTE_UNIT,
                                  threshold.shift};
    return wrs_run_random(request->job, request->rng,
                          (struct wrs_random_pass){screen_chunk, &screening, request->weights.n,
                                                   WRS_CHUNK, sink.parallel});
}
