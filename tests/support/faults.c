#include "support/faults.h"

#include <errno.h>
#include <pthread.h>
#ifdef __FreeBSD__
#include <malloc_np.h>
#else
#include <malloc.h>
#endif
#ifdef _WIN32
#define malloc_usable_size _msize
#endif

struct faults faults;

void watch_allocations(long failing_call)
{
    faults = (struct faults){.watching = true, .failing_call = failing_call};
}

static bool must_fail(void)
{
    return faults.watching && ++faults.calls == faults.failing_call;
}

static void *count(void *block, long sign)
{
    if (block && faults.watching) {
        faults.blocks += sign;
        faults.bytes += sign * (long)malloc_usable_size(block);
        long bytes = faults.bytes;
        if (bytes > faults.peak_bytes)
            faults.peak_bytes = bytes;
    }
    return block;
}

/* The linker's names for the true function and its stand-in. */
#define WRAP(type, name, parameters)                                                               \
    type real_##name parameters __asm__("__real_" #name);                                          \
    type wrap_##name parameters __asm__("__wrap_" #name);                                          \
    type wrap_##name parameters

WRAP(void *, malloc, (size_t bytes))
{
    return must_fail() ? NULL : count(real_malloc(bytes), 1);
}

WRAP(void *, calloc, (size_t items, size_t size))
{
    return must_fail() ? NULL : count(real_calloc(items, size), 1);
}

WRAP(void *, realloc, (void *block, size_t bytes))
{
    if (must_fail())
        return NULL;
    void *moved = real_realloc(count(block, -1), bytes);
    count(moved ? moved : block, 1);
    return moved;
}

WRAP(void, free, (void *block))
{
    real_free(count(block, -1));
}

WRAP(int, pthread_create,
     (pthread_t * thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument))
{
    if (faults.no_threads)
        return EAGAIN;
    faults.threads_started++;
    return real_pthread_create(thread, attributes, run, argument);
}

WRAP(bool, wrs_system_entropy, (void *to, size_t bytes))
{
    return !faults.no_entropy && real_wrs_system_entropy(to, bytes);
}
