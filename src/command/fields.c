/* Quoting is that of RFC 4180: a quote at the start of a field opens it, and two within it stand
 * for one. Any other quote is text. Files with tabs or spaces are often written with no quoting at
 * all, so there a quote opens a field only if the lines make sense that way. */
#include "command/fields.h"

/* After this many lines that each have all their tabs, a quote that is still open was text. */
#define CONVINCING_LINES 100

struct splitter {
    const char *start, *end;
    bool ended;
    struct dialect dialect;
    size_t fields_before;
};

static bool ends_line(const struct splitter *s, char c)
{
    return s->dialect.newline ? c == '\n' || c == '\r' : c == '\0';
}

static bool ends_field(const struct splitter *s, char c)
{
    return c == s->dialect.delimiter || (c == '\t' && s->dialect.delimiter == ' ') ||
           ends_line(s, c);
}

static const char *skip_spaces(const struct splitter *s, const char *at)
{
    while (at < s->end && (*at == ' ' || (*at == '\t' && s->dialect.delimiter == ' ')))
        at++;
    return at;
}

/* What lies between an opening quote and its closing one. */
struct quotation {
    const char *close;                    /* NULL if none was found */
    size_t delimiters, lines, full_lines; /* a full line has as many delimiters as a record */
    size_t last_delimiters;               /* so far on the last line */
};

static struct quotation find_close(const struct splitter *s, const char *open)
{
    struct quotation q = {.last_delimiters = s->fields_before};
    for (const char *at = open + 1; at < s->end; at++) {
        if (*at == '"' && (at + 1 == s->end || *++at != '"')) {
            q.close = at - (*at != '"');
            break;
        }
        q.delimiters += *at == s->dialect.delimiter;
        q.last_delimiters += *at == s->dialect.delimiter;
        if (!ends_line(s, *at) || (*at == '\n' && at[-1] == '\r'))
            continue;
        q.lines++;
        q.full_lines += q.last_delimiters + 1 == s->dialect.columns;
        q.last_delimiters = 0;
        if (s->dialect.delimiter == ' ' || (s->dialect.delimiter == '\t' &&
                                            q.lines == CONVINCING_LINES && q.full_lines == q.lines))
            break;
    }
    return q;
}

/* For a quotation between tabs that closes well. Leaves *at alone if its quotes are text. */
static enum split judge_between_tabs(const struct splitter *s, struct quotation q, const char **at)
{
    size_t later = 0;
    if (q.delimiters > 0 && q.full_lines == q.lines) {
        const char *rest = q.close + 1;
        bool goes_on = false; /* in a later quoted field, so that the line is not a whole row */
        for (; rest < s->end && !ends_line(s, *rest); rest++) {
            later += *rest == '\t';
            goes_on ^= *rest == '"' && (goes_on || rest[-1] == '\t' || rest[-1] == '"');
        }
        if (rest == s->end)
            return NEEDS_MORE_TEXT;
        if (!goes_on && q.last_delimiters + later + 1 == s->dialect.columns)
            return s->fields_before + later + 1 == s->dialect.columns ? AMBIGUOUS_QUOTE
                                                                      : WHOLE_RECORD;
    }
    *at = q.close + 1;
    return WHOLE_RECORD;
}

/* Moves *at from a field's first quote to beyond its closing one, unless that quote is text. */
static enum split skip_quotation(const struct splitter *s, const char **at)
{
    char delimiter = s->dialect.delimiter;
    struct quotation q = find_close(s, *at);
    bool lines_are_full =
        delimiter == '\t' && q.lines > 0 && (q.full_lines == q.lines || s->dialect.columns == 0);
    if (!q.close) {
        if ((delimiter == ' ' && q.lines > 0) ||
            (q.lines == CONVINCING_LINES && q.full_lines == q.lines && delimiter == '\t'))
            return WHOLE_RECORD;
        return !s->ended ? NEEDS_MORE_TEXT : lines_are_full ? WHOLE_RECORD : OPEN_QUOTE;
    }
    const char *next = delimiter == ' ' ? q.close + 1 : skip_spaces(s, q.close + 1);
    if (next == s->end)
        return NEEDS_MORE_TEXT;
    if (!ends_field(s, *next)) { /* as in "Heroes" live */
        bool is_text = delimiter == ' ' || lines_are_full ||
                       (q.lines == 0 && (delimiter == '\t' || q.delimiters == 0));
        return is_text ? WHOLE_RECORD : OPEN_QUOTE;
    }
    if (delimiter == '\t')
        return judge_between_tabs(s, q, at);
    *at = next;
    return WHOLE_RECORD;
}

enum split split_record(struct text text, size_t start, bool ended, const struct dialect *dialect,
                        struct marks *marks)
{
    struct splitter s = {text.bytes + start, text.bytes + text.length, ended, *dialect, 0};
    uint32_t *cuts = marks->cuts + marks->cut_count;
    const char *at = s.start;
    for (;; at++) {
        at = skip_spaces(&s, at);
        enum split split = at < s.end && *at == '"' ? skip_quotation(&s, &at) : WHOLE_RECORD;
        if (split != WHOLE_RECORD)
            return split;
        while (at < s.end && !ends_field(&s, *at))
            at++;
        const char *next = dialect->delimiter == ' ' ? skip_spaces(&s, at) : at;
        if (next == s.end)
            return NEEDS_MORE_TEXT;
        if (ends_line(&s, *next)) {
            at = next + (*next == '\r' && next + 1 < s.end && next[1] == '\n');
            break;
        }
        /* Between spaces, the last column takes the rest of the line, as a command does in ps. */
        if (dialect->delimiter != ' ' || s.fields_before + 1 != dialect->columns)
            cuts[s.fields_before++] = (uint32_t)(at - text.bytes);
    }
    cuts[s.fields_before] = (uint32_t)(at - text.bytes);
    marks->cut_ends[marks->records] = (uint32_t)(marks->cut_count += s.fields_before + 1);
    marks->ends[marks->records++] = (uint32_t)(at + 1 - text.bytes);
    for (; s.start <= at; s.start++)
        marks->newlines += *s.start == dialect->newline;
    return WHOLE_RECORD;
}

struct text unquoted(struct text field, struct buffer *room)
{
    struct text inner = {field.bytes + 1, field.length - 2};
    if (!memchr(inner.bytes, '"', inner.length))
        return trimmed(inner);
    room->length = 0;
    for (size_t i = 0; i < inner.length; i++) {
        if (inner.bytes[i] == '"' && (++i == inner.length || inner.bytes[i] != '"'))
            return field; /* such as "a" or "b", which is text */
        buffer_add_byte(room, inner.bytes[i]);
    }
    return trimmed(buffer_text(room));
}
