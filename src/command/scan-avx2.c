/* The scanner for AVX2, which keeps up with reading; AVX-512 uses it too. Empty on other CPUs. */
#define WRS_ISA_AVX2
#define WRS_ISA_PCLMUL
#include "simd/target.h"

#ifdef WRS_X86_KERNELS
#include "command/scan-loops.h"
WRS_END_TARGET
#endif
