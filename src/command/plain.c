#include "command/plain.h"

#include <inttypes.h>

#define FASTQ_LINES 4

static struct text scan(struct reader *reader)
{
    struct text text = reader_start_scan(reader);
    reader->scanner->lines(text, reader->input.newline, &reader->marks);
    rows_reserve(&reader->rows, reader->options, reader->marks.records);
    return text;
}

/* Leaves the lines from `used` on for the next scan. */
static void finish(struct reader *reader, size_t used, uint64_t per_record)
{
    size_t left = reader->marks.records - used;
    reader->marks.newlines = reader->marks.records = used;
    reader_finish_scan(reader);
    if (left > 0 && reader->input.ended)
        fail_in(reader->input.name, reader->input.line,
                "the file ends within a record, after %zu of its %" PRIu64 " lines", left,
                per_record);
}

void read_lines(struct reader *reader)
{
    scan(reader);
    uint64_t per_record = reader->options->lines ? reader->options->lines : 1;
    size_t count = (size_t)(reader->marks.records / per_record),
           step = count > 0 ? (size_t)per_record : 0;
    /* add_record, with all that it counts held in registers. */
    struct record *records = reader->rows.records + reader->rows.count;
    uint64_t *ids = reader->rows.ids + reader->rows.count, first_id = reader->records;
    const uint32_t *ends = reader->marks.ends;
    uint32_t start = 0;
    for (size_t i = 0, base = reader->input.next; i < count; i++) {
        uint32_t end = ends[(i + 1) * step - 1];
        records[i] = (struct record){.start = base + start, .length = end - start};
        ids[i] = first_id + i;
        start = end;
    }
    reader->rows.count += count, reader->records += count;
    finish(reader, count * step, per_record);
}

static void check_read(const struct reader *reader, struct text text, size_t first)
{
    struct text lines[FASTQ_LINES];
    for (size_t j = 0; j < FASTQ_LINES; j++)
        lines[j] = marked_record(text, &reader->marks, first + j);
    if (lines[0].bytes[0] != '@')
        FAIL_AT(&reader->input, lines[0].bytes, "a FASTQ record must start with @");
    if (lines[2].bytes[0] != '+')
        FAIL_AT(
            &reader->input, lines[2].bytes,
            "the third line of a FASTQ record must start with +; a sequence may not be wrapped");
    if (lines[1].length != lines[3].length && trimmed(lines[1]).length != trimmed(lines[3]).length)
        FAIL_AT(&reader->input, lines[3].bytes, "the record has %zu bases but %zu qualities",
                trimmed(lines[1]).length, trimmed(lines[3]).length);
}

void read_fastq(struct reader *reader)
{
    struct text text = scan(reader);
    const struct marks *marks = &reader->marks;
    uint64_t per_record = reader->options->lines ? reader->options->lines : FASTQ_LINES;
    size_t line = 0;
    while (line < marks->records) {
        struct text record = marked_record(text, marks, line);
        if (record.bytes[0] != '@' && trimmed(record).length == 0) {
            line++;
            continue;
        }
        if (marks->records - line < per_record)
            break;
        for (size_t end = line + (size_t)per_record; line < end; line += FASTQ_LINES)
            check_read(reader, text, line);
        record.length = (size_t)(text.bytes + marks->ends[line - 1] - record.bytes);
        add_record(reader, record);
    }
    finish(reader, line, per_record);
}

void read_header_line(struct reader *reader)
{
    struct text line = input_take_line(&reader->input);
    if (reader->header.length == 0)
        buffer_add(&reader->header, line);
    else if (line.length > 0 && !same_text(trimmed(line), trimmed(buffer_text(&reader->header))))
        fail_in(reader->input.name, reader->input.line - 1,
                "the header differs from that of the first file");
}
