/* The vector loops. Each is written once, compiled for every instruction set, and gives the same
 * bits on all of them. Inputs are read only up to `count`. An output array, and an input marked
 * "padded", needs room for `count` rounded up to a multiple of WRS_STRIP.
 *
 * A kernel that returns bool checks its input. It returns false if a value is invalid, and its
 * other results are then unspecified. The other kernels take valid input. */
#ifndef WRS_KERNELS_KERNELS_H
#define WRS_KERNELS_KERNELS_H

#include "base/eight.h"
#include "base/sort.h"

#include "math/big-sum.h"

#include <stdatomic.h>

/* Weights to a block sum: eight strips of eight. */
#define WRS_BLOCK 64
#define WRS_SPAN ((size_t)8 * WRS_BLOCK)
/* Weights that are worked on at a time: a few arrays of this length fit in the L1 cache. */
#define WRS_TILE 1024
/* The most keys that are put in order by comparing all pairs. */
#define WRS_PAIRWISE_KEYS 32

/* A log-weight l stands for exp(l - top) * 2^WRS_LOG_TOP, where top is the largest.
 * That is zero once l is more than WRS_LOG_DEPTH below the top, and a normal double until then. */
#define WRS_LOG_TOP 940
#define WRS_LOG_DEPTH 1350.0
/* Those zeros are sound in a sample of k if k others lie within this depth, 2^100 times heavier. */
#define WRS_LOG_NEAR (WRS_LOG_DEPTH - 70)

/* Within these relative distances, a share or a length counts as the nearest whole number. */
#define WRS_SHARE_ROUNDING 0x1p-47
#define WRS_LENGTH_ROUNDING 0x1p-49
/* Shares are worked out times 2^200, where none is subnormal. */
#define WRS_SHARE_ORDERS 200

/* Binomial variates that are made at once, and the mean from which rejection serves. */
#define WRS_BINOMIAL_BATCH 256
#define WRS_LEAST_REJECTED_MEAN 10

/* Eight xoshiro256++ generators side by side. */
struct wrs_lanes {
    uint64_t state[4][WRS_STRIP];
};

/* Which keys to keep, and how to pack them. */
struct wrs_packing {
    uint64_t index_mask;     /* these low bits of a key give way to the item's index, */
    size_t first;            /* which is this, plus its place */
    const uint16_t *offsets; /* or plus its offset, if there are any (padded) */
    uint64_t bound;          /* only packed keys below this are kept */
};

/* Up to a tile of items that are to get keys. */
struct wrs_entrants {
    const double *weights;
    size_t count;
    size_t offset; /* of the first, if they follow each other */
    /* If they were screened: the offset of each, and the first byte of its uniform variate. Both
     * are padded to a block. */
    const uint16_t *offsets;
    const uint8_t *first_bytes;
};

/* A log-weight l stands for exp((l - top) * rate), or for 0 if it is below the floor. */
struct wrs_tempering {
    double top, rate, floor;
};

/* The longest rows that are sampled side by side: with replacement, and without. */
#define WRS_MOST_INVERTED_ROW 256
#define WRS_SHORT_ROW 128
/* The most draws that choose_rows makes, and its largest n: times 32 random bits, that is exact. */
#define WRS_SHORT_SAMPLE 32
#define WRS_MOST_EQUAL ((size_t)1 << 20)
/* The most strips of rows that invert_rows takes at once. */
#define WRS_MOST_ROW_STRIPS 64

/* A strip of short rows that are sampled side by side, one in each lane. */
struct wrs_rows {
    const void *values[WRS_STRIP];
    uint64_t sizes[WRS_STRIP];
    uint64_t bases[WRS_STRIP]; /* added to each index */
    size_t shortest, width, k; /* the least and greatest size, and the most draws; none is 0 */
    bool floats, logs, replace;
};

/* Turns strips of random words into strips of draws, with all ones where a row has run out. Returns
 * a bit for each row that is left to the ordinary routes, as an invalid one is. */
typedef unsigned wrs_rows_kernel(const struct wrs_rows *rows, uint64_t *strips);

struct wrs_kernels {
    const char *name;

