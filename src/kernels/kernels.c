/* Picks the instruction set, once. Threads that race here store the same pointer. */
#include "kernels/kernels.h"

#include "simd/cpu.h"

#include <stdlib.h>

const struct wrs_kernels *_Atomic wrs_kernels_in_use;

const struct wrs_kernels *wrs_kernels_up_to(const char *cap)
{
    if (cap && strcmp(cap, wrs_kernels_generic.name) == 0)
        return &wrs_kernels_generic;
#ifdef WRS_X86_KERNELS
    struct wrs_cpu cpu = wrs_cpu();
    if (!cpu.avx2)
        return &wrs_kernels_generic;
    if (!cpu.avx512 || (cap && strcmp(cap, wrs_kernels_avx2.name) == 0))
        return &wrs_kernels_avx2;
    return &wrs_kernels_avx512;
#else
    return &wrs_kernels_generic;
#endif
}

const struct wrs_kernels *wrs_kernels_choose(void)
{
    const struct wrs_kernels *kernels = wrs_kernels_up_to(getenv("WRS_ISA"));
    atomic_store_explicit(&wrs_kernels_in_use, kernels, memory_order_relaxed);
    return kernels;
}

const char *wrs_isa(void)
{
    return wrs_kernels()->name;
}
