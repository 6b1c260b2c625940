/* libwrs: weighted and uniform random sampling. The overview is `man 3 wrs`.
 * Copyright (C) 2026 The libwrs authors
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * Indices start at 0. Any finite weight >= 0 is valid and none needs normalising.
 * A call that fails changes no object except the generator; one that makes many samples may have
 * written some.
 */
#ifndef WRS_H
#define WRS_H

#include <gsl/gsl_rng.h>
#include <stddef.h>
#include <stdint.h>

#define WRS_VERSION_MAJOR 0
#define WRS_VERSION_MINOR 3
#define WRS_VERSION_PATCH 0

#if defined __GNUC__ && !defined _WIN32
#define WRS_API __attribute__((visibility("default")))
#else
#define WRS_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum wrs_status {
    WRS_OK = 0,
    WRS_EINVAL = 1,    /* a null pointer, an index out of range, or bad flags */
    WRS_EWEIGHT = 2,   /* a weight is NaN, infinite or negative */
    WRS_ETOOFEW = 3,   /* the population cannot supply that many items */
    WRS_ENOMEM = 4,    /* memory ran out */
    WRS_ECANCELED = 5, /* the progress callback returned nonzero */
    WRS_EFORMAT = 6,   /* saved state is damaged, incomplete or too new */
    WRS_ESYSTEM = 7    /* the operating system's entropy, or MPI, failed */
} wrs_status;

/* Stands where there is no index to give. */
#define WRS_NONE SIZE_MAX

typedef struct wrs_rng wrs_rng;
typedef struct wrs_alias wrs_alias;
typedef struct wrs_sumheap wrs_sumheap;
typedef struct wrs_levels wrs_levels;
typedef struct wrs_sparsefy wrs_sparsefy;
typedef struct wrs_betabinom wrs_betabinom;
typedef struct wrs_reservoir wrs_reservoir;

WRS_API const char *wrs_strerror(wrs_status status);
WRS_API const char *wrs_version(void);
/* The instruction set in use: "generic", "avx2" or "avx512". */
WRS_API const char *wrs_isa(void);

/* Generators: wrs_rng_new(3), wrs_rng_wrap(3), wrs_rng_u64(3), wrs_rng_save(3). */

WRS_API wrs_status wrs_rng_new(wrs_rng **rng, uint64_t seed);
WRS_API wrs_status wrs_rng_new_stream(wrs_rng **rng, uint64_t seed, uint64_t stream);
WRS_API wrs_status wrs_rng_new_entropy(wrs_rng **rng);
WRS_API wrs_status wrs_rng_wrap(wrs_rng **rng, gsl_rng *source);
WRS_API wrs_status wrs_rng_wrap_fn(wrs_rng **rng, uint64_t (*next)(void *state), void *state);
WRS_API wrs_status wrs_rng_wrap_range(wrs_rng **rng, uint64_t (*next)(void *state), void *state,
                                      uint64_t min, uint64_t max);
WRS_API void wrs_rng_free(wrs_rng *rng);
WRS_API uint64_t wrs_rng_u64(wrs_rng *rng);
WRS_API double wrs_rng_uniform(wrs_rng *rng);
WRS_API uint64_t wrs_rng_below(wrs_rng *rng, uint64_t n);
WRS_API gsl_rng *wrs_rng_gsl(wrs_rng *rng);
WRS_API size_t wrs_rng_save(const wrs_rng *rng, void *buf, size_t capacity);
WRS_API wrs_status wrs_rng_load(wrs_rng **rng, const void *buf, size_t length);

/* k of n items by successive weighted draws, in draw order: wrs_sample(3). */

WRS_API wrs_status wrs_sample(wrs_rng *rng, const double *weights, size_t n, size_t k, size_t *out);

/* The same distribution by a method of your choice: wrs_sample_exprank(3). */

WRS_API wrs_status wrs_sample_exprank(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                      size_t *out);
WRS_API wrs_status wrs_sample_gumbel(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                     size_t *out);
WRS_API wrs_status wrs_sample_expj(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                   size_t *out);
WRS_API wrs_status wrs_sample_sumheap(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                      size_t *out);
WRS_API wrs_status wrs_sample_reject(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                     size_t *out);

