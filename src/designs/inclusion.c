/* The chances of inclusion under successive draws. Give each item an exponential key. One of weight
 * w is in the sample if fewer than k other keys lie below its own, so its chance is
 *
 *   the integral over t > 0 of  w exp(-w t) P(N(t) < k),
 *
 * where N(t) counts the other keys below t (key-count.c). That probability falls from 1 to 0 within
 * a window of t. Before it, the integral is 1 - exp(-w t). Within it, Gauss-Legendre quadrature in
 * log t serves, on panels that are halved until the integrand is smooth on each. Everything is
 * smooth in w, so a few hundred weights stand in for the items (stand-ins.c).
 *
 * Cost: O(n), and some milliseconds for the stand-ins; under 500 kB, and 32k bytes to find the k-th
 * largest weight.
 */
#include "base/alloc.h"
#include "designs/key-count.h"
#include "math/fpmode.h"
#include "weights/check.h"
#include "weights/largest.h"

/* Outside the window, P(N < k) is within exp(-29) of 1 or 0. */
#define LOG_ERROR 29
/* The widest panel on which 16 points integrate w t exp(-w t) to 1e-12. */
#define WIDEST_PANEL 2.5
/* If Legendre coefficients 14 and 15 are below this, those from 32 on, which the rule misses, are
 * below its square. */
#define SMOOTH 1e-6
#define MOST_HALVINGS 12

#define POINTS 16
static const double abscissas[POINTS / 2] = {0.095012509837637440185, 0.28160355077925891323,
                                             0.45801677765722738634,  0.61787624440264374845,
                                             0.75540440835500303390,  0.86563120238783174388,
                                             0.94457502307323257608,  0.98940093499164993260};
static const double rule_weights[POINTS / 2] = {0.18945061045506849629,  0.18260341504492358887,
                                                0.16915651939500253819,  0.14959598881657673208,
                                                0.12462897125553387205,  0.095158511682492784810,
                                                0.062253523938647892863, 0.027152459411754094852};

struct integration {
    struct wrs_stand_ins all; /* their values are their chances over their weights */
    size_t k;
    struct wrs_count_law laws[POINTS]; /* at the points of one panel */
};

/* Bennett's inequality: a sum of Bernoulli variates exceeds its mean by d, or falls short by d,
 * with a chance of at most exp(-this). */
static double tail_exponent(double d, double variance)
{
    return d > 0 ? (variance + d) * log1p(d / variance) - d : 0;
}

/* Moves an end of the window, as a log t, towards the other for as long as it stays outside. */
static double tighten(const struct integration *work, double end, double other)
{
    bool is_start = end < other;
    for (int step = 0; step < 32; step++) {
        double middle = (end + other) / 2;
        struct wrs_count_moments n = wrs_count_moments_at(&work->all, work->k, exp(middle));
        bool outside = tail_exponent(is_start ? -n.excess : n.excess + 1, n.variance) > LOG_ERROR;
        *(outside ? &end : &other) = middle;
    }
    return end;
}

static double abscissa(size_t point)
{
    return point % 2 ? -abscissas[point / 2] : abscissas[point / 2];
}

static double legendre(int degree, double x)
{
    double before = 0, now = 1;
    for (int m = 0; m < degree; m++) {
        double next = ((2 * m + 1) * x * now - m * before) / (m + 1);
        before = now;
        now = next;
    }
    return now;
}

static bool is_smooth(const struct wrs_count_law laws[POINTS])
{
    double coefficients[2] = {0, 0};
    for (size_t point = 0; point < POINTS; point++)
        for (int j = 0; j < 2; j++)
            coefficients[j] += (14.5 + j) * rule_weights[point / 2] *
                               legendre(14 + j, abscissa(point)) *
                               wrs_chance_of_fewer(laws + point, 0);
    return fabs(coefficients[0]) + fabs(coefficients[1]) < SMOOTH;
}

static void integrate_panel(struct integration *work, double middle, double radius, int halvings)
{
    for (size_t point = 0; point < POINTS; point++)
        wrs_count_law_at(&work->all, work->k, exp(middle + radius * abscissa(point)),
                         work->laws + point);
    if (halvings < MOST_HALVINGS && !is_smooth(work->laws)) {
        integrate_panel(work, middle - radius / 2, radius / 2, halvings + 1);
        integrate_panel(work, middle + radius / 2, radius / 2, halvings + 1);
        return;
    }
    for (size_t point = 0; point < POINTS; point++) {
        double t = exp(middle + radius * abscissa(point)),
               dt = t * radius * rule_weights[point / 2];
        for (struct wrs_bin *bin = work->all.bins; bin < work->all.bins + work->all.count; bin++)
            for (size_t j = 0; j < bin->size && bin->middle * t < 60; j++) {
                double later = exp(-bin->weights[j] * t);
                bin->values[j] += dt * later * wrs_chance_of_fewer(work->laws + point, 1 - later);
            }
    }
}

/* The k-th largest weight is from 1 to 2. So N < k needs one of k keys at a rate of at least 1 to
 * be above t, and N >= k needs one of n keys at a rate below 2 to be below it. */
static void integrate(struct integration *work, size_t n)
{
    double start = -LOG_ERROR - log(2 * (double)n), end = log(LOG_ERROR + log((double)work->k));
    start = tighten(work, start, end);
    end = tighten(work, end, start);
    for (struct wrs_bin *bin = work->all.bins; bin < work->all.bins + work->all.count; bin++)
        for (size_t j = 0; j < bin->size; j++)
            bin->values[j] = -expm1(-bin->weights[j] * exp(start)) / bin->weights[j];
    int panels = 4 + (int)((end - start) / WIDEST_PANEL);
    double radius = (end - start) / panels / 2;
    for (int panel = 0; panel < panels; panel++)
        integrate_panel(work, start + (2 * panel + 1) * radius, radius, 0);
}

static wrs_status find_chances(const struct wrs_weights *view, size_t k, double *probs)
{
    double kth;
    struct integration *work = wrs_alloc(1, sizeof *work);
    wrs_status status = work ? wrs_kth_largest(NULL, view, NULL, k, &kth) : WRS_ENOMEM;
    /* At 2^49 n times the k-th, w t is over 40 before the window can start. */
    if (status == WRS_OK)
        status = wrs_stand_ins_make(view->data, view->n, -wrs_exponent_of(kth),
                                    49 + wrs_bit_length(view->n), &work->all);
    if (status == WRS_OK) {
        work->k = k;
        integrate(work, view->n);
        wrs_stand_ins_spread(&work->all, view->data, view->n, probs);
        free(work->all.bins);
    }
    free(work);
    return status;
}

wrs_status wrs_inclusion_probs(const double *weights, size_t n, size_t k, double *probs)
{
    if (n && (!weights || !probs))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    size_t positive;
    if (wrs_check_weights(weights, n, &positive, NULL) != WRS_OK)
        return WRS_EWEIGHT;
    if (k > positive)
        return WRS_ETOOFEW;
    if (k > 0 && k < positive)
        return find_chances(&(struct wrs_weights){.data = weights, .n = n}, k, probs);
    for (size_t i = 0; i < n; i++)
        probs[i] = k > 0 && weights[i] > 0;
    return WRS_OK;
}