    /* One word from each lane in turn. Writes exactly `count`; the rest of a strip is dropped. */
    void (*random_words)(struct wrs_lanes *lanes, uint64_t *words, size_t count);

    /* From the halves of word i (padded), uniforms below n - 2i and n - 2i - 1, in the same halves.
     * Stops at the first strip in which one may be biased, and returns how many words it did. */
    size_t (*partners)(const uint64_t *words, size_t count, uint32_t n, uint64_t *pairs);
    size_t (*count_ones)(const uint64_t *words, size_t count);

    bool (*check)(const void *weights, bool floats, size_t count);
    size_t (*count_above)(const void *values, bool floats, size_t count, double floor);
    /* The largest weight, raised by at most 2^-20 of it or 2^-1042. */
    bool (*ceiling)(const double *weights, size_t count, double *ceiling);
    /* Writes no padding. */
    bool (*block_sums)(const void *weights, bool floats, size_t count, struct wrs_big_sum *sums);
    /* The item of one block on which `point` falls, going down each column in turn. */
    size_t (*pick_in_block)(const double *weights, size_t count, double point);
    /* Sets a bit for each valid weight above `cut`, a word to a block, and sums the rest of each
     * block. Returns how many of those bits were clear. */
    size_t (*split)(const double *weights, size_t count, double cut, uint64_t *above,
                    struct wrs_big_sum *sums);

    /* wrs_scaled of each weight. */
    void (*scale)(const double *weights, size_t count, int shift, double *scaled);
    /* Valid weights times 2^shift times a factor of at least 2^-8, but at most 1. Writes no
     * padding. */
    void (*shares)(const double *weights, size_t count, int shift, double factor, double *shares);
    /* The same products, below 2^51, as whole parts and 64-bit fractions. */
    void (*lengths)(const double *weights, size_t count, int shift, double factor, uint64_t *wholes,
                    uint64_t *fractions);
    /* Writes first + i, copies[i] times, for each i; but nothing past `room`. Returns the sum of
     * the copies. */
    size_t (*repeat)(const uint64_t *copies, size_t count, size_t first, size_t *out, size_t room);

    /* Lists, counting from `offset`, the items of a tile with weight >= byte * unit, and a few that
     * nearly are, the same few on every instruction set; a byte of 0 counts as 2^-126. The unit is
     * normal and at most 2^1014. `bytes` is padded to a block; `passed` needs a strip of room more
     * than padding gives. */
    bool (*screen)(const double *weights, const uint8_t *bytes, size_t count, double unit,
                   size_t offset, uint16_t *passed, size_t *found);
    /* wrs_exponential_of each word (padded), for at most a tile. */
    void (*exponentials)(const uint64_t *words, size_t count, double *variates);
    /* Packs wrs_key(variate, weight) with the item's index, for positive weights. Variates are
     * padded, and `kept` is another array. */
    bool (*keys)(const double *variates, const double *weights, size_t count,
                 const struct wrs_packing *packing, uint64_t *kept, size_t *found);

    /* An arrival for each item, as in math/cell.h, from the next 32 bits of its uniform variate;
     * beyond WRS_KEY_NEVER for a weight of 0. It is right whatever the later bits are, and the only
     * one in its cell, unless the item is listed, as `screen` lists. `random` and `arrivals` are
     * padded to a block. */
    bool (*cells)(const struct wrs_entrants *items, const uint32_t *random, uint32_t *arrivals,
                  uint16_t *doubtful, size_t *found);
    /* From UINT32_MAX to 0, if there are none. */
    struct wrs_range (*range_of_halves)(const uint32_t *values, size_t count);

    /* Lists, as `screen` does, the weights of a tile that are above `unit` times the upper half of
     * their id's hash, taken as a fraction. NULL ids count up from `first_id`. The list is right
     * for an infinite weight too. */
    bool (*screen_ids)(uint64_t seed, const uint64_t *ids, uint64_t first_id, const double *weights,
                       size_t count, double unit, uint16_t *list, size_t *found);

