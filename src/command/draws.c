#include "command/draws.h"

#include <math.h>
#include <stdlib.h>

/* With --keep-order, a row's draws are counted, and written at the end. */
struct tally {
    uint64_t times;
    double chance;
};

struct drawing {
    struct output *output;
    struct tally *tallies; /* for each row; or NULL */
    wrs_rng *rng;
    double *unseen;
};

static void draw(struct drawing *drawing, size_t row, double chance)
{
    if (drawing->tallies)
        drawing->tallies[row] = (struct tally){drawing->tallies[row].times + 1, chance};
    else
        output_kept(drawing->output, row, chance);
}

/* Draws with replacement meet new rows in the order of a sample without. So each draw either
 * repeats a row that was seen, by its weight, or takes the next new one, by the weight of all that
 * are unseen. The heap has the unseen weight first, and then the rows that were seen. */
static void draw_with_replacement(struct drawing *drawing, const double *weights,
                                  const size_t *order, size_t count, struct dropped dropped,
                                  uint64_t draws)
{
    double *unseen = drawing->unseen, scale = 1;
    for (unseen[count] = dropped.weight;; unseen[count] = dropped.shrunk_weight, scale = SHRINK) {
        for (size_t j = count; j-- > 0;)
            unseen[j] = unseen[j + 1] + scale * (weights ? weights[order[j]] : 1);
        if (!isinf(unseen[0]))
            break;
    }
    wrs_sumheap *heap;
    require_ok(wrs_sumheap_new(&heap, unseen, 1));
    require_ok(wrs_sumheap_resize(heap, count + 1));
    for (size_t seen = 0; draws > 0; draws--) {
        size_t place = wrs_sumheap_draw(drawing->rng, heap);
        if (place == 0) {
            place = ++seen;
            require_ok(
                wrs_sumheap_set(heap, place, scale * (weights ? weights[order[place - 1]] : 1)));
            require_ok(wrs_sumheap_set(heap, 0, seen < count ? unseen[seen] : 0));
        }
        draw(drawing, order[place - 1], 1);
    }
    wrs_sumheap_free(heap);
}

void write_sample(struct keeper *keeper, struct output *output)
{
    const struct options *options = keeper->reader->options;
    const struct rows *rows = &keeper->reader->rows;
    draw_sample(keeper);
    struct drawing drawing = {output, NULL, NULL, NULL};
    if (options->keep_order)
        drawing.tallies = memset(resized(NULL, rows->count, sizeof *drawing.tallies), 0,
                                 rows->count * sizeof *drawing.tallies);
    if (options->replace) {
        require_ok(wrs_rng_new(&drawing.rng, options->seed));
        drawing.unseen = resized(NULL, rows->count + 1, sizeof *drawing.unseen);
    }
    for (size_t g = 0, first = 0; g < keeper->groups; first += keeper->k[g++]) {
        const size_t *order = keeper->out + first;
        size_t count = 0;
        while (count < keeper->k[g] && order[count] != WRS_NONE)
            count++;
        for (size_t j = 0; !options->replace && j < count; j++)
            draw(&drawing, order[j], keeper->probs ? keeper->probs[first + j] : 1);
        if (options->replace && count > 0)
            draw_with_replacement(&drawing, rows->weights, order, count, keeper->dropped[g],
                                  options->count < UINT64_MAX
                                      ? options->count
                                      : keeper->k[g] + keeper->dropped[g].count);
    }
    for (size_t row = 0; drawing.tallies && row < rows->count; row++)
        for (uint64_t times = drawing.tallies[row].times; times > 0; times--)
            output_kept(output, row, drawing.tallies[row].chance);
    free(drawing.tallies);
    free(drawing.unseen);
    wrs_rng_free(drawing.rng);
}

/* A row is lucky if a hash of its id and the seed, as a fraction, is below the chance. wrs(1)
 * promises that this stays as it is. */
void write_fraction(struct reader *reader, struct output *output)
{
    struct rows *rows = &reader->rows;
    double chance = reader->options->fraction;
    uint64_t first_key = wrs_mix(reader->options->seed + WRS_GOLDEN),
             second_key = wrs_mix(first_key + WRS_GOLDEN);
    uint64_t bound = chance < 1 ? (uint64_t)(chance * 0x1p64) : 0;
    for (size_t i = 0; i < rows->count; i++)
        if (wrs_mix(wrs_mix(rows->ids[i] * WRS_GOLDEN + first_key) ^ second_key) < bound ||
            chance == 1) {
            struct record record = rows->records[i];
            output_record(output,
                          (struct text){reader->input.text.bytes + record.start, record.length},
                          record.fields_short, chance);
        }
    rows->count = 0;
    output_flush(output);
}