/* With options: wrs_sample_with(3). */

#define WRS_REPLACE 1u     /* an item may come more than once */
#define WRS_ASCENDING 2u   /* sort the sample by index */
#define WRS_ANY_ORDER 4u   /* only the set matters */
#define WRS_LOG_WEIGHTS 8u /* the input holds natural logarithms; -inf is weight 0 */
#define WRS_AT_MOST 16u    /* if too few can be drawn, WRS_NONE fills the other places */

typedef struct wrs_options {
    size_t size;                              /* sizeof(wrs_options) */
    unsigned flags;                           /* WRS_REPLACE and the rest, or-ed */
    unsigned threads;                         /* an upper limit; 0 and 1 start none */
    int (*progress)(void *user, double done); /* return nonzero to cancel */
    void *user;
} wrs_options;

/* clang-format off */
#define WRS_OPTIONS_INIT { sizeof(wrs_options), 0, 0, NULL, NULL }
/* clang-format on */

WRS_API wrs_status wrs_sample_with(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                   size_t *out, const wrs_options *options);
WRS_API wrs_status wrs_sample_with_float(wrs_rng *rng, const float *weights, size_t n, size_t k,
                                         size_t *out, const wrs_options *options);

/* Many samples in one call, end to end in `out`; NULL weights are equal ones:
 * wrs_sample_rows(3), wrs_sample_groups(3), wrs_sample_strata(3). */

/* k of the n items that start at index `first`. */
typedef struct wrs_group {
    size_t first, n, k;
} wrs_group;

WRS_API wrs_status wrs_sample_rows(wrs_rng *rng, const double *weights, size_t rows, size_t n,
                                   size_t stride, size_t k, size_t *out,
                                   const wrs_options *options);
WRS_API wrs_status wrs_sample_rows_float(wrs_rng *rng, const float *weights, size_t rows, size_t n,
                                         size_t stride, size_t k, size_t *out,
                                         const wrs_options *options);
WRS_API wrs_status wrs_sample_groups(wrs_rng *rng, const double *weights, size_t n,
                                     const wrs_group *groups, size_t count, size_t *out,
                                     const wrs_options *options);
WRS_API wrs_status wrs_sample_groups_float(wrs_rng *rng, const float *weights, size_t n,
                                           const wrs_group *groups, size_t count, size_t *out,
                                           const wrs_options *options);
WRS_API wrs_status wrs_sample_strata(wrs_rng *rng, const double *weights, const size_t *labels,
                                     size_t n, const size_t *k, size_t strata, size_t *out,
                                     const wrs_options *options);

/* A sample that depends only on the seed and on each item's id and weight, with the chances to
 * estimate from: wrs_sample_keyed(3), wrs_id(3). */

WRS_API wrs_status wrs_sample_keyed(uint64_t seed, const double *weights, const uint64_t *ids,
                                    const size_t *labels, size_t n, const size_t *k, size_t strata,
                                    size_t *out, double *probs, const wrs_options *options);
WRS_API uint64_t wrs_id(const void *text, size_t length);

/* One token from a language model's logits: wrs_sample_token(3). The filters apply in this order.
 */

typedef struct wrs_filter {
    double temperature; /* divides the logits; 0 keeps only the highest */
    size_t top_k;       /* keeps the top_k highest, and their ties; 0 keeps all */
    double top_p;       /* keeps the highest until they hold this share of the weight */
    double min_p;       /* keeps those of at least this share of the heaviest one's weight */
} wrs_filter;

/* clang-format off */
#define WRS_FILTER_INIT { 1, 0, 1, 0 }
/* clang-format on */

WRS_API wrs_status wrs_sample_token(wrs_rng *rng, const float *logits, size_t n,
                                    const wrs_filter *filter, size_t *token);

/* Questions about weights: wrs_check_weights(3), wrs_log_prob(3), wrs_softmax(3),
 * wrs_inclusion_probs(3). */

