/* Scanning by bit masks, 64 bytes at a time (Langdale and Lemire 2019). A running parity of the
 * quotes shows which bytes lie between them. That holds only while each opening quote starts a
 * field and each closing quote ends one, so the scan of a table checks both.
 *
 * scan.c and scan-avx2.c each include this once.
 *
 * Cost: O(1) for 64 bytes, and for each mark.
 */
#include "command/scan.h"

#include "simd/vector.h"

typedef char bytes __attribute__((vector_size(sizeof(words))));

/* A bit for each of 64 bytes that is `byte` once the bits of `ignored` are set in it. */
WRS_INLINE uint64_t find_like(const char *block, char byte, char ignored)
{
    uint64_t found = 0;
    UNROLLED
    for (size_t at = 0; at < 64; at += sizeof(bytes))
        found |= byte_bits((words)(((bytes)load(block + at) | ignored) == byte)) << at;
    return found;
}

WRS_INLINE uint64_t find(const char *block, char byte)
{
    return find_like(block, byte, 0);
}

WRS_INLINE uint64_t first_bits(size_t count)
{
    return count >= 64 ? UINT64_MAX : (UINT64_C(1) << count) - 1;
}

WRS_INLINE size_t count_bits(uint64_t bits)
{
    return (size_t)__builtin_popcountll(bits);
}

/* Its place; anything if there is none. */
WRS_INLINE uint32_t lowest_bit(uint64_t bits)
{
#ifdef WRS_ISA_AVX2
    return (uint32_t)_tzcnt_u64(bits);
#else
    return (uint32_t)__builtin_ctzll(bits | WRS_SIGN_BIT);
#endif
}

/* Set from each opening quote up to its closing one. *inside is all ones if a quote is open. */
WRS_INLINE uint64_t between_quotes(uint64_t quotes, uint64_t *inside)
{
#ifdef WRS_ISA_PCLMUL
    /* A product without carries, by all ones, is the running parity. */
    quotes = (uint64_t)_mm_clmulepi64_si128((__m128i){(long long)quotes}, (__m128i){-1}, 0)[0];
#else
    UNROLLED
    for (int shift = 1; shift < 64; shift *= 2)
        quotes ^= quotes << shift;
#endif

    quotes ^= *inside;
    *inside = -(quotes >> 63);
    return quotes;
}

/* Writes the places of the bits. It goes `group` at a time, and so beyond the last, since a branch
 * on their exact number would be mispredicted. */
WRS_INLINE size_t list_bits(uint64_t bits, size_t base, uint32_t *places, size_t group)
{
    size_t count = count_bits(bits);
    do {
        UNROLLED
        for (size_t j = 0; j < group; j++, bits &= bits - 1)
            *places++ = (uint32_t)base + lowest_bit(bits);
    } while (bits);
    return count;
}

WRS_INLINE void add_marks(struct marks *marks, size_t at, uint64_t ends, uint64_t cuts)
{
    uint32_t *cut_ends = marks->cut_ends + marks->records;
    marks->records += list_bits(ends, at + 1, marks->ends + marks->records, 2);
    do {
        UNROLLED
        for (size_t j = 0; j < 2; j++, ends &= ends - 1)
            *cut_ends++ = (uint32_t)(marks->cut_count + count_bits(cuts & (ends ^ (ends - 1))));
    } while (ends);
    marks->cut_count += list_bits(cuts, at, marks->cuts + marks->cut_count, 6);
}

static void scan_lines(struct text text, char newline, struct marks *marks)
{
    uint32_t *ends = marks->ends;
    size_t count = 0, at = 0;
    for (; at + 64 <= text.length; at += 64)
        count += list_bits(find(text.bytes + at, newline), at + 1, ends + count, 2);
    count += list_bits(find(text.bytes + at, newline) & first_bits(text.length - at), at + 1,
                       ends + count, 2);
    marks->newlines = marks->records = count;
}

