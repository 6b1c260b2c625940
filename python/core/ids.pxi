# Ids from text, and permutations.

cdef extern from "Python.h":
    const char *PyUnicode_AsUTF8AndSize(object, Py_ssize_t *) except NULL


def ids_of_objects(items, out, convert):
    """convert(item, position) gives the id of whatever is not text or an int64, or raises."""
    cdef View o = writing(out)
    cdef uint64_t *ids = <uint64_t *>o.data
    cdef const char *text
    cdef Py_ssize_t length = 0
    cdef size_t i
    cdef int overflow = 0
    for i in range(o.n):
        item = items[i]
        if isinstance(item, str):
            text = PyUnicode_AsUTF8AndSize(item, &length)
            ids[i] = wrs_id(text, length)
        elif isinstance(item, bytes):
            ids[i] = wrs_id(<const char *>item, len(item))
        else:
            if type(item) is int:
                ids[i] = <uint64_t>PyLong_AsLongLongAndOverflow(item, &overflow)
            if type(item) is not int or overflow:
                ids[i] = convert(item, i)
        pause_at(i + 1)


def permute(uint64_t seed, uint64_t n, uint64_t first, uint64_t step, out):
    """The places first, first + step and so on, modulo 2**64."""
    cdef View o = writing(out)
    cdef size_t run = o.n if step == 1 else 1, i = 0
    cdef wrs_status status = WRS_OK
    cdef Call call
    begin(&call, o.n)
    while i < o.n and status == WRS_OK:
        status = wrs_permute(seed, n, first + i * step, run, <uint64_t *>o.data + i)
        i += run
    return end(&call, status)
