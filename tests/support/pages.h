/* Pages that end the program if they are read. */
#ifndef WRS_TESTS_PAGES_H
#define WRS_TESTS_PAGES_H

#include <stdbool.h>
#include <stddef.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

static inline void *pages_new(size_t bytes)
{
    return VirtualAlloc(NULL, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

static inline bool pages_forbid(void *pages, size_t bytes)
{
    DWORD before;
    return VirtualProtect(pages, bytes, PAGE_NOACCESS, &before);
}

static inline bool pages_free(void *pages, size_t bytes)
{
    (void)bytes;
    return VirtualFree(pages, 0, MEM_RELEASE);
}
#else
#include <sys/mman.h>

static inline void *pages_new(size_t bytes)
{
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

static inline bool pages_forbid(void *pages, size_t bytes)
{
    return mprotect(pages, bytes, PROT_NONE) == 0;
}

static inline bool pages_free(void *pages, size_t bytes)
{
    return munmap(pages, bytes) == 0;
}
#endif

#endif
