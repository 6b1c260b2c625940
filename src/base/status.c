/* The library's version, and what its status codes mean. */
#include <wrs.h>

#define TEXT(number) #number
#define VERSION_TEXT(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

const char *wrs_version(void)
{
    return VERSION_TEXT(WRS_VERSION_MAJOR, WRS_VERSION_MINOR, WRS_VERSION_PATCH);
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
