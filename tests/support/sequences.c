#include "support/exact.h"

#include <math.h>
#include <stdlib.h>

struct sequences sequences_open(const double *weights, size_t n, size_t k)
{
    size_t cells = 1;
    for (size_t j = 0; j < k; j++)
        cells *= n;
    return (struct sequences){weights, n, k, cells, must_alloc(cells, sizeof(uint64_t))};
}

void sequences_add(struct sequences *sequences, const size_t *sample)
{
    size_t cell = 0;
    for (size_t j = 0; j < sequences->k; j++) {
        must(sample[j] < sequences->n ? WRS_OK : WRS_EINVAL);
        cell = cell * sequences->n + sample[j];
    }
    sequences->counts[cell]++;
}

/* The chance of a cell, and its score: how fast the log of that chance grows with a skew. */
static double chance_of(const struct sequences *s, size_t cell, double *score)
{
    long double chance = 1;
    bool *gone = must_alloc(s->n, sizeof *gone);
    *score = 0;
    for (size_t j = 0, unit = s->cells / s->n; j < s->k && chance > 0; j++, unit /= s->n) {
        size_t item = cell / unit % s->n;
        long double left = 0, moment = 0;
        for (size_t i = 0; i < s->n; i++) {
            left += gone[i] ? 0 : s->weights[i];
            moment += gone[i] ? 0 : s->weights[i] * (long double)i;
        }
        chance *= gone[item] || s->weights[item] == 0 ? 0 : s->weights[item] / left;
        *score += chance > 0 ? (double)(item - moment / left) : 0;
        gone[item] = true;
    }
    free(gone);
    return (double)chance;
}

double sequences_p(const struct sequences *sequences)
{
    double *chances = must_alloc(sequences->cells, sizeof *chances);
    double trials = 0, total_score = 0, variance = 0;
    for (size_t cell = 0; cell < sequences->cells; cell++) {
        double score, count = (double)sequences->counts[cell];
        chances[cell] = chance_of(sequences, cell, &score);
        trials += count;
        total_score += count * score;
        variance += chances[cell] * score * score;
    }
    /* The score is normal only if the samples vary enough. */
    double p[] = {chi_square_p(sequences->counts, chances, sequences->cells),
                  trials * variance > 1e3 ? normal_p(total_score / sqrt(trials * variance)) : 1};
    free(chances);
    return least_p(p, COUNT(p));
}

double sequences_close(struct sequences *sequences)
{
    double p = sequences_p(sequences);
    free(sequences->counts);
    return p;
}

double sequence_test(sampler *sample, wrs_rng *rng, const double *weights, size_t n, size_t k,
                     size_t repeats)
{
    struct sequences sequences = sequences_open(weights, n, k);
    size_t *out = must_alloc(k, sizeof *out);
    for (size_t repeat = 0; repeat < repeats; repeat++) {
        must(sample(rng, weights, n, k, out));
        sequences_add(&sequences, out);
    }
    free(out);
    return sequences_close(&sequences);
}
