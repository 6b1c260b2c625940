#include "bench/textbook/common.h"

/* The factor that makes min(1, factor * weight) add up to k: cap, share the rest, and again. */
static double pps_factor(const double *weights, size_t n, size_t k)
{
    double total = 0, top = 0;
    for (size_t i = 0; i < n; i++) {
        total += weights[i];
        top = weights[i] > top ? weights[i] : top;
    }
    double factor = (double)k / total;
    for (size_t before = 0; top * factor > 1;) {
        size_t capped = 0;
        total = 0;
        for (size_t i = 0; i < n; i++) {
            bool is_capped = weights[i] * factor >= 1;
            capped += is_capped;
            total += weights[i] * !is_capped;
        }
        if (capped == before)
            break;
        before = capped;
        factor = (double)(k - capped) / total;
    }
    return factor;
}

static double at_most_1(double x)
{
    return x < 1 ? x : 1;
}

static void pps_probs(struct task *task)
{
    double factor = pps_factor(task->weights, N, task->k);
    for (size_t i = 0, n = N; i < n; i++)
        REALS[i] = at_most_1(task->weights[i] * factor);
}

/* Madow's systematic sample, the cheapest design with these chances. */
static void pps_sample(struct task *task)
{
    double factor = pps_factor(task->weights, N, task->k), sum = 0, point = uniform();
    for (size_t i = 0, j = 0, n = N, k = task->k; i < n && j < k; i++)
        if ((sum += at_most_1(task->weights[i] * factor)) > point) {
            task->out[j++] = i;
            point++;
        }
}

static inline void resample(struct task *task, bool stratified)
{
    const double *weights = task->weights;
    double step = total_of(weights, N) / (double)task->k, offset = uniform(), sum = weights[0];
    for (size_t i = 0, j = 0, n = N, k = task->k; j < k; j++) {
        double point = ((double)j + (stratified ? uniform() : offset)) * step;
        while (sum <= point && i + 1 < n)
            sum += weights[++i];
        task->out[j] = i;
    }
}

static void systematic(struct task *task)
{
    resample(task, false);
}

static void stratified(struct task *task)
{
    resample(task, true);
}

/* The whole parts, and sorted points from exponential spacings for the rest. For k up to n. */
static void residual(struct task *task)
{
    const double *weights = task->weights;
    size_t n = N, k = task->k, rest = k;
    double factor = (double)k / total_of(weights, n), *points = task->state, span = 0, sum = 0;
    for (size_t i = 0; i < n; i++)
        rest -= (size_t)(int64_t)(weights[i] * factor);
    for (size_t j = 0; j <= rest; j++)
        points[j] = span -= log(uniform());
    points[rest] = INFINITY;
    span /= (double)rest;
    for (size_t i = 0, j = 0, next = 0; i < n; i++) {
        int64_t copies = (int64_t)(weights[i] * factor);
        for (sum += weights[i] * factor - (double)copies; points[next] < sum * span; next++)
            copies++;
        while (copies-- > 0)
            task->out[j++] = i;
    }
}

static void tally(struct task *task)
{
    running_totals(task->weights, N, task->state);
    memset(task->out, 0, N * sizeof *task->out);
    for (size_t j = 0; j < task->k; j++)
        task->out[draw_from_totals(task->state, N)]++;
}

/* Draws in ascending order need no running totals. For k up to n. */
static void tally_in_order(struct task *task)
{
    const double *weights = task->weights;
    double *points = task->state, span = 0, sum = weights[0];
    for (size_t j = 0; j <= task->k; j++)
        points[j] = span -= log(uniform());
    double factor = total_of(weights, N) / span;
    memset(task->out, 0, N * sizeof *task->out);
    for (size_t i = 0, j = 0, n = N, k = task->k; j < k; j++) {
        while (sum <= points[j] * factor && i + 1 < n)
            sum += weights[++i];
        task->out[i]++;
    }
}

/* Of k evenly spaced items. */
static void log_prob(struct task *task)
{
    double rest = total_of(task->weights, N), sum = 0;
    for (size_t j = 0, step = N / task->k; j < task->k; j++) {
        sum += log(task->weights[j * step] / rest);
        rest -= task->weights[j * step];
    }
    REALS[0] = sum;
}

static void softmax(struct task *task)
{
    const double *logs = task->weights;
    double top = logs[0], total = 0, squares = 0, *results = task->state;
    size_t n = N;
    for (size_t i = 0; i < n; i++)
        top = logs[i] > top ? logs[i] : top;
    for (size_t i = 0; i < n; i++) {
        total += REALS[i] = exp(logs[i] - top);
        squares += REALS[i] * REALS[i];
    }
    for (size_t i = 0; i < n; i++)
        REALS[i] *= 1 / total;
    results[0] = top + log(total);
    results[1] = total * total / squares;
}

const struct method textbook_designs[] = {
    {.name = "pps-probs", pps_probs},
    {.name = "pps-sample", pps_sample},
    {.name = "systematic", systematic},
    {.name = "stratified", stratified},
    {.name = "residual", residual, make_room},
    {.name = "tally", tally, make_room},
    {.name = "tally-in-order", tally_in_order, make_room},
    {.name = "log-prob", log_prob},
    {.name = "softmax", softmax, make_room},
    {0},
};
