/* A tour of the library: short uses of every public function, each on every path that allocates.
 * Tests take it with allocations failing, in odd floating-point modes, and on other CPUs. */
#ifndef TESTS_TOUR_H
#define TESTS_TOUR_H

#include <stdbool.h>
#include <wrs.h>

#define TOUR_STRATA 12
#define TOUR_ITEMS_PER_GROUP 20

/* What the weights are like. Each leads to other routes. */
enum terrain {
    WHOLE_RANGE,
    ALL_SUBNORMAL,
    ORDINARY,
    FLAT,
    OVERFLOWING,
    TERRAINS
};

struct tour {
    wrs_rng *rng;
    double *weights; /* at least three quarters of them positive */
    float *floats, *logits;
    size_t *labels;
    uint64_t *ids; /* many come again */
    wrs_group *groups;
    size_t n;
    uint64_t *out;   /* room for n values of any type */
    uint64_t digest; /* of every result so far */
};

struct stop {
    const char *name;
    wrs_status (*visit)(struct tour *tour, int variant);
    int variants;
    bool portable; /* whether a seed gives the same results with any GSL and libm */
};

extern const struct stop stops[];
extern const size_t stop_count;

/* The input is made without any floating-point operation. */
struct tour tour_open(size_t n, enum terrain terrain);
/* Visits from a fixed seed. */
wrs_status tour_visit(struct tour *tour, const struct stop *stop, int variant);
void tour_close(struct tour *tour);

#endif
