# Keyed samples, which choose the rows of frames.


def sample_keyed(uint64_t seed, weights, ids, codes, size_t n, ks, out, probs, unsigned threads):
    """Weights, ids and codes may each be None. Pads with -1. False if a weight is invalid."""
    cdef View w = reading(weights), i = reading(ids), c = reading(codes), k = reading(ks)
    cdef View o = writing(out), p = writing(probs)
    cdef Call call
    begin(&call, <double>n + 4.0 * o.n)
    call.options.flags, call.options.threads = WRS_AT_MOST, threads
    return end(&call, wrs_sample_keyed(seed, <double *>w.data, <uint64_t *>i.data, <size_t *>c.data,
                                       n, <size_t *>k.data, k.n, <size_t *>o.data,
                                       <double *>p.data, &call.options))


def find_firsts(codes, firsts):
    """For each code, the position at which it first comes, or -1."""
    cdef View c = reading(codes), f = writing(firsts)
    cdef const size_t *code = <size_t *>c.data
    cdef size_t *first = <size_t *>f.data
    cdef size_t i = 0, unseen = f.n
    cdef Call call
    begin(&call, c.n)
    memset(first, 0xff, f.n * sizeof(size_t))
    while i < c.n and unseen > 0:
        if code[i] < f.n and first[code[i]] == WRS_NONE:
            first[code[i]] = i
            unseen -= 1
        i += 1
    end(&call, WRS_OK)
