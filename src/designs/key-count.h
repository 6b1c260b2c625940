/* N, the number of keys below t, and its chance of being under k. */
#ifndef WRS_DESIGNS_KEY_COUNT_H
#define WRS_DESIGNS_KEY_COUNT_H

#include "designs/stand-ins.h"

struct wrs_count_moments {
    double excess; /* the mean of N, less k */
    double variance;
};

struct wrs_count_moments wrs_count_moments_at(const struct wrs_stand_ins *all, size_t k, double t);

#define WRS_MOST_ANGLES 64

/* P(N < k) is `constant` plus the imaginary parts of the terms. */
struct wrs_count_law {
    double constant;
    size_t angles;
    double sine[WRS_MOST_ANGLES], versine[WRS_MOST_ANGLES]; /* the second is 1 - cos */
    double real[WRS_MOST_ANGLES], imaginary[WRS_MOST_ANGLES];
};

void wrs_count_law_at(const struct wrs_stand_ins *all, size_t k, double t,
                      struct wrs_count_law *law);

/* P(N < k) if an item that counts with chance p is left out; p = 0 leaves none out. The error is
 * about 1e-13. */
double wrs_chance_of_fewer(const struct wrs_count_law *law, double p);

#endif
