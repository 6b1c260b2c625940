/* Eight weights side by side: their sum, and which of them a point falls on. */
#ifndef WRS_BASE_EIGHT_H
#define WRS_BASE_EIGHT_H

#include "base/bits.h"

#include <math.h>

/* The logical vector width, whatever the CPU's. */
#define WRS_STRIP 8

/* Every sum of eight is made in this order, so it is the same on every CPU. */
WRS_INLINE double wrs_sum_eight(const double *w)
{
    return ((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]));
}

/* Lays w[0], w[stride], ... end to end, returns the one that holds *point, and makes *point
 * relative to it. Some weight must be positive, and a zero is never chosen: its two ends round
 * alike, and a point at or past the end takes the last positive weight, here and further down. */
WRS_INLINE size_t wrs_pick_of_eight(const double *w, size_t stride, double *point)
{
    double start[8], pair = w[4 * stride] + w[5 * stride];
    start[0] = 0;
    start[1] = w[0];
    start[2] = w[0] + w[stride];
    start[3] = start[2] + w[2 * stride];
    start[4] = start[2] + (w[2 * stride] + w[3 * stride]);
    start[5] = start[4] + w[4 * stride];
    start[6] = start[4] + pair;
    start[7] = start[4] + (pair + w[6 * stride]);

    double x = *point;
    int passed = ((x >= start[1]) + (x >= start[2])) + ((x >= start[3]) + (x >= start[4])) +
                 ((x >= start[5]) + (x >= start[6]) + (x >= start[7]));
    size_t chosen = (size_t)passed;
    *point = x - start[chosen];
    for (; WRS_RARELY(!wrs_is_positive(w[chosen * stride])) && chosen > 0; chosen--)
        *point = HUGE_VAL;
    return chosen;
}

#endif
