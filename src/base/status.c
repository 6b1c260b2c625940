/* The library's version, and what its status codes mean. */
#include "base/bits.h"

#include <wrs.h>

const char *wrs_version(void)
{
    return WRS_VERSION_TEXT;
}

const char *wrs_strerror(wrs_status status)
{
    switch (status) {
    case WRS_OK:
        return "success";
    case WRS_EINVAL:
        return "invalid argument";
    case WRS_EWEIGHT:
        return "a weight is NaN, infinite or negative";
    case WRS_ETOOFEW:
        return "too few items to draw from";
    case WRS_ENOMEM:
        return "out of memory";
    case WRS_ECANCELED:
        return "canceled by the progress callback";
    case WRS_EFORMAT:
        return "saved state is damaged, incomplete or from a newer release";
    case WRS_ESYSTEM:
        return "the entropy source or MPI failed";
    }
    return "unknown status";
}
