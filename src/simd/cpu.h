/* What an x86-64 CPU can run. The compilers' built-ins would ask their runtime library, which not
 * every linker supplies in working order. */
#ifndef WRS_SIMD_CPU_H
#define WRS_SIMD_CPU_H

#include "base/bits.h"

#ifdef WRS_X86_KERNELS
#include <cpuid.h>

/* The registers that the operating system must save, as bits of XCR0. */
#define SAVES_AVX 0x06u
#ifdef __APPLE__
#define SAVES_AVX512 SAVES_AVX /* macOS starts to save the rest when a thread first uses them */
#else
#define SAVES_AVX512 0xe6u
#endif

/* Each stands for all the features that target.h names for it. */
struct wrs_cpu {
    bool avx2, pclmul, avx512;
};

static inline bool wrs_has_all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

static inline struct wrs_cpu wrs_cpu(void)
{
    unsigned basic, extended, saved, a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &basic, &d) ||
        !wrs_has_all(basic, bit_OSXSAVE | bit_AVX | bit_POPCNT) ||
        !__get_cpuid_count(7, 0, &a, &extended, &c, &d))
        return (struct wrs_cpu){false, false, false};
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    bool avx2 =
        wrs_has_all(saved, SAVES_AVX) && wrs_has_all(extended, bit_AVX2 | bit_BMI | bit_BMI2);
    const unsigned avx512 = bit_AVX512F | bit_AVX512DQ | (unsigned)bit_AVX512VL | bit_AVX512BW;
    return (struct wrs_cpu){avx2, avx2 && wrs_has_all(basic, bit_PCLMUL),
                            avx2 && wrs_has_all(saved, SAVES_AVX512) &&
                                wrs_has_all(extended, avx512)};
}
#endif

#endif
