# Numbers the distinct values of a column.

from libc.stdlib cimport calloc, free

cdef enum:
    CODES_BETWEEN_LOOKS = 1024


def mark(codes, present):
    """Sets present[c] for each code c that it has a byte for, and stops once all are set."""
    cdef View c = reading(codes), p = writing(present)
    cdef const size_t *code = <size_t *>c.data
    cdef char *seen = <char *>p.data
    cdef size_t n = c.n, limit = p.buffer.len, unseen = 0, start = 0, i
    cdef Call call
    begin(&call, n)
    while start < n and unseen < limit:
        for i in range(start, min(start + CODES_BETWEEN_LOOKS, n)):
            if code[i] < limit:
                seen[code[i]] = True
        start += CODES_BETWEEN_LOOKS
        while unseen < limit and seen[unseen]:
            unseen += 1
    end(&call, WRS_OK)


cdef inline size_t home_of(uint64_t value, int bits) noexcept nogil:
    cdef uint64_t mixed = value * 0x9e3779b97f4a7c15ULL
    return (mixed ^ mixed >> 32) * 0xbf58476d1ce4e5b9ULL >> (64 - bits)


cdef inline size_t *slot_for(uint64_t value, size_t *slots, int bits,
                             const uint64_t *distinct) noexcept nogil:
    """Linear probing. A slot holds a place in distinct, plus 1."""
    cdef size_t at = home_of(value, bits)
    while slots[at] and distinct[slots[at] - 1] != value:
        at = (at + 1) & ((<size_t>1 << bits) - 1)
    return slots + at


cdef wrs_status number_values(const uint64_t *values, size_t n, size_t *codes, uint64_t *distinct,
                              size_t *found) noexcept nogil:
    cdef size_t i = 0, count = 0, j
    cdef size_t *slots
    cdef size_t *slot
    cdef int bits = 12
    while i < n:
        slots = <size_t *>calloc(<size_t>1 << bits, sizeof(size_t))
        if not slots:
            return WRS_ENOMEM
        for j in range(count):
            slot_for(distinct[j], slots, bits, distinct)[0] = j + 1
        while i < n and count < <size_t>1 << (bits - 2):
            slot = slot_for(values[i], slots, bits, distinct)
            if not slot[0]:
                distinct[count] = values[i]
                count += 1
                slot[0] = count
            codes[i] = slot[0] - 1
            i += 1
        free(slots)
        bits += 2
    found[0] = count
    return WRS_OK


def number(values, codes, distinct):
    """Numbers the distinct values as they first come, and returns how many there are."""
    cdef View v = reading(values), c = writing(codes), d = writing(distinct)
    cdef size_t found = 0
    cdef Call call
    begin(&call, v.n)
    end(&call, number_values(<uint64_t *>v.data, v.n, <size_t *>c.data, <uint64_t *>d.data, &found))
    return found


cdef extern from "Python.h":
    int PyObject_RichCompareBool(object, object, int) except -1
    enum: Py_EQ


def number_objects(items, codes):
    """The same for Python's objects. Returns the distinct ones, and the set of their types.

    A dict would need an object for each number, and cannot be interrupted while it frees them.
    """
    cdef View c = writing(codes)
    cdef int bits = max(len(codes), 1).bit_length() + 1  # at most half full
    cdef View table = writing(numpy.zeros(<size_t>1 << bits, numpy.uintp))
    cdef View room = writing(numpy.empty(c.n, numpy.uint64))
    cdef size_t *slots = <size_t *>table.data
    cdef uint64_t *hashes = <uint64_t *>room.data
    cdef list distinct = []
    cdef set types = set()
    cdef size_t i = 0, at
    cdef uint64_t value
    for item in items:
        if i == c.n:
            break
        value = <uint64_t>hash(item)
        at = home_of(value, bits)
        while slots[at] and not (hashes[slots[at] - 1] == value
                                 and PyObject_RichCompareBool(distinct[slots[at] - 1], item, Py_EQ)):
            at = (at + 1) & (table.n - 1)
        if not slots[at]:
            hashes[len(distinct)] = value
            distinct.append(item)
            types.add(type(item))
            slots[at] = len(distinct)
        (<size_t *>c.data)[i] = slots[at] - 1
        i += 1
        pause_at(i)
    if i != c.n:
        raise ValueError("the labels changed while they were read")
    return distinct, types