WRS_API wrs_status wrs_check_weights(const double *weights, size_t n, size_t *positive,
                                     size_t *bad);
WRS_API wrs_status wrs_log_prob(const double *weights, size_t n, const size_t *sample, size_t k,
                                double *logp);
WRS_API wrs_status wrs_softmax(const double *logs, size_t n, double *probs, double *log_total,
                               double *effective);
WRS_API wrs_status wrs_inclusion_probs(const double *weights, size_t n, size_t k, double *probs);

/* Fixed weights, O(1) draws with replacement: wrs_alias_new(3). */

WRS_API wrs_status wrs_alias_new(wrs_alias **alias, const double *weights, size_t n);
WRS_API void wrs_alias_free(wrs_alias *alias);
WRS_API size_t wrs_alias_size(const wrs_alias *alias);
WRS_API size_t wrs_alias_draw(wrs_rng *rng, const wrs_alias *alias);
WRS_API wrs_status wrs_alias_fill(wrs_rng *rng, const wrs_alias *alias, size_t k, size_t *out);

/* Changing weights, O(log n) draws and updates: wrs_sumheap_new(3).
 * fill draws with replacement, sample without; take also sets what it draws to zero. */

WRS_API wrs_status wrs_sumheap_new(wrs_sumheap **heap, const double *weights, size_t n);
WRS_API void wrs_sumheap_free(wrs_sumheap *heap);
WRS_API size_t wrs_sumheap_size(const wrs_sumheap *heap);
WRS_API double wrs_sumheap_total(const wrs_sumheap *heap);
WRS_API double wrs_sumheap_get(const wrs_sumheap *heap, size_t i);
WRS_API wrs_status wrs_sumheap_set(wrs_sumheap *heap, size_t i, double weight);
WRS_API wrs_status wrs_sumheap_set_many(wrs_sumheap *heap, const size_t *items,
                                        const double *weights, size_t count);
WRS_API wrs_status wrs_sumheap_resize(wrs_sumheap *heap, size_t n);
WRS_API size_t wrs_sumheap_draw(wrs_rng *rng, const wrs_sumheap *heap);
WRS_API wrs_status wrs_sumheap_fill(wrs_rng *rng, const wrs_sumheap *heap, size_t k, size_t *out);
WRS_API wrs_status wrs_sumheap_sample(wrs_rng *rng, wrs_sumheap *heap, size_t k, size_t *out);
WRS_API wrs_status wrs_sumheap_take(wrs_rng *rng, wrs_sumheap *heap, size_t k, size_t *out);
WRS_API size_t wrs_sumheap_find(const wrs_sumheap *heap, double fraction);

/* Changing weights, exact, O(1) expected draws and updates: wrs_levels_new(3). */

WRS_API wrs_status wrs_levels_new(wrs_levels **levels, const double *weights, size_t n);
WRS_API void wrs_levels_free(wrs_levels *levels);
WRS_API size_t wrs_levels_size(const wrs_levels *levels);
WRS_API double wrs_levels_total(const wrs_levels *levels);
WRS_API double wrs_levels_get(const wrs_levels *levels, size_t i);
WRS_API wrs_status wrs_levels_set(wrs_levels *levels, size_t i, double weight);
WRS_API wrs_status wrs_levels_set_many(wrs_levels *levels, const size_t *items,
                                       const double *weights, size_t count);
WRS_API wrs_status wrs_levels_resize(wrs_levels *levels, size_t n);
WRS_API size_t wrs_levels_draw(wrs_rng *rng, const wrs_levels *levels);
WRS_API wrs_status wrs_levels_fill(wrs_rng *rng, const wrs_levels *levels, size_t k, size_t *out);
WRS_API wrs_status wrs_levels_sample(wrs_rng *rng, wrs_levels *levels, size_t k, size_t *out);
WRS_API wrs_status wrs_levels_take(wrs_rng *rng, wrs_levels *levels, size_t k, size_t *out);

