# Samplers that are built once.

@cython.final
cdef class Alias:
    """It never changes, and so needs no lock."""
    cdef wrs_alias *c

    def __dealloc__(self):
        wrs_alias_free(self.c)

    def draw(self, Rng rng not None):
        rng.acquire()
        cdef size_t item = wrs_alias_draw(rng.c, self.c)
        rng.release()
        return item

    def fill(self, Rng rng not None, out):
        cdef View o = writing(out)
        cdef Call call
        begin(&call, o.n, rng)
        return end(&call, wrs_alias_fill(rng.c, self.c, o.n, <size_t *>o.data))


def new_alias(weights):
    cdef Alias alias = Alias.__new__(Alias)
    cdef View w = reading(weights)
    cdef Call call
    begin(&call, w.n)
    return alias if end(&call, wrs_alias_new(&alias.c, <double *>w.data, w.n)) else None


cdef enum:
    WORK_OF_A_DESCENT = 16


@cython.final
cdef class Table(Lock):
    """A sum heap or a levels sampler, whichever is not NULL. Negative items count from the end."""
    cdef wrs_sumheap *heap
    cdef wrs_levels *levels

    def __dealloc__(self):
        wrs_sumheap_free(self.heap)
        wrs_levels_free(self.levels)

    cdef size_t length(self) noexcept nogil:
        return wrs_sumheap_size(self.heap) if self.heap else wrs_levels_size(self.levels)

    cdef size_t place(self, int64_t item) noexcept nogil:
        return <size_t>item + (self.length() if item < 0 else 0)

    cdef double weight(self, size_t i) noexcept nogil:
        return wrs_sumheap_get(self.heap, i) if self.heap else wrs_levels_get(self.levels, i)

    def size(self):
        self.acquire()
        cdef size_t n = self.length()
        self.release()
        return n

    def total(self):
        self.acquire()
        cdef double total = (wrs_sumheap_total(self.heap) if self.heap
                             else wrs_levels_total(self.levels))
        self.release()
        return total

    def get(self, int64_t item):
        """NaN if there is no such item."""
        self.acquire()
        cdef double weight = self.weight(self.place(item))
        self.release()
        return weight

    def get_many(self, items, out):
        cdef View chosen = reading(items), o = writing(out)
        cdef size_t n, i, j
        cdef Call call
        begin(&call, o.n, self)
        n = self.length()
        for j in range(o.n):
            i = self.place((<int64_t *>chosen.data)[j])
            if i >= n:
                return end(&call, WRS_EINVAL)
            (<double *>o.data)[j] = self.weight(i)
        return end(&call, WRS_OK)

    def get_all(self, out):
        """Refuses an array of another length: the table may have been resized meanwhile."""
        cdef View o = writing(out)
        cdef size_t i
        cdef Call call
        begin(&call, o.n, self)
        if o.n != self.length():
            return end(&call, WRS_EINVAL)
        for i in range(o.n):
            (<double *>o.data)[i] = self.weight(i)
        return end(&call, WRS_OK)

    def set(self, int64_t item, double weight):
        self.acquire()
        cdef size_t i = self.place(item)
        cdef wrs_status status = (wrs_sumheap_set(self.heap, i, weight) if self.heap
                                  else wrs_levels_set(self.levels, i, weight))
        self.release()
        return accepted(status)

    def set_many(self, items, weights):
        """Refuses negative items."""
        cdef View i = reading(items), w = reading(weights)
        cdef Call call
        begin(&call, <double>WORK_OF_A_DESCENT * i.n, self)
        if self.heap:
            return end(&call, wrs_sumheap_set_many(self.heap, <size_t *>i.data, <double *>w.data, i.n))
        return end(&call, wrs_levels_set_many(self.levels, <size_t *>i.data, <double *>w.data, i.n))

    def resize(self, size_t n):
        cdef Call call
        begin(&call, abs(<double>n - <double>self.size()), self)
        return end(&call, wrs_sumheap_resize(self.heap, n) if self.heap
                   else wrs_levels_resize(self.levels, n))

    def draw(self, Rng rng not None):
        """-1 if all weights are zero."""
        cdef Call call
        begin(&call, 0, self, rng)
        cdef size_t item = (wrs_sumheap_draw(rng.c, self.heap) if self.heap
                            else wrs_levels_draw(rng.c, self.levels))
        end(&call, WRS_OK)
        return <int64_t>item

    def fill(self, Rng rng not None, out):
        cdef View o = writing(out)
        cdef Call call
        begin(&call, <double>WORK_OF_A_DESCENT * o.n, self, rng)
        return end(&call, wrs_sumheap_fill(rng.c, self.heap, o.n, <size_t *>o.data) if self.heap
                   else wrs_levels_fill(rng.c, self.levels, o.n, <size_t *>o.data))

    def sample(self, Rng rng not None, out):
        cdef View o = writing(out)
        cdef Call call
        begin(&call, <double>WORK_OF_A_DESCENT * o.n, self, rng)
        return end(&call, wrs_sumheap_sample(rng.c, self.heap, o.n, <size_t *>o.data) if self.heap
                   else wrs_levels_sample(rng.c, self.levels, o.n, <size_t *>o.data))

    def take(self, Rng rng not None, out):
        cdef View o = writing(out)
        cdef Call call
        begin(&call, <double>WORK_OF_A_DESCENT * o.n, self, rng)
        return end(&call, wrs_sumheap_take(rng.c, self.heap, o.n, <size_t *>o.data) if self.heap
                   else wrs_levels_take(rng.c, self.levels, o.n, <size_t *>o.data))

    def find(self, fractions, out):
        cdef View f = reading(fractions), o = writing(out)
        cdef size_t *items = <size_t *>o.data
        cdef size_t j
        cdef Call call
        begin(&call, <double>WORK_OF_A_DESCENT * o.n, self)
        for j in range(o.n):
            items[j] = wrs_sumheap_find(self.heap, (<double *>f.data)[j])
            if items[j] == WRS_NONE:
                return end(&call, WRS_EINVAL)
        return end(&call, WRS_OK)


def new_table(weights, bint levels):
    cdef Table table = Table.__new__(Table)
    cdef View w = reading(weights)
    cdef Call call
    begin(&call, w.n)
    if end(&call, wrs_levels_new(&table.levels, <double *>w.data, w.n) if levels
           else wrs_sumheap_new(&table.heap, <double *>w.data, w.n)):
        return table
