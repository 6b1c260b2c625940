# Calls that the library makes for one row, in a loop over the rows. Each returns the number of the
# row that was refused, or None. An array of settings holds one for all rows, or one for each.

cdef inline size_t setting_for(View settings, size_t row) noexcept nogil:
    return row if settings.n > 1 else 0


cdef inline bint goes_on(Call *call, wrs_status status) noexcept nogil:
    return status == WRS_OK and not (call.options.progress and look_for_signals(call, 0))


def sample_tokens(Rng rng not None, matrix, out, temperature, top_k, top_p, min_p):
    cdef View logits = view(matrix, PyBUF_STRIDES), o = writing(out)
    cdef View t = reading(temperature), k = reading(top_k), p = reading(top_p), m = reading(min_p)
    cdef size_t n = logits.buffer.shape[1], stride = row_stride(logits), i = 0
    cdef wrs_filter kept
    cdef wrs_status status = WRS_OK
    cdef Call call
    begin(&call, <double>o.n * n, rng)
    for i in range(o.n):
        kept = wrs_filter((<double *>t.data)[setting_for(t, i)], (<size_t *>k.data)[setting_for(k, i)],
                          (<double *>p.data)[setting_for(p, i)], (<double *>m.data)[setting_for(m, i)])
        status = wrs_sample_token(rng.c, <float *>logits.data + i * stride, n, &kept,
                                  <size_t *>o.data + i)
        if not goes_on(&call, status):
            break
    return None if end(&call, status) else i


def softmax(logs, out, log_totals, effective):
    cdef View w = reading(logs), o = writing(out), t = writing(log_totals), e = writing(effective)
    cdef size_t n = w.n // t.n if t.n else 0, i = 0
    cdef wrs_status status = WRS_OK
    cdef Call call
    begin(&call, w.n)
    for i in range(t.n):
        status = wrs_softmax(<double *>w.data + i * n, n, <double *>o.data + i * n,
                             <double *>t.data + i, <double *>e.data + i)
        if not goes_on(&call, status):
            break
    return None if end(&call, status) else i


def counts(Rng rng not None, weights, size_t rows, draws, out):
    cdef View w = reading(weights), d = reading(draws), o = writing(out)
    cdef size_t n = w.n // rows if rows else 0, i = 0
    cdef wrs_status status = WRS_OK
    cdef Call call
    begin(&call, <double>w.n + rows, rng)
    for i in range(rows):
        status = wrs_counts(rng.c, <double *>w.data + i * n, n,
                            (<uint64_t *>d.data)[setting_for(d, i)], <uint64_t *>o.data + i * n)
        if not goes_on(&call, status):
            break
    return None if end(&call, status) else i


def split(Rng rng not None, sizes, offsets, ks, out):
    """Row i is the sizes from offsets[i] up to offsets[i + 1]."""
    cdef View s = reading(sizes), starts = reading(offsets), k = reading(ks), o = writing(out)
    cdef size_t first, last, i = 0
    cdef wrs_status status = WRS_OK
    cdef Call call
    begin(&call, <double>WORK_OF_A_VARIATE * s.n + starts.n, rng)
    for i in range(starts.n - 1):
        first, last = (<size_t *>starts.data)[i], (<size_t *>starts.data)[i + 1]
        status = WRS_EINVAL
        if first <= last <= s.n:
            status = wrs_split(rng.c, <uint64_t *>s.data + first, last - first,
                               (<uint64_t *>k.data)[setting_for(k, i)], <uint64_t *>o.data + first)
        if not goes_on(&call, status):
            break
    return None if end(&call, status) else i
