# What the binding uses of wrs.h.

cdef extern from "wrs.h" nogil:
    ctypedef enum wrs_status:
        WRS_OK, WRS_EINVAL, WRS_EWEIGHT, WRS_ETOOFEW, WRS_ENOMEM, WRS_ECANCELED, WRS_ESYSTEM
    const size_t WRS_NONE
    const unsigned WRS_REPLACE, WRS_ASCENDING, WRS_ANY_ORDER, WRS_LOG_WEIGHTS, WRS_AT_MOST

    ctypedef struct wrs_rng
    ctypedef struct wrs_alias
    ctypedef struct wrs_sumheap
    ctypedef struct wrs_levels
    ctypedef struct wrs_reservoir
    ctypedef struct wrs_options:
        size_t size
        unsigned flags, threads
        int (*progress)(void *, double) noexcept nogil
        void *user
    ctypedef struct wrs_group:
        size_t first, n, k
    ctypedef struct wrs_filter:
        double temperature
        size_t top_k
        double top_p, min_p

    const char *wrs_version()
    const char *wrs_isa()
    wrs_status wrs_rng_new_stream(wrs_rng **, uint64_t, uint64_t)
    wrs_status wrs_rng_new_entropy(wrs_rng **)
    void wrs_rng_free(wrs_rng *)
    uint64_t wrs_rng_u64(wrs_rng *)
    double wrs_rng_uniform(wrs_rng *)
    size_t wrs_rng_save(const wrs_rng *, void *, size_t)
    wrs_status wrs_rng_load(wrs_rng **, const void *, size_t)
    wrs_status wrs_sample_rows(wrs_rng *, const double *, size_t, size_t, size_t, size_t, size_t *,
        const wrs_options *)
    wrs_status wrs_sample_token(wrs_rng *, const float *, size_t, const wrs_filter *, size_t *)
    wrs_status wrs_log_prob(const double *, size_t, const size_t *, size_t, double *)
    wrs_status wrs_softmax(const double *, size_t, double *, double *, double *)
    wrs_status wrs_alias_new(wrs_alias **, const double *, size_t)
    void wrs_alias_free(wrs_alias *)
    size_t wrs_alias_draw(wrs_rng *, const wrs_alias *)
    wrs_status wrs_alias_fill(wrs_rng *, const wrs_alias *, size_t, size_t *)
    wrs_status wrs_sumheap_new(wrs_sumheap **, const double *, size_t)
    void wrs_sumheap_free(wrs_sumheap *)
    size_t wrs_sumheap_size(const wrs_sumheap *)
    double wrs_sumheap_total(const wrs_sumheap *)
    double wrs_sumheap_get(const wrs_sumheap *, size_t)
    wrs_status wrs_sumheap_set(wrs_sumheap *, size_t, double)
    wrs_status wrs_sumheap_set_many(wrs_sumheap *, const size_t *, const double *, size_t)
    wrs_status wrs_sumheap_resize(wrs_sumheap *, size_t)
    size_t wrs_sumheap_draw(wrs_rng *, const wrs_sumheap *)
    wrs_status wrs_sumheap_fill(wrs_rng *, const wrs_sumheap *, size_t, size_t *)
    wrs_status wrs_sumheap_sample(wrs_rng *, wrs_sumheap *, size_t, size_t *)
    wrs_status wrs_sumheap_take(wrs_rng *, wrs_sumheap *, size_t, size_t *)
    size_t wrs_sumheap_find(const wrs_sumheap *, double)
    wrs_status wrs_levels_new(wrs_levels **, const double *, size_t)
    void wrs_levels_free(wrs_levels *)
    size_t wrs_levels_size(const wrs_levels *)
    double wrs_levels_total(const wrs_levels *)
    double wrs_levels_get(const wrs_levels *, size_t)
    wrs_status wrs_levels_set(wrs_levels *, size_t, double)
    wrs_status wrs_levels_set_many(wrs_levels *, const size_t *, const double *, size_t)
    wrs_status wrs_levels_resize(wrs_levels *, size_t)
    size_t wrs_levels_draw(wrs_rng *, const wrs_levels *)
    wrs_status wrs_levels_fill(wrs_rng *, const wrs_levels *, size_t, size_t *)
    wrs_status wrs_levels_sample(wrs_rng *, wrs_levels *, size_t, size_t *)
    wrs_status wrs_levels_take(wrs_rng *, wrs_levels *, size_t, size_t *)
    wrs_status wrs_choose(wrs_rng *, uint64_t, size_t, uint64_t *, unsigned)
    wrs_status wrs_split(wrs_rng *, const uint64_t *, size_t, uint64_t, uint64_t *)
    wrs_status wrs_reservoir_new(wrs_reservoir **, size_t)
    wrs_status wrs_reservoir_new_keyed(wrs_reservoir **, size_t, uint64_t)
    void wrs_reservoir_free(wrs_reservoir *)
    wrs_status wrs_reservoir_add(wrs_rng *, wrs_reservoir *, const double *, size_t, uint64_t)
    wrs_status wrs_reservoir_add_ids(wrs_rng *, wrs_reservoir *, const double *, const uint64_t *,
        size_t)
    wrs_status wrs_reservoir_offer(wrs_rng *, wrs_reservoir *, double, uint64_t, size_t *)
    size_t wrs_reservoir_size(const wrs_reservoir *)
    wrs_status wrs_reservoir_get(const wrs_reservoir *, uint64_t *, size_t *)
    wrs_status wrs_reservoir_merge(wrs_reservoir *, const wrs_reservoir *)
    size_t wrs_reservoir_save(const wrs_reservoir *, void *, size_t)
    wrs_status wrs_reservoir_load(wrs_reservoir **, const void *, size_t)
    wrs_status wrs_reservoir_probs(const wrs_reservoir *, const double *, double *, size_t *)
    wrs_status wrs_sample_keyed(uint64_t, const double *, const uint64_t *, const size_t *, size_t,
        const size_t *, size_t, size_t *, double *, const wrs_options *)
    uint64_t wrs_id(const void *, size_t)
    wrs_status wrs_permute(uint64_t, uint64_t, uint64_t, size_t, uint64_t *)
    wrs_status wrs_inclusion_probs(const double *, size_t, size_t, double *)
    wrs_status wrs_counts(wrs_rng *, const double *, size_t, uint64_t, uint64_t *)
    wrs_status wrs_pps_probs(const double *, size_t, size_t, double *)
    wrs_status wrs_pps_sample(wrs_rng *, const double *, size_t, size_t, size_t *)
    wrs_status wrs_resample(wrs_rng *, const double *, size_t, size_t, size_t *)
    wrs_status wrs_resample_stratified(wrs_rng *, const double *, size_t, size_t, size_t *)
    wrs_status wrs_resample_residual(wrs_rng *, const double *, size_t, size_t, size_t *)
