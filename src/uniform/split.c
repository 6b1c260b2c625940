/* The multivariate hypergeometric distribution, by thinning, as in hypergeometric.c. Think of the
 * sample as the k items with the smallest uniform keys. A binomial for each part says how many of
 * its keys are below k / total, and then about sqrt(k) items remain to be taken, or left out. Where
 * those are few, they are chosen themselves, and counted.
 *
 * Too many parts for one batch of binomials are halved, with a hypergeometric variate.
 *
 * Cost: O(parts log parts) additions, and O(min(parts log log k, k)) variates.
 */
#include "math/fpmode.h"
#include "random/binomial-batch.h"
#include "random/hypergeometric.h"

/* wrs_choose allocates nothing for 512 items. */
#define MOST_CHOSEN 512
/* A batch of binomials costs about as much as choosing 32 items, and two for each part. */
#define CHOSEN_PER_BATCH 32
/* With fewer parts, a hypergeometric variate for each is faster. */
#define FEWEST_THINNED 6

static uint64_t fewer_of(uint64_t total, uint64_t k)
{
    return k < total - k ? k : total - k;
}

static bool are_few(size_t parts, uint64_t total, uint64_t k)
{
    return fewer_of(total, k) <= wrs_min(CHOSEN_PER_BATCH + 2 * parts, MOST_CHOSEN);
}

static WRS_NOINLINE void choose_and_count(wrs_rng *rng, const uint64_t *sizes, size_t parts,
                                          uint64_t total, uint64_t k, uint64_t *counts)
{
    uint64_t items[MOST_CHOSEN + 1], end = 0;
    size_t chosen = (size_t)fewer_of(total, k);
    wrs_choose(rng, total, chosen, items, WRS_ASCENDING);
    items[chosen] = UINT64_MAX;
    for (size_t i = 0, j = 0; i < parts; i++) {
        size_t before = j;
        for (end += sizes[i]; items[j] < end;)
            j++;
        counts[i] = chosen == k ? j - before : sizes[i] - (j - before);
    }
}

/* Counts each part's keys below k / total, and returns their sum. */
static uint64_t count_low_keys(wrs_rng *rng, const uint64_t *sizes, size_t parts, uint64_t total,
                               uint64_t k, uint64_t *low)
{
    double odds[WRS_BINOMIAL_BATCH];
    uint64_t fewer = fewer_of(total, k), sum = 0;
    for (size_t i = 0; i < parts; i++)
        odds[i] = (double)fewer / (double)(total - fewer);
    wrs_binomials(rng, sizes, odds, parts, low);
    for (size_t i = 0; i < parts; i++)
        sum += low[i] = fewer == k ? low[i] : sizes[i] - low[i];
    return sum;
}

static WRS_NOINLINE void thin(wrs_rng *rng, const uint64_t *sizes, size_t parts, uint64_t total,
                              uint64_t k, uint64_t *counts)
{
    uint64_t undecided[WRS_BINOMIAL_BATCH], low[WRS_BINOMIAL_BATCH];
    memcpy(undecided, sizes, parts * sizeof *sizes);
    memset(counts, 0, parts * sizeof *counts);
    while (!are_few(parts, total, k)) {
        uint64_t sum = count_low_keys(rng, undecided, parts, total, k, low);
        if (sum > k) { /* the sample is among them */
            memcpy(undecided, low, parts * sizeof *low);
            total = sum;
            continue;
        }
        for (size_t i = 0; i < parts; i++) {
            counts[i] += low[i];
            undecided[i] -= low[i];
        }
        total -= sum;
        k -= sum;
    }
    choose_and_count(rng, undecided, parts, total, k, low);
    for (size_t i = 0; i < parts; i++)
        counts[i] += low[i];
}

static void share(wrs_rng *rng, const uint64_t *sizes, size_t parts, uint64_t total, uint64_t k,
                  uint64_t *counts)
{
    if (parts == 1) {
        counts[0] = k;
    } else if (parts >= FEWEST_THINNED && are_few(parts, total, k)) {
        choose_and_count(rng, sizes, parts, total, k, counts);
    } else if (parts >= FEWEST_THINNED && parts <= WRS_BINOMIAL_BATCH) {
        thin(rng, sizes, parts, total, k, counts);
    } else {
        size_t front = parts / 2;
        uint64_t in_front = 0;
        for (size_t i = 0; i < front; i++)
            in_front += sizes[i];
        uint64_t drawn = wrs_hypergeometric(rng, in_front, total - in_front, k);
        share(rng, sizes, front, in_front, drawn, counts);
        share(rng, sizes + front, parts - front, total - in_front, k - drawn, counts + front);
    }
}

wrs_status wrs_split(wrs_rng *rng, const uint64_t *sizes, size_t parts, uint64_t k,
                     uint64_t *counts)
{
    if (!rng || (parts && (!sizes || !counts)))
        return WRS_EINVAL;
    uint64_t total = 0;
    for (size_t i = 0; i < parts; i++)
        if (__builtin_add_overflow(total, sizes[i], &total))
            return WRS_EINVAL;
    if (k > total)
        return WRS_ETOOFEW;
    WRS_IEEE_MODE;
    if (parts > 0)
        share(rng, sizes, parts, total, k, counts);
    return WRS_OK;
}
