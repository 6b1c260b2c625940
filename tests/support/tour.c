#include "support/tour.h"

#include "base/bits.h"
#include "support/stats.h"

#include <stdlib.h>

#define FLOAT_SIGN 0x80000000u
#define FLOAT_MINUS_INFINITY 0xff800000u
#define FLOAT_MINUS_BILLION 0xce6e6b28u

static uint64_t weight_bits(enum terrain terrain, uint64_t word)
{
    switch (terrain) {
    case WHOLE_RANGE:
        return word % WRS_INFINITY_BITS;
    case ALL_SUBNORMAL:
        return word >> 12;
    case ORDINARY:
        return WRS_ONE_BITS + (word >> 9);
    case FLAT:
        return WRS_ONE_BITS + (word >> 12);
    default:
        return WRS_INFINITY_BITS - 1 - (word >> 10);
    }
}

static uint32_t float_bits(enum terrain terrain, uint64_t word)
{
    return (uint32_t)(terrain == ALL_SUBNORMAL
                          ? word >> 41
                          : 0x3c000000 + (word >> (terrain == FLAT ? 41 : 37)));
}

/* A tenth lie within 8 of 0, and the others are masked. */
static uint32_t logit_bits(uint64_t word)
{
    if (word % 10 > 0)
        return word % 10 == 1 ? FLOAT_MINUS_INFINITY : FLOAT_MINUS_BILLION;
    return (uint32_t)(0x3f000000 + (word >> 39)) | ((uint32_t)word & FLOAT_SIGN);
}

struct tour tour_open(size_t n, enum terrain terrain)
{
    struct tour tour = {.weights = must_alloc(n, sizeof *tour.weights),
                        .floats = must_alloc(n, sizeof *tour.floats),
                        .logits = must_alloc(n, sizeof *tour.logits),
                        .labels = must_alloc(n, sizeof *tour.labels),
                        .ids = must_alloc(n, sizeof *tour.ids),
                        .groups = must_alloc(n / TOUR_ITEMS_PER_GROUP, sizeof *tour.groups),
                        .n = n,
                        .out = must_alloc(n, sizeof *tour.out)};
    for (size_t i = 0; i < n; i++) {
        uint64_t word = wrs_mix(i), bits = i % 8 ? weight_bits(terrain, word) : 0;
        memcpy(&tour.weights[i], &bits, sizeof bits);
        memcpy(&tour.floats[i], &(uint32_t){i % 8 ? float_bits(terrain, word) : 0}, sizeof(float));
        memcpy(&tour.logits[i], &(uint32_t){logit_bits(word)}, sizeof(float));
        tour.ids[i] = (word >> 16) % n;
        tour.labels[i] =
            word % 11 ? (size_t)__builtin_ctzll(word | 1 << (TOUR_STRATA - 1)) : WRS_NONE;
    }
    /* Most groups are short, and the first is long. */
    for (size_t g = 0; g < n / TOUR_ITEMS_PER_GROUP; g++) {
        uint64_t word = wrs_mix(g + n);
        size_t size = g ? wrs_min((size_t)(word >> (56 + g % 8)), n) : n;
        tour.groups[g] =
            (wrs_group){(size_t)(word % (n - size + 1)), size, g ? (size_t)(word % 7) : n / 4};
    }
    must(wrs_rng_new(&tour.rng, 0));
    return tour;
}

wrs_status tour_visit(struct tour *tour, const struct stop *stop, int variant)
{
    gsl_rng_set(wrs_rng_gsl(tour->rng), 7);
    tour->digest = 0;
    return stop->visit(tour, variant);
}

void tour_close(struct tour *tour)
{
    wrs_rng_free(tour->rng);
    free(tour->weights);
    free(tour->floats);
    free(tour->logits);
    free(tour->labels);
    free(tour->ids);
    free(tour->groups);
    free(tour->out);
}
