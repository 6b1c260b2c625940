/* Lets the rest of a file use the instruction set that WRS_ISA_AVX2 or WRS_ISA_AVX512 names, up to
 * WRS_END_TARGET, so that no build needs flags. Only code that has asked the CPU may call into it.
 * WRS_ISA_PCLMUL adds multiplication without carries to AVX2. */
#ifndef WRS_SIMD_TARGET_H
#define WRS_SIMD_TARGET_H

#include "base/bits.h"

#ifdef WRS_X86_KERNELS

/* Clang would apply the target to what these declare. */
#include <immintrin.h>
#include <math.h>
#include <stdlib.h>
#include <wrs.h>

#ifdef __clang__
#define WRS_TARGET(features)                                                                       \
    WRS_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define WRS_END_TARGET WRS_PRAGMA(clang attribute pop)
#else
#define WRS_TARGET(features) WRS_PRAGMA(GCC target(features))
#define WRS_END_TARGET
#endif

#if defined WRS_ISA_AVX512
WRS_TARGET("avx2,bmi,bmi2,popcnt,avx512f,avx512dq,avx512vl,avx512bw")
#elif defined WRS_ISA_PCLMUL
WRS_TARGET("avx2,bmi,bmi2,popcnt,pclmul")
#else
WRS_TARGET("avx2,bmi,bmi2,popcnt")
#endif

/* On Windows GCC aligns the stack to 16 bytes only, yet spills wider vectors there with moves that
 * fault unless aligned (GCC bug 54412). The assembler is told to write the unaligned moves, which
 * are as fast. */
#if defined _WIN64 && !defined __clang__
#define WRS_RENAME_MOVE(from, to)                                                                  \
    __asm__(".macro " #from " operands:vararg\n" #to " \\operands\n.endm")
WRS_RENAME_MOVE(vmovaps, vmovups);
WRS_RENAME_MOVE(vmovapd, vmovupd);
WRS_RENAME_MOVE(vmovdqa, vmovdqu);
WRS_RENAME_MOVE(vmovdqa32, vmovdqu32);
WRS_RENAME_MOVE(vmovdqa64, vmovdqu64);
#endif

#endif
#endif
