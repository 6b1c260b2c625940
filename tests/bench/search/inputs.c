/* A row is made as logarithms, in the order of the traits, and turned into its type last. */
#include "bench/search/inputs.h"

#include "support/stats.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdbool.h>

/* Each list gives an enum and its names. */
/* clang-format off */
#define SHAPES(X) X(log_normal) X(equal) X(nearly_equal) X(uniform) X(counts) X(zipf) X(steep_zipf) \
    X(wide) X(very_wide) X(cold) X(likelihood) X(doubling) X(whole_range) X(two_levels) X(layers)
#define SCALES(X) X(unscaled) X(small) X(tiny) X(subnormal) X(large) X(huge)
#define OUTLIER_KINDS(X) X(no_outliers) X(one_1e3) X(one_1e12) X(one_highest) X(one_lowest) \
    X(eight_1e6) X(under_k_1e12) X(k_1e12) X(staircase)
#define MASKS(X) X(unmasked) X(tenth) X(half) X(nine_tenths) X(all_but_k) X(all_but_2k) \
    X(all_but_50) X(front) X(back) X(blocks) X(stripes)
#define FILLERS(X) X(zero) X(faint) X(deep) X(lowest)
#define AS_ENUM(name) name##_,
#define AS_NAME(name) #name,
enum shape { SHAPES(AS_ENUM) };
enum scale { SCALES(AS_ENUM) };
enum outliers { OUTLIER_KINDS(AS_ENUM) };
enum mask { MASKS(AS_ENUM) };
enum filler { FILLERS(AS_ENUM) };
/* clang-format on */

const char *input_choice_name(enum trait trait, size_t choice)
{
    static const char *const names[TRAITS][16] = {
        [SHAPE] = {SHAPES(AS_NAME)},
        [SCALE] = {SCALES(AS_NAME)},
        [OUTLIERS] = {OUTLIER_KINDS(AS_NAME)},
        [ORDER] = {"shuffled", "rising", "falling", "clustered"},
        [MASK] = {MASKS(AS_NAME)},
        [FILLER] = {FILLERS(AS_NAME)}};
    return names[trait][choice];
}

struct row {
    wrs_rng *rng;
    double *logs;
    size_t n, k;
    bool floats, stays_log;
    double least, most; /* the type's positive weights lie between these logarithms */
};

/* The weight that a share u of all weights lie above. */
static double quantile(const struct row *row, enum shape shape, double u)
{
    static const double sigmas[] = {
        [log_normal_] = 2, [nearly_equal_] = 1e-6, [wide_] = 8, [very_wide_] = 60, [cold_] = 2000};
    double n = (double)row->n;
    switch (shape) {
    case equal_:
        return 0;
    case uniform_:
        return log1p(-u);
    case counts_:
        return log(3 - floor(3 * u));
    case zipf_:
        return -log(ceil(n * u));
    case steep_zipf_:
        return -3 * log(ceil(n * u));
    case likelihood_:
        return fmax(-pow(gsl_cdf_gaussian_Qinv((1 - u) / 2, 300), 2) / 2, row->floats ? -80 : -690);
    case doubling_:
        return -floor(n * u) * M_LN2;
    case whole_range_:
        return (row->floats ? 170 : 1400) * (0.5 - u);
    case two_levels_:
        return u < 0.02 ? 0 : -14;
    case layers_:
        return -20 * floor(4 * u) - 8 * u;
    default:
        return gsl_cdf_gaussian_Qinv(u, sigmas[shape]);
    }
}

/* Independent draws that come in falling order, which is quicker than sorting them. */
static void draw_falling(const struct row *row, enum shape shape)
{
    double rest = 1;
    for (size_t i = 0; i < row->n; i++) {
        rest *= pow(wrs_rng_uniform(row->rng), 1 / (double)(row->n - i));
        row->logs[i] = quantile(row, shape, fmin(fmax(1 - rest, DBL_EPSILON), 1 - DBL_EPSILON));
    }
}

static double highest(const struct row *row)
{
    double top = -INFINITY;
    for (size_t i = 0; i < row->n; i++)
        top = row->logs[i] > top ? row->logs[i] : top;
    return top;
}

/* Moves the heaviest weight to a place in the type's range. */
static void scale(const struct row *row, enum scale how)
{
    static const double places[][3] = {/* for doubles, floats and logarithms */
                                       [small_] = {-345, -40, -300},
                                       [tiny_] = {-690, -80, -720},
                                       [subnormal_] = {-714, -92, -1e6},
                                       [large_] = {345, 40, 800},
                                       [huge_] = {709, 88, 1e6}};
    double top = highest(row), place = places[how][row->stays_log ? 2 : row->floats];
    if (how == unscaled_)
        place = top > row->least && top < row->most ? top : 0;
    for (size_t i = 0; i < row->n; i++)
        row->logs[i] += place - top;
}

