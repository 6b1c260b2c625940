# The library's record of where a refusal lies, and the calls that fill it in. These are not in
# wrs.h: the binding can reach them because the library is compiled into it.

cdef extern from "sample/sample.h" nogil:
    struct wrs_weights:
        bint logs
    struct wrs_request:
        wrs_weights weights
    struct wrs_fault:
        size_t group, item, available

    wrs_request wrs_request_for(wrs_rng *, const void *, bint, size_t, size_t, size_t *)
    wrs_fault wrs_find_fault(const wrs_weights *)
    wrs_status wrs_sample_any(wrs_rng *, const void *, bint, size_t, size_t, size_t *,
        const wrs_options *, const void *, wrs_fault *)

cdef extern from "batch/batch.h" nogil:
    """
    /* Cython cannot leave the other members of a struct zero. */
    #define batch_of(request, list, length, step) \
        ((struct wrs_batch){.all = request, .groups = list, .count = length, .stride = step})
    """
    struct wrs_batch:
        pass

    wrs_batch batch_of(wrs_request, const wrs_group *, size_t, size_t)
    wrs_status wrs_sample_any_batch(wrs_batch, const wrs_options *, wrs_fault *)
    wrs_status wrs_sample_any_strata(wrs_request, const size_t *, const size_t *, size_t,
        const wrs_options *, wrs_fault *)

# What a record holds if the library has not filled it in.
cdef wrs_fault NO_FAULT = wrs_fault(0, WRS_NONE, WRS_NONE)


@cython.final
cdef class Fault:
    """The row, group or stratum; its first invalid item, or -1; how many of it can be drawn."""
    cdef readonly size_t group
    cdef readonly int64_t item
    cdef readonly size_t available


cdef Fault fault_from(wrs_fault record):
    cdef Fault fault = Fault.__new__(Fault)
    fault.group, fault.item, fault.available = record.group, <int64_t>record.item, record.available
    return fault


def find_fault(weights, unsigned flags, size_t group=0):
    """For the calls that keep no record. `weights` are those of the group alone."""
    cdef View w = reading(weights)
    cdef wrs_request request = wrs_request_for(NULL, w.data, w.narrow, w.n, 0, NULL)
    request.weights.logs = flags & WRS_LOG_WEIGHTS != 0
    cdef Call call
    begin(&call, w.n)
    cdef wrs_fault record = wrs_find_fault(&request.weights)
    end(&call, WRS_OK)
    record.group = group
    return fault_from(record)
