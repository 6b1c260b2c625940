/* The examples give up when a call fails. */
#include <stdio.h>
#include <stdlib.h>
#include <wrs.h>

static inline void check(wrs_status status)
{
    if (status != WRS_OK) {
        fprintf(stderr, "libwrs: %s\n", wrs_strerror(status));
        exit(EXIT_FAILURE);
    }
}