static void add_outliers(const struct row *row, enum outliers kind)
{
    const size_t counts[] = {
        [one_1e3_] = 1,           [one_1e12_] = 1,    [one_highest_] = 1,
        [eight_1e6_] = 8,         [k_1e12_] = row->k, [under_k_1e12_] = row->k - 1,
        [staircase_] = row->k / 2};
    double top = highest(row), rise = log(kind == one_1e3_ ? 1e3 : kind == eight_1e6_ ? 1e6 : 1e12);
    size_t count = counts[kind] < row->n ? counts[kind] : row->n;
    double step = kind == staircase_ ? fmin(7, 600 / (double)count) : 0;
    for (size_t i = 0; i < count; i++)
        row->logs[i] = kind == one_highest_ ? row->most : top + rise + (double)(count - i) * step;
    if (kind == one_lowest_)
        row->logs[row->n - 1] = row->least;
}

static void arrange(const struct row *row, size_t order)
{
    size_t run = order == SHUFFLED ? 1 : row->n / 16 + 1;
    if (order == SHUFFLED || order == CLUSTERED)
        must(wrs_shuffle(row->rng, row->logs, row->n / run, run * sizeof *row->logs));
    for (size_t i = 0, j = row->n - 1; order == RISING && i < j; i++, j--) {
        double first = row->logs[i];
        row->logs[i] = row->logs[j];
        row->logs[j] = first;
    }
}

/* `left` counts the items before i that were not masked. */
static bool is_masked(const struct row *row, enum mask mask, size_t i, size_t left)
{
    double u = wrs_rng_uniform(row->rng);
    size_t wanted = mask == all_but_k_ ? row->k : mask == all_but_2k_ ? 2 * row->k : 50;
    switch (mask) {
    case tenth_:
        return u < 0.1;
    case half_:
        return u < 0.5;
    case nine_tenths_:
        return u < 0.9;
    case front_:
        return i < row->n - row->n / 10;
    case back_:
        return i > row->n / 10;
    case blocks_:
        return i / 64 % 4 != 0;
    case stripes_:
        return i % 8 != 3;
    default:
        return u * (double)(row->n - i) >= (double)wanted - (double)left;
    }
}

static void apply_mask(const struct row *row, enum mask mask, enum filler filler)
{
    double top = highest(row);
    const double fillers[] = {[zero_] = -INFINITY,
                              [faint_] = top - 70,
                              [deep_] = row->stays_log ? -1e9 : row->least + 40,
                              [lowest_] = row->least};
    for (size_t i = 0, left = 0; i < row->n; i++)
        if (is_masked(row, mask, i, left) && left + row->n - i > row->k)
            row->logs[i] = fillers[filler];
        else
            left++;
}

/* What is out of range comes to its end, except that weights may underflow while k remain. */
static void convert(const struct row *row)
{
    size_t spare = row->n > row->k ? row->n - row->k : 0;
    for (size_t i = 0; i < row->n; i++)
        spare -= isinf(row->logs[i]) != 0;
    for (double *x = row->logs; x < row->logs + row->n && !row->stays_log; x++) {
        if (*x < row->least && isfinite(*x)) {
            *x = spare > 0 ? -HUGE_VAL : row->least;
            spare -= spare > 0;
        }
        *x = exp(fmin(*x, row->most));
    }
}

void make_input(const struct recipe *recipe, size_t rows, double *values)
{
    const size_t *choice = recipe->choice;
    struct row row = {.logs = values,
                      .n = recipe->n,
                      .k = recipe->k,
                      .floats = choice[TYPE] & FLOATS,
                      .stays_log = choice[TYPE] & LOGS};
    row.most = row.stays_log ? (row.floats ? (double)FLT_MAX : DBL_MAX) : row.floats ? 88.7 : 709.7;
    row.least = row.stays_log ? -row.most : row.floats ? -103.2 : -744.4;
    must(wrs_rng_new(&row.rng, row.n));
    for (; rows > 0; rows--, row.logs += row.n) {
        draw_falling(&row, (enum shape)choice[SHAPE]);
        scale(&row, (enum scale)choice[SCALE]);
        add_outliers(&row, (enum outliers)choice[OUTLIERS]);
        arrange(&row, choice[ORDER]);
        if (choice[MASK] != unmasked_)
            apply_mask(&row, (enum mask)choice[MASK], (enum filler)choice[FILLER]);
        convert(&row);
    }
    wrs_rng_free(row.rng);
}
