/* Inclusion probabilities proportional to size (Tillé 2006), and the pivotal method
 * (Deville and Tillé 1998), which draws a sample that has them.
 *
 * The probabilities are min(1, c w[i]), with c such that they add up to k. In the pivotal
 * method, two undecided items pool their probabilities: one ends at 0 or 1, the other keeps the
 * rest and meets the next item, and the odds leave the expectation of each as it was.
 *
 * Cost: O(n) time, 16 bytes for an item.
 */
#include "base/alloc.h"
#include "base/sum.h"
#include "kernels/fpmode.h"
#include "random/rng.h"

/* Everything is relative to the heaviest item that is not capped, so no sum can overflow. */
struct design {
    double heaviest;
    double places; /* in the sample, for the items that are not capped */
    double total;  /* of their weights, over `heaviest` */
};

static double probability(const struct design *design, double weight)
{
    double p = weight / design->heaviest * design->places / design->total;
    return p < 1 ? p + 0.0 : 1; /* adding 0 makes -0 into 0 */
}

/* Given the m positive weights in ascending order. If those after j are capped, item j is not
 * as long as the places that remain are no more than the weights up to it, over its own. */
static struct design cap(const uint64_t *sorted, size_t m, size_t k)
{
    size_t last = 0;
    double relative_total = 1;
    for (size_t j = 1; j < m; j++) {
        relative_total = 1 + relative_total * (wrs_double(sorted[j - 1]) / wrs_double(sorted[j]));
        if ((double)(k + j + 1) - (double)m <= relative_total)
            last = j;
    }
    struct wrs_sum total = {0};
    for (size_t j = 0; j <= last; j++)
        wrs_sum_add(&total, wrs_double(sorted[j]) / wrs_double(sorted[last]));
    return (struct design){wrs_double(sorted[last]), (double)(k + last + 1 - m),
                           wrs_sum_value(total)};
}

static wrs_status plan(const double *weights, size_t n, size_t k, struct design *design)
{
    size_t m;
    *design = (struct design){1, 0, 1};
    wrs_status status = wrs_check_weights(weights, n, &m, NULL);
    if (status != WRS_OK || k == 0)
        return status;
    if (k > m)
        return WRS_ETOOFEW;
    struct wrs_scratch scratch;
    uint64_t *sorted = wrs_scratch_open(&scratch, 2 * m);
    if (!sorted)
        return WRS_ENOMEM;
    for (size_t i = 0, j = 0; j < m; i++) {
        sorted[j] = wrs_bits(weights[i]);
        j += wrs_is_positive(weights[i]);
    }
    status = wrs_sort(&(struct wrs_job){0}, &wrs_kernels()->sorter, sorted, sorted + m, m);
    if (status == WRS_OK)
        *design = cap(sorted, m, k);
    wrs_scratch_close(&scratch);
    return status;
}

wrs_status wrs_pps_probs(const double *weights, size_t n, size_t k, double *probs)
{
    if (!probs && n)
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    struct design design;
    wrs_status status = plan(weights, n, k, &design);
    for (size_t i = 0; status == WRS_OK && i < n; i++)
        probs[i] = probability(&design, weights[i]);
    return status;
}

/* The sum of the probabilities is within rounding of k, so this selects k or k - 1 items, and
 * in the second case the one still undecided is all but certain. */
static void pivot(wrs_rng *rng, const struct design *design, const double *weights, size_t n,
                  size_t k, uint64_t *selected)
{
    size_t undecided = 0;
    double held = 0;
    for (size_t i = 0; i < n; i++) {
        double p = probability(design, weights[i]), pooled = held + p;
        if (p == 0)
            continue;
        if (pooled < 1) {
            undecided = wrs_uniform(rng) * pooled < held ? undecided : i;
            held = pooled;
            continue;
        }
        bool earlier_wins = wrs_uniform(rng) * (2 - pooled) < 1 - p;
        wrs_bit_add(selected, earlier_wins ? undecided : i);
        undecided = earlier_wins ? i : undecided;
        held = p < 1 ? pooled - 1 : held;
        k--;
    }
    if (k > 0)
        wrs_bit_add(selected, undecided);
}

wrs_status wrs_pps_sample(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out)
{
    if (!rng || (!out && k))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    struct design design;
    wrs_status status = plan(weights, n, k, &design);
    if (status != WRS_OK || k == 0)
        return status;
    struct wrs_scratch scratch;
    uint64_t *selected = wrs_scratch_open_zeros(&scratch, wrs_divide_up(n, 64));
    if (!selected)
        return WRS_ENOMEM;
    pivot(rng, &design, weights, n, k, selected);
    for (size_t i = 0; i < n; i++)
        if (wrs_bit_test(selected, i))
            *out++ = i;
    wrs_scratch_close(&scratch);
    return WRS_OK;
}
