# Generators.

@cython.final
cdef class Rng(Lock):
    cdef wrs_rng *c

    def __dealloc__(self):
        wrs_rng_free(self.c)

    def word(self):
        self.acquire()
        cdef uint64_t word = wrs_rng_u64(self.c)
        self.release()
        return word

    def fraction(self):
        self.acquire()
        cdef double fraction = wrs_rng_uniform(self.c)
        self.release()
        return fraction

    def fill(self, out):
        cdef View o = writing(out)
        cdef size_t i
        cdef Call call
        begin(&call, o.n, self)
        for i in range(o.n):
            (<double *>o.data)[i] = wrs_rng_uniform(self.c)
        end(&call, WRS_OK)

    def save(self):
        saved = bytearray(wrs_rng_save(self.c, NULL, 0))
        cdef View room = writing(saved)
        self.acquire()
        wrs_rng_save(self.c, room.data, room.buffer.len)
        self.release()
        return bytes(saved)


def seeded_rng(uint64_t seed, uint64_t stream):
    cdef Rng rng = Rng.__new__(Rng)
    accepted(wrs_rng_new_stream(&rng.c, seed, stream))
    return rng


def fresh_rng():
    cdef Rng rng = Rng.__new__(Rng)
    accepted(wrs_rng_new_entropy(&rng.c))
    return rng


def load_rng(bytes saved not None):
    cdef Rng rng = Rng.__new__(Rng)
    return rng if accepted(wrs_rng_load(&rng.c, <const char *>saved, len(saved))) else None
