/* A trial for every way of feeding a reservoir. Each reads its sample out in draw order. */
#include "validate/full/trial.h"

#include "math/fpmode.h"
#include "stream/feed.h"

#include <stdlib.h>

#define N 4096
#define K 1536
#define PROBES 100

/* After those of enum wrs_feeding. */
enum {
    OFFERED = 100,
    KEYED,
    MERGED
};

static void feed_as_forced(const struct trial *trial, wrs_rng *rng, wrs_reservoir *r)
{
    WRS_IEEE_MODE;
    must(wrs_reservoir_reserve(r, trial->n));
    must(wrs_feed(rng, r, &(struct wrs_items){trial->weights, .count = trial->n},
                  (enum wrs_feeding)trial->variant));
}

static void merge_shards(const struct trial *trial, wrs_rng *rng, wrs_reservoir *r)
{
    size_t first = trial->n / 8 * 3;
    wrs_reservoir *other;
    must(wrs_reservoir_new(&other, trial->k));
    must(wrs_reservoir_add(rng, r, trial->weights, first, 0));
    must(wrs_reservoir_add(rng, other, trial->weights + first, trial->n - first, first));
    must(wrs_reservoir_merge(r, other));
    wrs_reservoir_free(other);
}

static void draw(const struct trial *trial, wrs_rng *rng, size_t *out)
{
    wrs_reservoir *r;
    must(trial->variant == KEYED ? wrs_reservoir_new_keyed(&r, trial->k, wrs_rng_u64(rng))
                                 : wrs_reservoir_new(&r, trial->k));
    if (trial->variant == OFFERED)
        for (size_t i = 0; i < trial->n; i++)
            must(wrs_reservoir_offer(rng, r, trial->weights[i], i, NULL));
    else if (trial->variant == MERGED)
        merge_shards(trial, rng, r);
    else if (trial->forced)
        feed_as_forced(trial, rng, r);
    else
        must(wrs_reservoir_add(rng, r, trial->weights, trial->n, 0));
    uint64_t *ids = trial->state;
    must(wrs_reservoir_get(r, ids, NULL));
    for (size_t j = 0; j < trial->k; j++)
        out[j] = (size_t)ids[j];
    wrs_reservoir_free(r);
}

/* The first k items only fill a reservoir. The method's own are those that take a place from
 * another, or in a merge, those of the second shard. */
static double prepare(struct trial *trial)
{
    trial->state = must_alloc(trial->k, sizeof(uint64_t));
    size_t *out = must_alloc(trial->k, sizeof *out), own = 0;
    wrs_rng *rng;
    must(wrs_rng_new(&rng, 0));
    for (int probe = 0; probe < PROBES; probe++) {
        draw(trial, rng, out);
        for (size_t j = 0; j < trial->k; j++)
            own += out[j] >= (trial->variant == MERGED ? trial->n / 8 * 3 : trial->k);
    }
    wrs_rng_free(rng);
    free(out);
    return (double)own / (double)(PROBES * trial->k);
}

static struct trial fed(const char *name, unsigned way, bool equal)
{
    return (struct trial){
        name,    draw,           N,
        K,       IN_DRAW_ORDER,  way,
        prepare, .equal = equal, .forced = way != WRS_FEED_AS_PLANNED && way < OFFERED};
}

/* The switch has no default, so that a new method without a trial fails the strict build. */
size_t reservoir_trials(struct trial *trials)
{
    size_t count = 0;
    for (enum wrs_feeding way = WRS_FEED_AS_PLANNED; way <= WRS_FEED_BY_KEYS; way++)
        switch (way) {
        case WRS_FEED_AS_PLANNED:
            trials[count++] = fed("reservoir, uniform", way, true);
            break;
        case WRS_FEED_BY_JUMPS:
            trials[count++] = fed("reservoir, jumps", way, false);
            trials[count++] = fed("reservoir, jumps over ones", way, true);
            break;
        case WRS_FEED_BY_KEYS:
            trials[count++] = fed("reservoir, keys", way, false);
            break;
        }
    trials[count++] = fed("reservoir, offers", OFFERED, false);
    trials[count++] = fed("reservoir, keyed", KEYED, false);
    trials[count++] = fed("reservoir, merged", MERGED, false);
    return count;
}
