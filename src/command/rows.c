#include "command/rows.h"

#include "command/message.h"

#include <stdlib.h>

void rows_reserve(struct rows *rows, const struct options *options, size_t more)
{
    if (rows->count + more < rows->capacity)
        return;
    size_t capacity = rows->capacity = rows->count + rows->count / 2 + more + 1;
    rows->records = resized(rows->records, capacity, sizeof *rows->records);
    rows->ids = resized(rows->ids, capacity, sizeof *rows->ids);
    if (has_column(options, WEIGHT))
        rows->weights = resized(rows->weights, capacity, sizeof *rows->weights);
    if (has_column(options, FIRST_LABEL))
        rows->labels = resized(rows->labels, capacity, sizeof *rows->labels);
}

void rows_free(struct rows *rows)
{
    for (size_t i = 0; i < rows->kept; i++)
        free(rows->records[i].copy);
    free(rows->records);
    free(rows->ids);
    free(rows->weights);
    free(rows->labels);
}
