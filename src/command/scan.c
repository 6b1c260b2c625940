/* The scanner for any CPU. */
#include "command/scan-loops.h"
