# Groups from offsets, and strata from labels.

from libc.string cimport memmove


# Passed by value, so that the compiler knows that no store changes it.
cdef struct Integers:
    void *data
    size_t n
    bint narrow


cdef inline Integers integers(View array) noexcept:
    return Integers(array.data, array.n, array.narrow)


cdef inline int64_t integer_at(Integers array, size_t i) noexcept nogil:
    return (<int32_t *>array.data)[i] if array.narrow else (<int64_t *>array.data)[i]


cdef wrs_status lay_out(Integers offsets, Integers wanted, Integers ks, int64_t n, unsigned flags,
                        wrs_group *groups, size_t count, int64_t *bounds,
                        size_t *items, size_t *failed) noexcept nogil:
    """Gives no group more places than it could fill, so that k may be huge under WRS_AT_MOST."""
    cdef size_t j, group
    cdef int64_t first, last, k, places = 0
    cdef size_t total = 0
    bounds[0] = 0
    for j in range(count):
        failed[0] = j
        group = <size_t>integer_at(wanted, j) if wanted.data else j
        if group >= offsets.n - 1:
            return WRS_EINVAL
        first, last = integer_at(offsets, group), integer_at(offsets, group + 1)
        k = integer_at(ks, j if ks.n > 1 else 0)
        if not 0 <= first <= last <= n or k < 0:
            return WRS_EINVAL
        if k > last - first and (first == last or not flags & WRS_REPLACE):
            if not flags & WRS_AT_MOST:
                return WRS_ETOOFEW
            k = last - first
        if k > INT64_MAX // 8 - places:
            return WRS_ENOMEM
        places += k
        total += last - first
        groups[j] = wrs_group(first, last - first, k)
        bounds[j + 1] = places
    items[0] = total
    return WRS_OK


cdef void drop_padding(size_t *items, int64_t *bounds, size_t count) noexcept nogil:
    cdef int64_t start = 0, stop, kept = 0
    cdef size_t j
    for j in range(count):
        stop = bounds[j + 1]
        while stop > start and items[stop - 1] == WRS_NONE:
            stop -= 1
        if kept != start:
            memmove(items + kept, items + start, (stop - start) * sizeof(size_t))
        kept += stop - start
        start, bounds[j + 1] = bounds[j + 1], kept


def sample_groups(Rng rng not None, weights, offsets, wanted, ks, bounds, unsigned flags,
                  unsigned threads):
    """Fills bounds, and returns the items; or a Fault; or the place of a group that cannot be laid
    out. ks holds one number, or one for each group."""
    cdef View w = reading(weights), starts = reading(offsets), chosen = reading(wanted)
    cdef View sizes = reading(ks), b = writing(bounds)
    cdef size_t count = b.n - 1, n = w.n if w.data else INT64_MAX
    cdef View table = writing(numpy.empty(3 * count, numpy.uintp))
    cdef wrs_group *groups = <wrs_group *>table.data
    cdef int64_t *ends = <int64_t *>b.data
    cdef size_t work = 0, failed = 0
    cdef Call call
    begin(&call, count)
    if not end(&call, lay_out(integers(starts), integers(chosen), integers(sizes), n, flags, groups,
                              count, ends, &work, &failed)):
        return failed

    items = numpy.empty(ends[count], numpy.int64)
    cdef View o = writing(items)
    cdef wrs_request request = wrs_request_for(rng.c, w.data, w.narrow, n, 0, <size_t *>o.data)
    cdef wrs_fault record = NO_FAULT
    begin(&call, <double>(work if w.data else 0) + o.n + count, rng)
    call.options.flags, call.options.threads = flags, threads
    cdef wrs_status status = wrs_sample_any_batch(batch_of(request, groups, count, 0),
                                                  &call.options, &record)
    if status == WRS_OK and flags & WRS_AT_MOST and w.data:
        drop_padding(<size_t *>o.data, ends, count)
    if not end(&call, status):
        return fault_from(record)
    return items if <size_t>ends[count] == o.n else items[:ends[count]]


def sample_strata(Rng rng not None, weights, codes, ks, out, unsigned flags, unsigned threads):
    cdef View w = reading(weights), c = reading(codes), k = reading(ks), o = writing(out)
    cdef wrs_request request = wrs_request_for(rng.c, w.data, False, c.n, 0, <size_t *>o.data)
    cdef wrs_fault record = NO_FAULT
    cdef Call call
    begin(&call, <double>c.n + o.n, rng)
    call.options.flags, call.options.threads = flags, threads
    if not end(&call, wrs_sample_any_strata(request, <size_t *>c.data, <size_t *>k.data, k.n,
                                            &call.options, &record)):
        return fault_from(record)
