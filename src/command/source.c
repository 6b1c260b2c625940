#include "command/source.h"

#include "command/message.h"
#include "command/system.h"
#include "command/text.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#ifdef WRS_HAVE_ZLIB
#include <zlib.h>
#endif
#ifdef WRS_HAVE_ZSTD
#include <zstd.h>
#endif

#define MAGIC_BYTES 4

struct source {
    const char *name;
    int file;
    uint64_t size, bytes_read;
    bool ended, within_frame;
    /* Takes what it can from `held`, and returns how much it wrote. NULL for plain text. */
    size_t (*decode)(struct source *source, char *out, size_t capacity);
#ifdef WRS_HAVE_ZLIB
    z_stream gzip;
#endif
#ifdef WRS_HAVE_ZSTD
    ZSTD_DCtx *zstd;
#endif
    size_t start, end;
    unsigned char held[1 << 17];
};

static size_t read_file(struct source *source, void *out, size_t capacity)
{
    ptrdiff_t count = 0;
    while (!source->ended && (count = system_read(source->file, out, capacity)) < 0)
        if (errno != EINTR)
            fail_in(source->name, 0, "cannot read: %s", strerror(errno));
    source->ended = count == 0;
    source->bytes_read += (uint64_t)count;
    return (size_t)count;
}

#ifdef WRS_HAVE_ZLIB
static size_t decode_gzip(struct source *source, char *out, size_t capacity)
{
    z_stream *stream = &source->gzip;
    /* Another member may follow, or the zeros that fill a tape's block. */
    while (!source->within_frame && source->start < source->end && source->held[source->start] == 0)
        source->start++;
    if (!source->within_frame && source->start == source->end)
        return 0;
    stream->next_in = source->held + source->start;
    stream->avail_in = (uInt)(source->end - source->start);
    stream->next_out = (unsigned char *)out;
    stream->avail_out = (uInt)capacity;
    int status = inflate(stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
        fail_in(source->name, 0, "the gzip data is damaged: %s",
                stream->msg ? stream->msg : zError(status));
    source->start = source->end - stream->avail_in;
    source->within_frame = status != Z_STREAM_END;
    size_t count = capacity - stream->avail_out;
    if (!source->within_frame)
        inflateReset(stream);
    return count;
}
#endif

static void start_gzip(struct source *source)
{
#ifdef WRS_HAVE_ZLIB
    require_ok(inflateInit2(&source->gzip, 16 + MAX_WBITS) == Z_OK ? WRS_OK : WRS_ENOMEM);
    source->decode = decode_gzip;
#else
    fail_in(source->name, 0,
            "this is gzip, and wrs was built without zlib; pipe it through gzip -dc");
#endif
}

#ifdef WRS_HAVE_ZSTD
static size_t decode_zstd(struct source *source, char *out, size_t capacity)
{
    if (!source->within_frame && source->start == source->end)
        return 0;
    ZSTD_inBuffer from = {source->held, source->end, source->start};
    ZSTD_outBuffer to = {out, capacity, 0};
    size_t status = ZSTD_decompressStream(source->zstd, &to, &from);
    if (ZSTD_isError(status))
        fail_in(source->name, 0, "the zstd data is damaged: %s", ZSTD_getErrorName(status));
    source->start = from.pos;
    source->within_frame = status != 0;
    return to.pos;
}
#endif

static void start_zstd(struct source *source)
{
#ifdef WRS_HAVE_ZSTD
    require_ok((source->zstd = ZSTD_createDCtx()) ? WRS_OK : WRS_ENOMEM);
    /* For files made with zstd --long. */
    ZSTD_DCtx_setParameter(source->zstd, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    source->decode = decode_zstd;
#else
    fail_in(source->name, 0,
            "this is zstd, and wrs was built without libzstd; pipe it through zstd -dc");
#endif
}

struct source *source_open(const char *path, const char *name)
{
    struct source *source =
        memset(resized(NULL, 1, sizeof *source), 0, offsetof(struct source, held));
    source->name = name;
    source->file = system_open_input(path, &source->size);
    if (source->file < 0)
        fail_in(name, 0, "cannot open: %s", strerror(errno));
    while (source->end < MAGIC_BYTES && !source->ended && !memchr(source->held, '\n', source->end))
        source->end += read_file(source, source->held + source->end, MAGIC_BYTES - source->end);

    struct text start = {(char *)source->held, source->end};
    bool skippable_frame = start.length == MAGIC_BYTES && source->held[0] >> 4 == 5 &&
                           starts_with(text_after(start, 1), text_of("\x2a\x4d\x18"));
    if (starts_with(start, text_of("\x1f\x8b")))
        start_gzip(source);
    else if (starts_with(start, text_of("\x28\xb5\x2f\xfd")) || skippable_frame)
        start_zstd(source);
    return source;
}

size_t source_read(struct source *source, char *out, size_t capacity)
{
    if (!source->decode) {
        size_t count = wrs_min(source->end - source->start, capacity);
        memcpy(out, source->held + source->start, count);
        source->start += count;
        return count > 0 ? count : read_file(source, out, capacity);
    }
    for (;;) {
        size_t count = source->decode(source, out, capacity);
        if (count > 0)
            return count;
        if (source->start < source->end)
            continue;
        source->start = 0;
        source->end = read_file(source, source->held, sizeof source->held);
        if (source->ended && source->within_frame)
            fail_in(source->name, 0, "the compressed data is cut short");
        if (source->ended)
            return 0;
    }
}

double source_share_read(const struct source *source)
{
    return source->size > 0 ? (double)source->bytes_read / (double)source->size : -1;
}

void source_close(struct source *source)
{
#ifdef WRS_HAVE_ZLIB
    if (source->decode == decode_gzip)
        inflateEnd(&source->gzip);
#endif
#ifdef WRS_HAVE_ZSTD
    ZSTD_freeDCtx(source->zstd);
#endif
    close(source->file);
    free(source);
}
