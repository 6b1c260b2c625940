/* A hash table with linear probing. Its hash has a fresh secret in each run, so no file can be made
 * to collide in it; the numbers do not depend on the hash. */
#include "command/labels.h"

#include <stdlib.h>

/* A label of up to 8 bytes stands in its cell; a longer one, at `place` in the texts. */
struct label_cell {
    uint64_t hash, place;
    size_t length, number; /* the number is from 1, and 0 in a free cell */
};

/* Up to 8 bytes as a word, which differs for any two texts of one length. */
static uint64_t word_of(const char *bytes, size_t length)
{
    uint32_t first, last;
    if (length < 4)
        return length == 0
                   ? 0
                   : (uint64_t)(uint8_t)bytes[0] << 16 | (uint64_t)(uint8_t)bytes[length / 2] << 8 |
                         (uint8_t)bytes[length - 1];
    memcpy(&first, bytes, 4);
    memcpy(&last, bytes + length - 4, 4);
    return (uint64_t)first << 32 | last;
}

static uint64_t hash_of(const struct labels *labels, struct text label)
{
    uint64_t hash = labels->secret[0] * (label.length + 1);
    for (; label.length > 8; label = text_after(label, 8))
        hash = wrs_mix(hash ^ word_of(label.bytes, 8)) + wrs_mix(hash + labels->secret[1]);
    return wrs_mix(hash ^ word_of(label.bytes, label.length));
}

static WRS_NOINLINE void grow(struct labels *labels)
{
    if (labels->cell_count == 0) {
        wrs_rng *rng;
        require_ok(wrs_rng_new_entropy(&rng));
        labels->secret[0] = wrs_rng_u64(rng) | 1, labels->secret[1] = wrs_rng_u64(rng);
        wrs_rng_free(rng);
    }
    /* While it fits the cache, a sparse table spares the branches of probing. */
    size_t count = wrs_max(2 * labels->cell_count, 8192);
    struct label_cell *cells = resized(NULL, count, sizeof *cells);
    memset(cells, 0, count * sizeof *cells);
    for (size_t i = 0; i < labels->cell_count; i++) {
        size_t at = (size_t)labels->cells[i].hash;
        while (labels->cells[i].number && cells[at & (count - 1)].number)
            at++;
        if (labels->cells[i].number)
            cells[at & (count - 1)] = labels->cells[i];
    }
    free(labels->cells);
    labels->cells = cells, labels->cell_count = count;
}

size_t label_number(struct labels *labels, struct text label)
{
    if (WRS_RARELY(2 * labels->count >= labels->cell_count))
        grow(labels);
    bool is_short = label.length <= 8;
    uint64_t hash = hash_of(labels, label),
             place = is_short ? word_of(label.bytes, label.length) : labels->texts.length;
    for (size_t at = (size_t)hash;; at++) {
        struct label_cell *cell = labels->cells + (at & (labels->cell_count - 1));
        if (cell->number == 0) {
            *cell = (struct label_cell){hash, place, label.length, ++labels->count};
            if (!is_short)
                buffer_add(&labels->texts, label);
        }
        if (cell->hash == hash && cell->length == label.length &&
            (is_short ? cell->place == place
                      : memcmp(labels->texts.bytes + cell->place, label.bytes, label.length) == 0))
            return cell->number - 1;
    }
}

void labels_free(struct labels *labels)
{
    free(labels->cells);
    free(labels->texts.bytes);
}