/* Uniform samples from 0..n-1: wrs_choose(3), wrs_floyd(3), wrs_shuffle(3),
 * wrs_sparsefy_new(3), wrs_betabinom_new(3), wrs_split(3), wrs_permute(3). */

WRS_API wrs_status wrs_choose(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out, unsigned flags);
WRS_API wrs_status wrs_floyd(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out);
WRS_API wrs_status wrs_floyd_shuffled(wrs_rng *rng, uint64_t n, size_t k, uint64_t *out);
WRS_API wrs_status wrs_shuffle(wrs_rng *rng, void *items, size_t n, size_t item_size);
WRS_API wrs_status wrs_permute(uint64_t seed, uint64_t n, uint64_t first, size_t count,
                               uint64_t *out);

WRS_API wrs_status wrs_sparsefy_new(wrs_sparsefy **it, uint64_t n);
WRS_API wrs_status wrs_sparsefy_next(wrs_rng *rng, wrs_sparsefy *it, uint64_t *out);
WRS_API void wrs_sparsefy_free(wrs_sparsefy *it);

WRS_API wrs_status wrs_betabinom_new(wrs_betabinom **it, uint64_t n, uint64_t k);
WRS_API wrs_status wrs_betabinom_next(wrs_rng *rng, wrs_betabinom *it, uint64_t *out);
WRS_API void wrs_betabinom_free(wrs_betabinom *it);

WRS_API wrs_status wrs_split(wrs_rng *rng, const uint64_t *sizes, size_t parts, uint64_t k,
                             uint64_t *counts);

/* A weighted sample of a stream in O(k) memory: wrs_reservoir_new(3), wrs_rng_save(3). */

WRS_API wrs_status wrs_reservoir_new(wrs_reservoir **r, size_t k);
/* An item's key comes from the seed, its id and its weight alone: wrs_reservoir_new_keyed(3). */
WRS_API wrs_status wrs_reservoir_new_keyed(wrs_reservoir **r, size_t k, uint64_t seed);
WRS_API void wrs_reservoir_free(wrs_reservoir *r);
WRS_API wrs_status wrs_reservoir_add(wrs_rng *rng, wrs_reservoir *r, const double *weights,
                                     size_t count, uint64_t first_id);
WRS_API wrs_status wrs_reservoir_add_ids(wrs_rng *rng, wrs_reservoir *r, const double *weights,
                                         const uint64_t *ids, size_t count);
WRS_API wrs_status wrs_reservoir_offer(wrs_rng *rng, wrs_reservoir *r, double weight, uint64_t id,
                                       size_t *slot);
WRS_API size_t wrs_reservoir_size(const wrs_reservoir *r);
WRS_API wrs_status wrs_reservoir_get(const wrs_reservoir *r, uint64_t *ids, size_t *slots);
/* The chances to estimate from: wrs_reservoir_probs(3). */
WRS_API wrs_status wrs_reservoir_probs(const wrs_reservoir *r, const double *weights, double *probs,
                                       size_t *count);
WRS_API wrs_status wrs_reservoir_merge(wrs_reservoir *into, const wrs_reservoir *from);
WRS_API size_t wrs_reservoir_save(const wrs_reservoir *r, void *buf, size_t capacity);
WRS_API wrs_status wrs_reservoir_load(wrs_reservoir **r, const void *buf, size_t length);

/* Other designs: wrs_counts(3), wrs_pps_sample(3), wrs_resample(3). */

WRS_API wrs_status wrs_counts(wrs_rng *rng, const double *weights, size_t n, uint64_t draws,
                              uint64_t *counts);
WRS_API wrs_status wrs_pps_probs(const double *weights, size_t n, size_t k, double *probs);
WRS_API wrs_status wrs_pps_sample(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                  size_t *out);
WRS_API wrs_status wrs_resample(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                size_t *out);
WRS_API wrs_status wrs_resample_stratified(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                           size_t *out);
WRS_API wrs_status wrs_resample_residual(wrs_rng *rng, const double *weights, size_t n, size_t k,
                                         size_t *out);

#ifdef __cplusplus
}
#endif

#endif
