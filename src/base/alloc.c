/* Checked allocation. Large blocks ask for huge pages: the first touch of ordinary
 * ones costs more than sampling does. */
#include "base/alloc.h"

#include <sys/mman.h>
#include <unistd.h>

/* Twice the usual huge page, so that a block holds at least one whole. */
#define HUGE_BLOCK ((size_t)4 << 20)

static void *advise(void *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (block && bytes >= HUGE_BLOCK) {
        size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)block - lead, lead + bytes, MADV_HUGEPAGE); /* only a hint */
    }
#else
    (void)bytes;
#endif
    return block;
}

/* At least one byte, since malloc(0) may return NULL. */
static bool size_of(size_t count, size_t size, size_t *bytes)
{
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > PTRDIFF_MAX)
        return false;
    *bytes = wrs_max(*bytes, 1);
    return true;
}

void *wrs_alloc(size_t count, size_t size)
{
    size_t bytes;
    return size_of(count, size, &bytes) ? advise(malloc(bytes), bytes) : NULL;
}

void *wrs_alloc_zeros(size_t count, size_t size)
{
    size_t bytes;
    return size_of(count, size, &bytes) ? advise(calloc(bytes, 1), bytes) : NULL;
}

void *wrs_realloc(void *block, size_t count, size_t size)
{
    size_t bytes;
    return size_of(count, size, &bytes) ? advise(realloc(block, bytes), bytes) : NULL;
}
