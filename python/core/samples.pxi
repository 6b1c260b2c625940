# Samples from an array, or from its rows.

cdef Fault sample_into(Rng rng, View w, View o, unsigned flags, unsigned threads):
    cdef wrs_fault record = NO_FAULT
    cdef Call call
    begin(&call, <double>w.n + o.n, rng)
    call.options.flags, call.options.threads = flags, threads
    if not end(&call, wrs_sample_any(rng.c, w.data, w.narrow, w.n, o.n, <size_t *>o.data,
                                     &call.options, NULL, &record)):
        return fault_from(record)


def sample(Rng rng not None, weights, out, unsigned flags, unsigned threads):
    return sample_into(rng, reading(weights), writing(out), flags, threads)


def sample_rows(Rng rng not None, matrix, size_t copies, bint by_row, out, unsigned flags,
                unsigned threads):
    """Samples each row `copies` times. out is rows by copies if by_row, else copies by rows."""
    cdef View w = view(matrix, PyBUF_STRIDES), o = writing(out)
    cdef size_t rows = w.buffer.shape[0], n = w.buffer.shape[1], stride = row_stride(w)
    if rows == 0 or copies == 0:
        return None
    cdef size_t k = o.n // rows // copies, step = 0, calls = copies, i
    if by_row:
        calls, step, rows, stride = rows, stride * w.buffer.itemsize, copies, 0
    cdef wrs_request request
    cdef wrs_fault record = NO_FAULT
    cdef wrs_status status = WRS_OK
    cdef Call call
    begin(&call, <double>calls * rows * n + o.n, rng)
    call.options.flags, call.options.threads = flags, threads
    for i in range(calls):
        request = wrs_request_for(rng.c, <char *>w.data + i * step, w.narrow, n, k,
                                  <size_t *>o.data + i * rows * k)
        status = wrs_sample_any_batch(batch_of(request, NULL, rows, stride), &call.options, &record)
        if status != WRS_OK:
            record.group = i if by_row else record.group
            break
    if not end(&call, status):
        return fault_from(record)


def choose(Rng rng not None, uint64_t n, out, unsigned flags):
    cdef View o = writing(out)
    cdef Call call
    begin(&call, o.n, rng)
    return end(&call, wrs_choose(rng.c, n, o.n, <uint64_t *>o.data, flags))


def choose_rows(Rng rng not None, size_t n, size_t k, out, unsigned flags):
    cdef View o = writing(out)
    cdef Call call
    begin(&call, o.n, rng)
    call.options.flags = flags
    return end(&call, wrs_sample_rows(rng.c, NULL, o.n // k if k else 0, n, 0, k,
                                      <size_t *>o.data, &call.options))


ctypedef wrs_status (*Design)(wrs_rng *, const double *, size_t, size_t, size_t *) noexcept nogil


cdef bint sample_by(Design design, Rng rng, weights, out) except -1:
    cdef View w = reading(weights), o = writing(out)
    cdef Call call
    begin(&call, <double>w.n + o.n, rng)
    return end(&call, design(rng.c, <double *>w.data, w.n, o.n, <size_t *>o.data))


def pps_sample(Rng rng not None, weights, out):
    return sample_by(wrs_pps_sample, rng, weights, out)


def resample_systematic(Rng rng not None, weights, out):
    return sample_by(wrs_resample, rng, weights, out)


def resample_stratified(Rng rng not None, weights, out):
    return sample_by(wrs_resample_stratified, rng, weights, out)


def resample_residual(Rng rng not None, weights, out):
    return sample_by(wrs_resample_residual, rng, weights, out)


def pps_probs(weights, size_t k, out):
    cdef View w = reading(weights), o = writing(out)
    cdef Call call
    begin(&call, w.n)
    return end(&call, wrs_pps_probs(<double *>w.data, w.n, k, <double *>o.data))


def inclusion_probs(weights, size_t k, out):
    cdef View w = reading(weights), o = writing(out)
    cdef Call call
    begin(&call, WORTH_THE_GIL)  # the integral is long work even for a few items
    return end(&call, wrs_inclusion_probs(<double *>w.data, w.n, k, <double *>o.data))


def log_prob(weights, items):
    cdef View w = reading(weights), s = reading(items)
    cdef double result = 0
    cdef Call call
    begin(&call, <double>w.n + s.n)
    if end(&call, wrs_log_prob(<double *>w.data, w.n, <size_t *>s.data, s.n, &result)):
        return result
