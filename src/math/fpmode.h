/* The floating-point mode that the library computes in: round to nearest, subnormals kept,
 * no traps. A program built with -ffast-math, or one that traps overflow, runs in another,
 * so each public function that does arithmetic on weights sets this one for its duration. */
#ifndef WRS_MATH_FPMODE_H
#define WRS_MATH_FPMODE_H

#include "base/bits.h"

#if defined __i386__
/* Here libm and GSL compute on the x87, whose control word goes in the upper half. Its flags are
 * cleared first, since one that is set traps as soon as the caller's word is back. */
#define WRS_FP_CONTROL 0x0f3fffc0u
#define WRS_FP_DEFAULT 0x033f1f80u
#define WRS_FP_READ(mode) ((mode) = wrs_fpmode_read())
#define WRS_FP_WRITE(mode) wrs_fpmode_write(mode)
typedef uint32_t wrs_fpmode;

static inline wrs_fpmode wrs_fpmode_read(void)
{
    uint32_t sse;
    uint16_t x87;
    __asm__ volatile("stmxcsr %0; fnstcw %1" : "=m"(sse), "=m"(x87) : : "memory");
    return (uint32_t)x87 << 16 | sse;
}

static inline void wrs_fpmode_write(wrs_fpmode mode)
{
    uint32_t sse = mode & 0xffff;
    uint16_t x87 = (uint16_t)(mode >> 16);
    __asm__ volatile("ldmxcsr %0; fnclex; fldcw %1" : : "m"(sse), "m"(x87) : "memory");
}
#elif defined __SSE2__
#define WRS_FP_CONTROL 0xffc0u /* the bits of MXCSR that are not flags */
#define WRS_FP_DEFAULT 0x1f80u
#define WRS_FP_READ(mode) __asm__ volatile("stmxcsr %0" : "=m"(mode) : : "memory")
#define WRS_FP_WRITE(mode) __asm__ volatile("ldmxcsr %0" : : "m"(mode) : "memory")
typedef uint32_t wrs_fpmode;
#elif defined __aarch64__
#define WRS_FP_CONTROL 0x1c09f03u /* in FPCR: flushing, rounding and traps */
#define WRS_FP_DEFAULT 0u
#define WRS_FP_READ(mode) __asm__ volatile("mrs %0, fpcr" : "=r"(mode) : : "memory")
#define WRS_FP_WRITE(mode) __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory")
typedef uint64_t wrs_fpmode;
#else
#define WRS_FP_CONTROL 0u /* elsewhere the caller's mode stands */
#define WRS_FP_DEFAULT 0u
#define WRS_FP_READ(mode) ((mode) = 0)
#define WRS_FP_WRITE(mode) ((void)(mode))
typedef uint32_t wrs_fpmode;
#endif

static inline wrs_fpmode wrs_fpmode_enter(void)
{
    wrs_fpmode callers, ours = WRS_FP_DEFAULT;
    WRS_FP_READ(callers);
    if (WRS_RARELY((callers & WRS_FP_CONTROL) != ours))
        WRS_FP_WRITE(ours);
    return callers;
}

static inline void wrs_fpmode_leave(const wrs_fpmode *callers)
{
    if (WRS_RARELY((*callers & WRS_FP_CONTROL) != WRS_FP_DEFAULT))
        WRS_FP_WRITE(*callers);
}

/* Holds until the enclosing block ends. */
#define WRS_IEEE_MODE                                                                              \
    __attribute__((cleanup(wrs_fpmode_leave), unused)) const wrs_fpmode callers_mode =             \
        wrs_fpmode_enter()

#endif
