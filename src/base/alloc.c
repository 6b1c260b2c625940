/* Checked allocation. Large blocks ask for huge pages: the first touch of ordinary
 * ones costs more than sampling does. */
#include "base/alloc.h"

#include "base/system.h"

/* Twice the usual huge page, so that a block holds at least one whole. */
#define HUGE_BLOCK ((size_t)4 << 20)

static void *advise(void *block, size_t bytes)
{
    if (block && bytes >= HUGE_BLOCK)
        wrs_system_prefer_huge_pages(block, bytes);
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