WRS_INLINE void scan_table_for(struct text text, size_t start, struct dialect dialect, bool cuts,
                               struct marks *out)
{
    struct marks marks = *out;
    const char lf = dialect.newline ? '\n' : '\0', cr = dialect.newline ? '\r' : '\0';
    uint64_t inside = 0, may_open = 1, was_closed = 0;
    for (size_t at = start; at < text.length; at += 64) {
        const char *block = text.bytes + at;
        uint64_t lfs = find(block, lf), crs = find(block, cr);
        uint64_t quotes = find(block, '"'), delimiters = find(block, dialect.delimiter);
        uint64_t quoted = between_quotes(quotes, &inside), closing = quotes & ~quoted;
        uint64_t breaks = lfs | crs | delimiters, borders = breaks | quotes;
        uint64_t unusual =
            (quotes & quoted & ~(2 * borders + may_open)) | ((2 * closing + was_closed) & ~borders);
        may_open = borders >> 63, was_closed = closing >> 63;
        /* Between tabs, a quote that holds a tab or a line end may be plain text. */
        if (dialect.delimiter == '\t')
            unusual |= breaks & quoted;

        uint64_t ends = lfs, newlines = lfs;
        if (crs)
            ends |= crs & ~(lfs >> 1 | (uint64_t)(block[64] == '\n') << 63);
        if (dialect.newline == '\r')
            newlines = crs;
        if (WRS_RARELY(unusual || text.length - at < 64)) {
            text.length = wrs_min(text.length, at + (unusual ? lowest_bit(unusual) : 64));
            quoted |= ~first_bits(text.length - at);
            newlines &= first_bits(text.length - at);
        }
        ends &= ~quoted;
        marks.newlines += count_bits(newlines);
        if (cuts)
            add_marks(&marks, at, ends, ends | (delimiters & ~quoted));
        else
            marks.records += list_bits(ends, at + 1, marks.ends + marks.records, 2);
    }
    /* Take back what belongs to an unfinished record. */
    for (size_t at = marks.records > 0 ? marks.ends[marks.records - 1] : 0; at < text.length; at++)
        marks.newlines -= text.bytes[at] == dialect.newline;
    marks.cut_count = cuts && marks.records > 0 ? marks.cut_ends[marks.records - 1] : 0;
    *out = marks;
}

static void scan_table(struct text text, size_t start, const struct dialect *dialect, bool cuts,
                       struct marks *marks)
{
    if (cuts)
        scan_table_for(text, start, *dialect, true, marks);
    else
        scan_table_for(text, start, *dialect, false, marks);
}

static void scan_json(struct text text, char newline, struct marks *out)
{
    struct marks marks = *out;
    uint64_t inside = 0, first_is_escaped = 0;
    for (size_t at = 0; at < text.length; at += 64) {
        const char *block = text.bytes + at;
        uint64_t escapes = 0, within = first_bits(text.length - at);
        for (uint64_t rest = find(block, '\\') & ~first_is_escaped; rest;
             rest &= ~(escapes | escapes << 1))
            escapes |= rest & -rest;
        uint64_t quoted =
            between_quotes(find(block, '"') & ~(escapes << 1 | first_is_escaped), &inside);
        first_is_escaped = escapes >> 63;
        /* Square brackets differ from curly ones by the bit 0x20. */
        uint64_t signs =
            find(block, ':') | find_like(block, '{', 0x20) | find_like(block, '}', 0x20);
        uint64_t ends = find(block, newline) & within;
        add_marks(&marks, at, ends, (ends | escapes | (signs & ~quoted)) & within);
    }
    marks.newlines = marks.records;
    *out = marks;
}

#ifdef WRS_ISA_AVX2
const struct scanner scanner_avx2 = {scan_lines, scan_table, scan_json};
#else
const struct scanner scanner_generic = {scan_lines, scan_table, scan_json};
#endif