    /* The indices of at most WRS_PAIRWISE_KEYS packed keys, in the keys' order. The keys are padded
     * to that many, and their index mask is one less. */
    void (*rank)(const uint64_t *packed, size_t count, uint8_t *indices);
    /* Copies out the indices of sorted packed keys, up to the first that differs from the next in
     * nothing else, and returns how many. Reads one word past `count`, and writes no padding. */
    size_t (*unpack)(const uint64_t *packed, size_t count, uint64_t index_mask, size_t *indices);

    void (*widen)(const float *values, size_t count, double *wide);
    /* Natural logarithms of weights; -inf for zero. */
    void (*logs)(const double *weights, size_t count, double *logs);
    /* The largest of some log-weights, floats or doubles. Also stores the
     * largest of each block, with no padding, unless `maxima` is NULL. */
    bool (*top_log)(const void *logs, bool floats, size_t count, double *maxima, double *top);
    /* Lists the values of a tile that are above `floor`, as `screen` does. */
    size_t (*list_above)(const void *values, bool floats, size_t count, double floor, size_t offset,
                         uint16_t *list);
    /* The weights that log-weights stand for. Those over 55 above the top give nonsense. */
    void (*exps)(const void *logs, bool floats, size_t count, double top, double *weights);
    /* The same at another temperature. */
    void (*tempered)(const void *logs, bool floats, size_t count, struct wrs_tempering by,
                     double *weights);
    /* Cheap upper bounds on what `exps` gives, at most 7% above the ones that are not zero. */
    void (*exp_bounds)(const void *logs, bool floats, size_t count, double top, double *bounds);

    /* Adds up, over whole strips of valid weights, p = 1 - exp(-weight / scale) (roughly), and the
     * square of its change from the strip before. */
    void (*chances)(const double *weights, size_t count, double scale, double sums[2]);

    /* One try for each of a batch of binomial variates, with odds p / (1 - p) of at most 1; -1
     * where it fails. Inversion takes a random word for each (padded), and rejection two such
     * arrays, end to end. */
    void (*binomials_by_inversion)(const double *trials, const double *odds, const uint64_t *random,
                                   size_t count, double *out);
    void (*binomials_by_rejection)(const double *trials, const double *odds, const uint64_t *random,
                                   size_t count, double *out);

    /* As a wrs_rows_kernel of k strips, with replacement. It is repeated `count` times, each time
     * for the rows `step` values further on, and with a byte of `left_over`. */
    void (*invert_rows)(const struct wrs_rows *rows, size_t count, size_t step, uint64_t *strips,
                        uint8_t *left_over);
    wrs_rows_kernel *take_rows;   /* k strips, without replacement */
    wrs_rows_kernel *rank_rows;   /* `width` strips, without */
    wrs_rows_kernel *choose_rows; /* k strips, from equal weights */

    /* The weight of the logits above `level`, where the top weighs 1: from 0.1% too low to 7% too
     * high, and within 2^-16 of itself a sum of terms that depend on the logit alone. It may differ
     * between instruction sets. Reads only blocks whose maximum is above the level. The rate is
     * within 100 binary orders of 1. */
    double (*rough_mass)(const float *logits, size_t count, const double *maxima, double top,
                         double rate, float level);
    /* Adds up the weights that `exps` gives, and their squares, on the scale at which the top
     * weighs 1. */
    void (*moments)(const double *weights, size_t count, double sums[2]);

    struct wrs_sorter sorter;
};

extern const struct wrs_kernels wrs_kernels_generic, wrs_kernels_avx2, wrs_kernels_avx512;

/* The best instruction set that the CPU has, up to the one named `cap`, which may be NULL. */
const struct wrs_kernels *wrs_kernels_up_to(const char *cap);

extern const struct wrs_kernels *_Atomic wrs_kernels_in_use;
const struct wrs_kernels *wrs_kernels_choose(void);

static inline wrs_status wrs_verdict(bool valid)
{
    return valid ? WRS_OK : WRS_EWEIGHT;
}

static inline const struct wrs_kernels *wrs_kernels(void)
{
    const struct wrs_kernels *kernels =
        atomic_load_explicit(&wrs_kernels_in_use, memory_order_relaxed);
    return kernels ? kernels : wrs_kernels_choose();
}

#endif
