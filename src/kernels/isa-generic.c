/* The kernels for any CPU. */
#include "kernels/isa.h"
