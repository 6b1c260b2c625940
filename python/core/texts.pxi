# Columns of text, read in place through Arrow's C data interface, which needs no Arrow library.

from libc.stdint cimport uint8_t, uintptr_t
from libc.stdlib cimport realloc
from libc.string cimport memcmp, memcpy, memset

cdef extern from "Python.h":
    void *PyCapsule_GetPointer(object, const char *) except NULL

# The interface fixes the order and the types of these members.
cdef struct ArrowArray:
    int64_t length, null_count, offset, n_buffers, n_children
    const void **buffers
    void *children
    void *dictionary
    void (*release)(ArrowArray *) noexcept
    void *private_data

cdef struct ArrowSchema:
    const char *format
    const char *name
    const char *metadata
    int64_t flags, n_children
    void *children
    void *dictionary
    void (*release)(ArrowSchema *) noexcept
    void *private_data

cdef struct ArrowArrayStream:
    int (*get_schema)(ArrowArrayStream *, ArrowSchema *) noexcept
    int (*get_next)(ArrowArrayStream *, ArrowArray *) noexcept

# Bytes for each item: an offset of 32 or 64 bits, or a view.
cdef dict ITEM_SIZES = {b"u": 4, b"z": 4, b"U": 8, b"Z": 8, b"vu": 16, b"vz": 16}

cdef enum:
    LONGEST_INLINE = 12  # a view holds up to 12 bytes itself
    TEXTS_BETWEEN_LOOKS = 1 << 16


@cython.final
cdef class TextChunk:
    """One Arrow array of strings or bytes."""
    cdef ArrowArray array
    cdef int item_size

    def __dealloc__(self):
        if self.array.release:
            self.array.release(&self.array)


cdef int item_size_of(ArrowSchema *schema) except -1:
    size = None if schema.dictionary else ITEM_SIZES.get(schema.format)
    schema.release(schema)
    if size is None:
        raise TypeError("expected an Arrow array of strings or bytes")
    return size


def exported_chunk(export):
    """export(array, schema) fills in the structs at those addresses."""
    cdef TextChunk chunk = TextChunk()
    cdef ArrowSchema schema
    export(<uintptr_t>&chunk.array, <uintptr_t>&schema)
    chunk.item_size = item_size_of(&schema)
    return chunk


def streamed_chunks(capsule):
    cdef ArrowArrayStream *stream = <ArrowArrayStream *>PyCapsule_GetPointer(
        capsule, "arrow_array_stream")
    cdef ArrowSchema schema
    cdef TextChunk chunk
    cdef list chunks = []
    if stream.get_schema(stream, &schema) == 0:
        size = item_size_of(&schema)
        while True:
            chunk = TextChunk()
            if stream.get_next(stream, &chunk.array) != 0:
                break
            if not chunk.array.release:
                return chunks
            chunk.item_size = size
            chunks.append(chunk)
    raise ValueError("the column's library could not hand it over")


# A chunk's buffers, passed by value so that the compiler keeps them in registers.
cdef struct Texts:
    const uint8_t *validity  # may be NULL if there are no nulls
    const char *items
    const char **data
    int item_size
    size_t first, stop

cdef struct Text:
    const char *bytes  # NULL if the array is damaged
    size_t length
    const char *limit  # memory can be read up to here


cdef inline Texts texts_of(TextChunk chunk) noexcept:
    cdef ArrowArray *a = &chunk.array
    cdef Texts texts
    texts.validity, texts.items = <uint8_t *>a.buffers[0], <char *>a.buffers[1]
    texts.data, texts.item_size = <const char **>a.buffers + 2, chunk.item_size
    texts.first, texts.stop = a.offset, a.offset + a.length
    return texts


cdef inline bint is_null(Texts texts, size_t i) noexcept nogil:
    return texts.validity and not texts.validity[i >> 3] >> (i & 7) & 1


cdef inline Text text_at(Texts texts, size_t i) noexcept nogil:
    # A view is a length, and then the text; or its first 4 bytes, a buffer's number and an offset.
    cdef const int32_t *fields = <int32_t *>texts.items + 4 * i
    cdef const char *start
    if texts.item_size == 16:
        if fields[0] <= LONGEST_INLINE:
            return Text(<char *>(fields + 1), fields[0], texts.items + 16 * texts.stop)
        start = texts.data[fields[2]] + fields[3]
        return Text(start, fields[0], start + fields[0])
    cdef Integers offsets = Integers(<void *>texts.items, 0, texts.item_size == 4)
    cdef int64_t first = integer_at(offsets, i), last = integer_at(offsets, i + 1)
    cdef int64_t size = integer_at(offsets, texts.stop)
    if not 0 <= first <= last <= size:
        return Text(NULL, 0, NULL)
    start = texts.data[0] if size else texts.items  # there may be no buffer of no bytes
    return Text(start + first, last - first, start + size)


cdef inline bint is_stopped(Call *call, size_t done) noexcept nogil:
    return done % TEXTS_BETWEEN_LOOKS == 0 and call.options.progress and look_for_signals(call, 0)


