/* A sum that keeps its rounding error (Knuth's two-sum), so that small terms still count. */
#ifndef WRS_BASE_SUM_H
#define WRS_BASE_SUM_H

struct wrs_sum {
    double rounded, error;
};

static inline void wrs_sum_add(struct wrs_sum *sum, double term)
{
    double rounded = sum->rounded + term;
    double absorbed = rounded - sum->rounded;
    sum->error += (sum->rounded - (rounded - absorbed)) + (term - absorbed);
    sum->rounded = rounded;
}

static inline double wrs_sum_value(struct wrs_sum sum)
{
    return sum.rounded + sum.error;
}

#endif
