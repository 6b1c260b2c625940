# Whole calls for the commonest arguments, where Python's checks would cost as much as the sample.
# Each returns None if anything needs converting or explaining.

cdef object ndarray = numpy.ndarray, empty = numpy.empty
cdef object FLOAT32 = numpy.dtype(numpy.float32), FLOAT64 = numpy.dtype(numpy.float64)
cdef object INT64 = numpy.dtype(numpy.int64)


cdef View plain_vector(array):
    if type(array) is not ndarray:
        return None
    dtype = array.dtype
    if dtype is not FLOAT64 and dtype is not FLOAT32:
        return None
    cdef View vector = view(array, PyBUF_STRIDES)
    cdef Py_ssize_t size = vector.buffer.itemsize
    if vector.buffer.ndim != 1 or vector.buffer.strides[0] != size:
        return None
    return None if <size_t>vector.data & (size - 1) else vector


cdef int64_t plain_count(value) except -2:
    """-1 unless it is an int that is neither negative nor huge."""
    cdef int overflow = 0
    return max(PyLong_AsLongLongAndOverflow(value, &overflow), -1) if type(value) is int else -1


def try_sample(Rng rng not None, weights, k, unsigned flags):
    cdef View w = plain_vector(weights)
    if w is None or not 0 <= plain_count(k) <= <int64_t>w.n:
        return None
    out = empty(k, INT64)
    return out if sample_into(rng, w, writing(out), flags, 1) is None else None


def try_token(Rng rng not None, logits, temperature, top_k, top_p, min_p):
    cdef View w = plain_vector(logits)
    cdef int64_t limit = plain_count(top_k)
    if w is None or not w.narrow or limit < 0:
        return None
    for setting in temperature, top_p, min_p:
        if type(setting) is not float and plain_count(setting) < 0:
            return None
    cdef wrs_filter kept = wrs_filter(temperature, limit, top_p, min_p)
    cdef size_t token = 0
    cdef Call call
    begin(&call, w.n, rng)
    if end(&call, wrs_sample_token(rng.c, <float *>w.data, w.n, &kept, &token)):
        return token