cdef int finish_texts(Call *call, wrs_status status) except -1:
    if not end(call, status):
        raise ValueError("the Arrow array is damaged")
    return PyErr_CheckSignals()  # since the chunks may all be too short to be watched


def ids_of_texts(list chunks, out):
    """Returns the position of the first null, or -1."""
    cdef View o = writing(out)
    cdef uint64_t *ids = <uint64_t *>o.data
    cdef size_t i, done = 0
    cdef Texts texts
    cdef Text text
    cdef Call call
    for chunk in chunks:
        texts = texts_of(chunk)
        i, text.bytes = texts.first, texts.items
        begin(&call, texts.stop - i)
        while i < texts.stop and not is_null(texts, i) and not is_stopped(&call, done):
            text = text_at(texts, i)
            if not text.bytes:
                break
            ids[done] = wrs_id(text.bytes, text.length)
            i, done = i + 1, done + 1
        finish_texts(&call, WRS_OK if text.bytes or i == texts.stop else WRS_EINVAL)
        if i < texts.stop:
            return done
    return -1


# A text of up to 16 bytes is its own two words, padded with zeros. A longer one has its hash there.
cdef struct Name:
    uint64_t low, high
    size_t length
    const char *bytes

cdef struct Names:
    size_t *slots  # linear probing; each holds a place in `distinct`, plus 1
    Name *distinct
    size_t count
    int bits

cdef uint8_t[32] PADDING_MASK = [255] * 16 + [0] * 16


cdef inline Name name_of(Text text) noexcept nogil:
    cdef uint64_t[2] words
    cdef uint64_t[2] mask
    if text.length > 16:
        return Name(wrs_id(text.bytes, text.length), 0, text.length, text.bytes)
    if text.limit - text.bytes >= 16:  # no branch depends on the length
        memcpy(words, text.bytes, 16)
    else:
        memset(words, 0, 16)
        memcpy(words, text.bytes, text.length)
    memcpy(mask, PADDING_MASK + 16 - text.length, 16)
    return Name(words[0] & mask[0], words[1] & mask[1], text.length, text.bytes)


cdef inline size_t *slot_of_name(Names names, Name name) noexcept nogil:
    cdef size_t at = home_of(name.low + name.high * 0xc2b2ae3d27d4eb4fULL, names.bits)
    cdef Name *other
    while names.slots[at]:
        other = names.distinct + names.slots[at] - 1
        if other.low == name.low and other.high == name.high and other.length == name.length and (
                name.length <= 16 or memcmp(other.bytes, name.bytes, name.length) == 0):
            break
        at = (at + 1) & ((<size_t>1 << names.bits) - 1)
    return names.slots + at


cdef inline size_t capacity_of(int bits) noexcept nogil:
    """A small table is kept emptier, since each collision is a mispredicted branch."""
    return <size_t>1 << (bits - (4 if bits <= 16 else 1))


cdef bint grow(Names *names) noexcept nogil:
    cdef int bits = names.bits + 2
    cdef Name *distinct = <Name *>realloc(names.distinct, capacity_of(bits) * sizeof(Name))
    if not distinct:
        return False
    free(names.slots)
    names[0] = Names(<size_t *>calloc(<size_t>1 << bits, sizeof(size_t)), distinct, names.count, bits)
    cdef size_t j
    for j in range(names.count if names.slots else 0):
        slot_of_name(names[0], distinct[j])[0] = j + 1
    return names.slots != NULL


cdef wrs_status number_chunk(Call *call, Names *names, Texts texts, int64_t *codes) noexcept nogil:
    cdef size_t i
    cdef size_t *slot
    cdef Text text
    cdef Name name
    for i in range(texts.first, texts.stop):
        if is_stopped(call, i):
            break
        if is_null(texts, i):
            codes[i - texts.first] = -1
            continue
        text = text_at(texts, i)
        if not text.bytes:
            return WRS_EINVAL
        name = name_of(text)
        slot = slot_of_name(names[0], name)
        if slot[0]:
            codes[i - texts.first] = slot[0] - 1
            continue
        codes[i - texts.first] = names.count
        names.distinct[names.count] = name
        names.count += 1
        slot[0] = names.count
        if names.count == capacity_of(names.bits) and not grow(names):
            return WRS_ENOMEM
    return WRS_OK


def number_texts(list chunks, codes):
    """Numbers the distinct texts as they first come, and nulls -1. Returns how many there are."""
    cdef View c = writing(codes)
    cdef int64_t *next_codes = <int64_t *>c.data
    cdef Names names = Names(NULL, NULL, 0, 10)
    cdef Texts texts
    cdef Call call
    try:
        if not grow(&names):
            raise MemoryError
        for chunk in chunks:
            texts = texts_of(chunk)
            begin(&call, texts.stop - texts.first)
            finish_texts(&call, number_chunk(&call, &names, texts, next_codes))
            next_codes += texts.stop - texts.first
        return names.count
    finally:
        free(names.slots)
        free(names.distinct)
