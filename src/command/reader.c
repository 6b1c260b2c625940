#include "command/reader.h"

#include "command/number.h"
#include "simd/cpu.h"

#include <stdlib.h>

struct reader reader_for(const struct options *options)
{
    struct reader reader = {options, &scanner_generic, options->format,
                            .decimal = options->decimal};
#ifdef WRS_X86_KERNELS
    if (strcmp(wrs_isa(), "generic") != 0 && wrs_cpu().pclmul)
        reader.scanner = &scanner_avx2;
#endif
    reader.columns = resized(NULL, options->column_count, sizeof *reader.columns);
    memset(reader.columns, 0, options->column_count * sizeof *reader.columns);
    rows_reserve(&reader.rows, options, 0);
    return reader;
}

void reader_free(struct reader *reader)
{
    for (size_t c = 0; c < reader->options->column_count; c++)
        free(reader->columns[c].room.bytes);
    void *blocks[] = {reader->input.text.bytes, reader->input.units.bytes, reader->marks.ends,
                      reader->marks.cuts,       reader->marks.cut_ends,    reader->header.bytes,
                      reader->names.bytes,      reader->columns,           reader->room.bytes,
                      reader->converted.bytes};
    for (size_t j = 0; j < sizeof blocks / sizeof *blocks; j++)
        free(blocks[j]);
    labels_free(&reader->labels);
    rows_free(&reader->rows);
}

struct text reader_start_scan(struct reader *reader)
{
    struct text text = input_rest(&reader->input);
    struct marks *marks = &reader->marks;
    if (text.length + 128 > reader->mark_capacity) {
        size_t capacity = reader->mark_capacity = text.length + text.length / 8 + 128;
        marks->ends = resized(marks->ends, capacity, sizeof *marks->ends);
        marks->cuts = resized(marks->cuts, capacity, sizeof *marks->cuts);
        marks->cut_ends = resized(marks->cut_ends, capacity, sizeof *marks->cut_ends);
    }
    marks->newlines = marks->records = marks->cut_count = 0;
    return text;
}

void reader_finish_scan(struct reader *reader)
{
    const struct marks *marks = &reader->marks;
    if (marks->records == 0)
        return;
    reader->input.next += marks->ends[marks->records - 1];
    reader->input.line += marks->newlines;
}

void list_name(struct buffer *list, struct text name)
{
    if (list->length > 1000)
        return;
    buffer_add(list, text_of(list->length > 0 ? ", '" : "'"));
    buffer_add(list, (struct text){name.bytes, wrs_min(name.length, 60)});
    buffer_add(list, text_of(list->length > 1000 ? "', ..." : "'"));
}

/* Returns only if the record is to be skipped. */
static void note_missing(const struct reader *reader, struct text record, size_t column)
{
    struct text name = reader->options->columns[column], value = reader->columns[column].value;
    const char *what = column == WEIGHT ? "weight" : "id",
               *cure = "--missing=skip leaves such records out";
    if (reader->options->skip_missing)
        return;
    if (value.bytes)
        FAIL_AT(&reader->input, record.bytes, "the %s is missing: column '%.*s' holds '%.*s'; %s",
                what, SHOWN(name), SHOWN(value), cure);
    if (reader->format == JSONL)
        FAIL_AT(&reader->input, record.bytes,
                "the %s is missing: there is no key '%.*s' (the first record has %.*s); %s", what,
                SHOWN(name), (int)reader->names.length, buffer_text(&reader->names).bytes, cure);
    FAIL_AT(&reader->input, record.bytes,
            "the %s is missing: the row is too short to have column '%.*s'; %s", what, SHOWN(name),
            cure);
}

/* Returns false if there is none. */
static bool read_weight(struct reader *reader, struct text record, double *weight)
{
    static const char *const causes[] = {
        [NEGATIVE] = "is negative",
        [TOO_LARGE] = "is too large: a double holds up to 1.8e308",
        [TOO_SMALL] = "is too small: it would round to 0",
        [AMBIGUOUS] =
            "is ambiguous, since nothing shows the decimal sign; give --decimal=. or --decimal=,",
        [OTHER_SIGN] = "does not fit the decimal sign of the other numbers, or of --decimal",
        [NOT_A_NUMBER] = "is not a number"};
    struct text value = reader->columns[WEIGHT].value;
    if (!value.bytes)
        return false;
    struct number number = read_number(value, reader->decimal);
    if (WRS_RARELY(!reader->decimal)) {
        /* 1.234 is what it seems, unless semicolons suggest a country where it is not. */
        if (number.kind == AMBIGUOUS && reader->dialect.delimiter != ';' &&
            memchr(value.bytes, '.', value.length))
            number.kind = WEIGHT_VALUE, number.shows = '.';
        reader->decimal = number.shows;
    }
    if (WRS_RARELY(reader->point_in_doubt) && number.kind == WEIGHT_VALUE && number.value > 0) {
        reader->point_in_doubt = !read_number(value, 0).shows;
        if (!memchr(value.bytes, '.', value.length))
            FAIL_AT(&reader->input, record.bytes,
                    "the weight '%.*s' makes those above it ambiguous, since their points may mark "
                    "thousands; give --decimal=. or --decimal=,",
                    SHOWN(value));
    }
    if (WRS_RARELY(number.kind != WEIGHT_VALUE) && number.kind != MISSING_VALUE)
        FAIL_AT(&reader->input, record.bytes, "the weight '%.*s' in column '%.*s' %s", SHOWN(value),
                SHOWN(reader->options->columns[WEIGHT]), causes[number.kind]);
    *weight = number.value;
    return number.kind == WEIGHT_VALUE;
}

/* Files may differ in their encodings. */
static struct text label_part(struct reader *reader, size_t column)
{
    struct text value = reader->columns[column].value;
    return reader->options->file_count > 1 ? as_utf8(value, &reader->converted) : value;
}

static struct text label_of(struct reader *reader)
{
    if (reader->options->column_count == FIRST_LABEL + 1)
        return label_part(reader, FIRST_LABEL);
    reader->room.length = 0;
    for (size_t c = FIRST_LABEL; c < reader->options->column_count; c++) {
        struct text part = label_part(reader, c);
        uint32_t length = (uint32_t)part.length;
        buffer_add(&reader->room, (struct text){(char *)&length, sizeof length});
        buffer_add(&reader->room, part);
    }
    return buffer_text(&reader->room);
}

void add_record_with_values(struct reader *reader, struct text record, int32_t fields_short)
{
    struct rows *rows = &reader->rows;
    size_t row = rows->count;
    struct text id = reader->columns[ID].value;
    add_record(reader, record);
    rows->records[row].fields_short = fields_short;
    bool has_weight = !rows->weights || read_weight(reader, record, rows->weights + row);
    if (WRS_RARELY(!has_weight || (id.length == 0 && has_column(reader->options, ID)))) {
        note_missing(reader, record, has_weight ? ID : WEIGHT);
        rows->count = row;
        return;
    }
    if (id.length > 0) {
        id = as_utf8(id, &reader->room);
        rows->ids[row] = wrs_id(id.bytes, id.length);
    }
    if (rows->labels)
        rows->labels[row] = label_number(&reader->labels, label_of(reader));
}
