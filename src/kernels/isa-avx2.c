/* The kernels for AVX2. Empty on other CPUs than x86-64. */
#define WRS_ISA_AVX2
#include "simd/target.h"

#ifdef WRS_X86_KERNELS
#include "kernels/isa.h"
WRS_END_TARGET
#endif
