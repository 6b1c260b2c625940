# Reservoirs.

cdef extern from "stream/reservoir.h" nogil:
    wrs_status wrs_reservoir_reserve(wrs_reservoir *, size_t)


@cython.final
cdef class Reservoir(Lock):
    cdef wrs_reservoir *c
    cdef readonly uint64_t next_id

    def __dealloc__(self):
        wrs_reservoir_free(self.c)

    def size(self):
        self.acquire()
        cdef size_t size = wrs_reservoir_size(self.c)
        self.release()
        return size

    def reserve(self, size_t count):
        """After this, that many more items can be added without running out of memory."""
        cdef Call call
        begin(&call, count, self)
        end(&call, wrs_reservoir_reserve(self.c, count))

    def add(self, Rng rng, weights):
        cdef View w = reading(weights)
        cdef wrs_rng *source = NULL if rng is None else rng.c
        cdef Call call
        begin(&call, w.n, self, rng)
        cdef wrs_status status = wrs_reservoir_add(source, self.c, <double *>w.data, w.n,
                                                   self.next_id)
        if status == WRS_OK:
            self.next_id += w.n
        return end(&call, status)

    def add_range(self, Rng rng, weights, uint64_t first_id, size_t count):
        cdef View w = reading(weights)
        cdef wrs_rng *source = NULL if rng is None else rng.c
        cdef Call call
        begin(&call, count, self, rng)
        return end(&call, wrs_reservoir_add(source, self.c, <double *>w.data, count, first_id))

    def add_ids(self, Rng rng, weights, ids):
        cdef View w = reading(weights), i = reading(ids)
        cdef wrs_rng *source = NULL if rng is None else rng.c
        cdef Call call
        begin(&call, i.n, self, rng)
        return end(&call, wrs_reservoir_add_ids(source, self.c, <double *>w.data,
                                                <uint64_t *>i.data, i.n))

    def merge(self, Reservoir other not None):
        # Locks in the order of their addresses, lest two threads merge opposite ways.
        cdef Lock first = self, second = None if other is self else other
        if second is not None and <size_t><void *>second < <size_t><void *>first:
            first, second = second, first
        cdef Call call
        begin(&call, <double>WORK_OF_A_DESCENT * other.size(), first, second)
        return end(&call, wrs_reservoir_merge(self.c, other.c))

    def ids(self):
        cdef View o
        cdef Call call
        while True:  # until no other thread has added items meanwhile
            ids = numpy.empty(self.size(), numpy.uint64)
            o = writing(ids)
            begin(&call, <double>WORK_OF_A_DESCENT * o.n, self)
            if wrs_reservoir_size(self.c) == o.n:
                end(&call, wrs_reservoir_get(self.c, <uint64_t *>o.data, NULL))
                return ids
            end(&call, WRS_OK)

    def probs(self, weights, out):
        """How many it wrote. Refuses an `out` whose length is not the reservoir's size."""
        cdef View w = reading(weights), o = writing(out)
        cdef size_t count = 0
        cdef Call call
        begin(&call, <double>WORK_OF_A_DESCENT * o.n, self)
        if end(&call, WRS_EINVAL if wrs_reservoir_size(self.c) != o.n else
               wrs_reservoir_probs(self.c, <double *>w.data, <double *>o.data, &count)):
            return count

    def save(self):
        """The library's record, and the next id."""
        cdef View room
        self.acquire()
        try:
            saved = bytearray(wrs_reservoir_save(self.c, NULL, 0))
            room = writing(saved)
            wrs_reservoir_save(self.c, room.data, room.buffer.len)
            return bytes(saved), self.next_id
        finally:
            self.release()


def new_reservoir(size_t k, seed):
    cdef Reservoir r = Reservoir.__new__(Reservoir)
    if accepted(wrs_reservoir_new(&r.c, k) if seed is None
                else wrs_reservoir_new_keyed(&r.c, k, seed)):
        return r


def load_reservoir(bytes saved not None, uint64_t next_id):
    cdef Reservoir r = Reservoir.__new__(Reservoir)
    r.next_id = next_id
    return r if accepted(wrs_reservoir_load(&r.c, <const char *>saved, len(saved))) else None


def sample_stream(Rng rng not None, Reservoir r not None, items, weight, convert):
    """rng and r must be this call's own. convert(weight, position) gives a valid float, or raises."""
    cdef dict held = {}
    cdef uint64_t position = 0
    cdef size_t slot = 0
    cdef double w = 1
    for item in items:
        if weight is not None:
            value = weight(item)
            w = -1
            if type(value) is float or type(value) is int and 0 <= value <= INT64_MAX:
                w = value
            if not 0 <= w < 1e308:
                w = convert(value, position)
        accepted(wrs_reservoir_offer(rng.c, r.c, w, position, &slot))
        if slot != WRS_NONE:
            held[slot] = item
        position += 1
        pause_at(position)
    slots = numpy.empty(r.size(), numpy.uintp)
    cdef View o = writing(slots)
    accepted(wrs_reservoir_get(r.c, NULL, <size_t *>o.data))
    return [held[i] for i in slots.tolist()]
