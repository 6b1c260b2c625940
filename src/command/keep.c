/* A sample of samples is the sample. So the kept rows and a batch of new ones go to
 * wrs_sample_keyed together, and k + 1 of each group stay: the last sets the others' chances. A
 * batch is at least twice what is kept, which makes the time linear; only rows that stay are
 * copied. */
#include "command/keep.h"

#include <stdlib.h>

#ifndef BATCH_BYTES
#define BATCH_BYTES ((size_t)3 << 20)
#endif
#define BATCH_ROWS 65536

bool batch_is_full(const struct reader *reader)
{
    const struct rows *rows = &reader->rows;
    size_t size = rows->kept + reader->labels.count;
    return rows->count - rows->kept >= wrs_max(BATCH_ROWS, 2 * size) ||
           reader->input.next >= wrs_max(BATCH_BYTES, 2 * rows->kept_bytes + 64 * size);
}

/* Gives each group as many places as it has rows, up to `most`. */
static void count_places(struct keeper *keeper, uint64_t most)
{
    const struct rows *rows = &keeper->reader->rows;
    size_t groups = rows->labels ? keeper->reader->labels.count : 1;
    if (keeper->reader->options->replace) {
        keeper->dropped = resized(keeper->dropped, groups, sizeof *keeper->dropped);
        memset(keeper->dropped + keeper->groups, 0,
               (groups - keeper->groups) * sizeof *keeper->dropped);
    }
    size_t *k = keeper->k = resized(keeper->k, keeper->groups = groups, sizeof *k);
    memset(k, 0, groups * sizeof *k);
    if (!rows->labels)
        k[0] = rows->count;
    for (size_t i = 0; rows->labels && i < rows->count; i++)
        k[rows->labels[i]]++;
    keeper->places = 0;
    for (size_t g = 0; g < groups; g++)
        keeper->places += k[g] = k[g] < most ? k[g] : (size_t)most;
    keeper->out = resized(keeper->out, keeper->places, sizeof *keeper->out);
}

static void sample(struct keeper *keeper, unsigned flags)
{
    const struct rows *rows = &keeper->reader->rows;
    wrs_options options = WRS_OPTIONS_INIT;
    options.flags = WRS_AT_MOST | flags;
    require_ok(wrs_sample_keyed(keeper->reader->options->seed, rows->weights, rows->ids,
                                rows->labels, rows->count, keeper->k, keeper->groups, keeper->out,
                                keeper->probs, &options));
}

/* A bit for each row that stays. */
static uint64_t *choose_rows(struct keeper *keeper)
{
    const struct options *options = keeper->reader->options;
    size_t count = keeper->reader->rows.count, words = count / 64 + 1;
    uint64_t *stays = resized(NULL, words, sizeof *stays);
    count_places(keeper, options->count + (options->probs && options->count < UINT64_MAX));
    bool all_stay = keeper->places == count && !has_column(options, ID);
    memset(stays, all_stay ? 0xff : 0, words * sizeof *stays);
    stays[count / 64] &= (UINT64_C(1) << count % 64) - 1;
    if (!all_stay)
        sample(keeper, WRS_ANY_ORDER);
    for (size_t j = 0; !all_stay && j < keeper->places; j++)
        if (keeper->out[j] != WRS_NONE)
            stays[keeper->out[j] / 64] |= UINT64_C(1) << keeper->out[j] % 64;
    return stays;
}

static void drop_rows(struct keeper *keeper, const uint64_t *stays)
{
    struct rows *rows = &keeper->reader->rows;
    for (size_t i = 0, end = keeper->dropped ? rows->count : rows->kept; i < end; i++) {
        if (stays[i / 64] >> i % 64 & 1)
            continue;
        if (i < rows->kept)
            free(rows->records[i].copy);
        if (keeper->dropped) {
            struct dropped *dropped = keeper->dropped + (rows->labels ? rows->labels[i] : 0);
            double weight = rows->weights ? rows->weights[i] : 1;
            *dropped = (struct dropped){dropped->count + 1, dropped->weight + weight,
                                        dropped->shrunk_weight + weight * SHRINK};
        }
    }
}

void keep_batch(struct keeper *keeper)
{
    struct rows *rows = &keeper->reader->rows;
    uint64_t *stays = choose_rows(keeper);
    drop_rows(keeper, stays);
    size_t kept = rows->kept_bytes = 0;
    for (size_t word = 0; word <= rows->count / 64; word++)
        for (uint64_t bits = stays[word]; bits; bits &= bits - 1, kept++) {
            size_t i = 64 * word + (size_t)__builtin_ctzll(bits);
            struct record record = rows->records[i];
            if (i >= rows->kept)
                record.copy =
                    memcpy(resized(NULL, record.length, 1),
                           keeper->reader->input.text.bytes + record.start, record.length);
            rows->kept_bytes += record.length;
            rows->records[kept] = record;
            rows->ids[kept] = rows->ids[i];
            if (rows->weights)
                rows->weights[kept] = rows->weights[i];
            if (rows->labels)
                rows->labels[kept] = rows->labels[i];
        }
    rows->count = rows->kept = kept;
    free(stays);
}

void draw_sample(struct keeper *keeper)
{
    count_places(keeper, keeper->reader->options->count);
    if (keeper->reader->options->probs)
        keeper->probs = resized(NULL, keeper->places, sizeof *keeper->probs);
    sample(keeper, 0);
}

void keeper_free(struct keeper *keeper)
{
    free(keeper->k);
    free(keeper->dropped);
    free(keeper->out);
    free(keeper->probs);
}
