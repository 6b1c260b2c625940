/* The caller's options. */
#ifndef WRS_SAMPLE_OPTIONS_H
#define WRS_SAMPLE_OPTIONS_H

#include "weights/request.h"

#define WRS_KNOWN_FLAGS                                                                            \
    (WRS_REPLACE | WRS_ASCENDING | WRS_ANY_ORDER | WRS_LOG_WEIGHTS | WRS_AT_MOST)

/* Puts the options, which may be NULL, into a request and its job, and says whether they are valid.
 * A struct from a later header is longer, and is understood as long as the rest is zero. */
static inline bool wrs_read_options(const wrs_options *options, struct wrs_request *request,
                                    struct wrs_job *job)
{
    if (!options)
        return true;
    if (options->size < sizeof *options || options->flags & ~WRS_KNOWN_FLAGS ||
        (options->flags & WRS_ASCENDING && options->flags & WRS_ANY_ORDER))
        return false;
    for (size_t i = sizeof *options; i < options->size; i++)
        if (((const unsigned char *)options)[i])
            return false;
    request->flags = options->flags;
    request->weights.logs = options->flags & WRS_LOG_WEIGHTS;
    if (options->threads > 1 || options->progress) {
        *job = (struct wrs_job){options->threads, options->progress, options->user, 0, 0};
        request->job = job;
    }
    return true;
}

#endif
