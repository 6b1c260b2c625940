/* Memory. Every size is checked for overflow, and NULL always means failure. */
#ifndef WRS_BASE_ALLOC_H
#define WRS_BASE_ALLOC_H

#include "base/bits.h"

#include <stdlib.h>

#define WRS_CACHE_LINE 64

/* What these return is released with free. */
void *wrs_alloc(size_t count, size_t size);
void *wrs_alloc_zeros(size_t count, size_t size);
void *wrs_realloc(void *block, size_t count, size_t size);

/* Arrays that change size grow by an eighth, and shrink once they are three eighths too large:
 * each change is amortised O(1), and little room is idle. */
static inline size_t wrs_grown(size_t count)
{
    return count + count / 8 + 2;
}

static inline size_t wrs_fewest_for(size_t capacity)
{
    return capacity > 4 ? (capacity - 4) / 11 * 8 : 0;
}

/* How far ahead a long read prefetches, in bytes. The hardware stops at the end of each page. */
#define WRS_READ_AHEAD 2048

/* Asks the cache for what lies `bytes` further on, which may be past the end of the array. */
WRS_INLINE void wrs_prefetch_ahead(const void *here, size_t bytes)
{
    __builtin_prefetch((const void *)((uintptr_t)here + bytes));
}

/* Working memory for one call: on the stack if it is small, so that small calls never allocate.
 * The local part is declared with the type that it is used as. */
#define WRS_SCRATCH_BYTES 16384
#define WRS_SCRATCH_OF(type)                                                                       \
    struct {                                                                                       \
        void *heap;                                                                                \
        _Alignas(WRS_CACHE_LINE) type local[WRS_SCRATCH_BYTES / sizeof(type)];                     \
    }
typedef WRS_SCRATCH_OF(uint64_t) wrs_scratch;

WRS_INLINE void *wrs_local_or_heap(void *local, void **heap, size_t count, size_t size, bool zeros)
{
    *heap = NULL;
    if (count <= WRS_SCRATCH_BYTES / size)
        return zeros ? memset(local, 0, count * size) : local;
    return *heap = zeros ? wrs_alloc_zeros(count, size) : wrs_alloc(count, size);
}

/* Room for `count` values. Release it with wrs_scratch_close, also after a failure. */
#define wrs_scratch_open(s, count)                                                                 \
    wrs_local_or_heap((s)->local, &(s)->heap, count, sizeof *(s)->local, false)
#define wrs_scratch_open_zeros(s, count)                                                           \
    wrs_local_or_heap((s)->local, &(s)->heap, count, sizeof *(s)->local, true)
#define wrs_scratch_close(s) ((s)->heap ? free((s)->heap) : (void)0)

/* Whether an array of `count` 8-byte values can exist. A few times such a count cannot overflow. */
static inline bool wrs_fits_memory(uint64_t count)
{
    return count <= PTRDIFF_MAX / sizeof(uint64_t);
}

#endif
