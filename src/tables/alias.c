/* The alias method (Walker 1977; Vose 1991): n equally likely cells, each shared by its own item
 * and one alias. Items lighter than a cell are topped up by heavier ones, in one sweep with a
 * cursor for each kind. Masses are integers, so the sweep itself rounds nothing.
 *
 * Cost: O(n) to build; one word and one cell for a draw; 8 bytes for an item.
 */
#include "tables/alias.h"

#include "math/fpmode.h"
#include "random/rng.h"

/* The masses add up to at most 2^62, which leaves room for rounding in a signed word. */
#define MASS_BITS 62

/* Walks over the set bits of `set`, or the clear ones if `flip` is all ones. */
struct cursor {
    uint64_t flip, bits;
    size_t word, item;
};

struct builder {
    const struct wrs_weights *weights;
    uint64_t *cells; /* masses at first */
    uint64_t *is_heavy;
    size_t n;
    int alias_bits;
    uint64_t full; /* the mass of a cell */
    int shift;
    double factor; /* from scaled weight to mass */
    struct cursor light, heavy;
    size_t donor;
    uint64_t left; /* of the donor's mass */
};

/* Rounding up or down by turns keeps the errors of equal weights from adding up. */
static double dither(size_t i)
{
    return wrs_double(WRS_ONE_BITS | i * WRS_GOLDEN >> 12) - 1;
}

/* Takes scaled weights for one word of is_heavy. */
WRS_INLINE void weigh_word(const struct builder *b, const double *weights, size_t start,
                           size_t count)
{
    uint64_t heavy = 0;
    for (size_t i = count; i-- > 0;) {
        uint64_t mass = (uint64_t)(int64_t)(weights[i] * b->factor + dither(start + i));
        b->cells[start + i] = mass;
        heavy = 2 * heavy + (mass >= b->full);
    }
    b->is_heavy[start / 64] = heavy;
}

static wrs_status weigh(void *context, size_t start, size_t count)
{
    const struct builder b = *(struct builder *)context;
    union wrs_tile tile;
    for (size_t step; count > 0; start += step, count -= step) {
        step = wrs_min(count, 64);
        weigh_word(&b, wrs_weights_scaled(b.weights, b.shift, start, step, &tile), start, step);
    }
    return WRS_OK;
}

/* The item is n or more once there is none left. */
WRS_INLINE void advance(const struct builder *b, struct cursor *cursor)
{
    while (WRS_RARELY(cursor->bits == 0)) {
        if (++cursor->word * 64 >= b->n) {
            cursor->item = b->n;
            return;
        }
        cursor->bits = b->is_heavy[cursor->word] ^ cursor->flip;
    }
    cursor->item = cursor->word * 64 + (size_t)__builtin_ctzll(cursor->bits);
    cursor->bits &= cursor->bits - 1;
}

WRS_INLINE void close_cell(const struct builder *b, size_t item, uint64_t mass, size_t alias)
{
    b->cells[item] = mass << (64 - MASS_BITS) << b->alias_bits | alias;
}

/* Each step closes one cell. Rounding leaves the last donor a little short or over; it serves
 * any light items that remain, and keeps the whole of its own cell. */
static wrs_status sweep(void *context, size_t start, size_t steps)
{
    (void)start;
    struct builder b = *(struct builder *)context;
    for (; steps > 0; steps--) {
        bool spent = b.left < b.full || b.light.item >= b.n;
        if (spent && b.heavy.item < b.n) {
            close_cell(&b, b.donor, b.left, b.left < b.full ? b.heavy.item : b.donor);
            b.left = b.cells[b.heavy.item] - (b.left < b.full ? b.full - b.left : 0);
            b.donor = b.heavy.item;
            advance(&b, &b.heavy);
        } else {
            uint64_t mass = b.cells[b.light.item];
            close_cell(&b, b.light.item, mass, b.donor);
            b.left -= b.full - mass;
            advance(&b, &b.light);
        }
    }
    *(struct builder *)context = b;
    return WRS_OK;
}

static wrs_status pair_up(struct wrs_job *job, struct builder *b)
{
    /* If rounding left every item light, they are all nearly full, and any can be the donor. */
    uint64_t any = 0;
    for (size_t word = 0; !any && word * 64 < b->n; word++)
        any = b->is_heavy[word];
    b->is_heavy[0] |= !any;

    b->light = (struct cursor){.flip = UINT64_MAX, .bits = ~b->is_heavy[0]};
    b->heavy = (struct cursor){.bits = b->is_heavy[0]};
    advance(b, &b->light);
    advance(b, &b->heavy);
    b->donor = b->heavy.item;
    b->left = b->cells[b->donor];
    advance(b, &b->heavy);
    wrs_status status = wrs_run(job, sweep, b, b->n - 1);
    close_cell(b, b->donor, 0, b->donor);
    return status;
}

static struct builder begin(wrs_alias *table, size_t n, struct wrs_total total, uint64_t *is_heavy)
{
    int alias_bits = wrs_bit_length(n - 1);
    uint64_t full = UINT64_C(1) << (MASS_BITS - alias_bits);
    table->n = n;
    table->alias_mask = (UINT64_C(1) << alias_bits) - 1;
    return (struct builder){.cells = table->cells,
                            .is_heavy = is_heavy,
                            .n = n,
                            .alias_bits = alias_bits,
                            .full = full,
                            .shift = total.shift,
                            .factor = (double)full * (double)n / total.scaled};
}

const wrs_alias *wrs_alias_of_sums(const struct wrs_big_sum *sums, size_t n,
                                   struct wrs_big_sum total, union wrs_small_alias *room)
{
    uint64_t is_heavy[WRS_SMALL_ALIAS / 64] = {0};
    int shift = -wrs_big_exponent(total);
    struct builder b =
        begin(&room->table, n, (struct wrs_total){wrs_big_scaled(total, shift), shift}, is_heavy);
    for (size_t start = 0, step; start < n; start += step) {
        double scaled[64];
        step = wrs_min(n - start, 64);
        if (!wrs_overflowed(total))
            wrs_kernels()->scale(&sums[start].stored, step, shift, scaled);
        else
            for (size_t i = 0; i < step; i++)
                scaled[i] = wrs_big_scaled(sums[start + i], shift);
        weigh_word(&b, scaled, start, step);
    }
    pair_up(NULL, &b); /* with no callback, it cannot fail */
    return &room->table;
}

wrs_status wrs_alias_build(struct wrs_job *job, const struct wrs_block_tree *blocks,
                           wrs_alias **alias)
{
    size_t n = blocks->weights.n;
    wrs_scratch scratch;
    uint64_t *is_heavy = wrs_scratch_open_zeros(&scratch, wrs_divide_up(n, 64));
    wrs_alias *table = wrs_alloc(n + sizeof *table / sizeof(uint64_t), sizeof(uint64_t));
    wrs_status status = WRS_ENOMEM;
    if (table && is_heavy) {
        struct builder b = begin(table, n, wrs_block_tree_total(blocks), is_heavy);
        b.weights = &blocks->weights;
        status = wrs_run_parallel(job, weigh, &b, n);
        if (status == WRS_OK)
            status = pair_up(job, &b);
    }
    wrs_scratch_close(&scratch);
    if (status == WRS_OK)
        *alias = table;
    else
        free(table);
    return status;
}

wrs_status wrs_alias_new(wrs_alias **alias, const double *weights, size_t n)
{
    if (alias)
        *alias = NULL;
    if (!alias || (!weights && n))
        return WRS_EINVAL;
    WRS_IEEE_MODE;
    struct wrs_block_tree blocks;
    wrs_status status =
        wrs_block_tree_open(NULL, &(struct wrs_weights){.data = weights, .n = n}, &blocks);
    if (status == WRS_OK)
        status = wrs_alias_build(NULL, &blocks, alias);
    wrs_block_tree_close(&blocks);
    return status;
}

void wrs_alias_free(wrs_alias *alias)
{
    free(alias);
}

size_t wrs_alias_size(const wrs_alias *alias)
{
    return alias ? alias->n : 0;
}

/* The word times n: its whole part is the cell, and its fraction the place within. */
WRS_INLINE size_t look_up(const uint64_t *cells, size_t n, uint64_t alias_mask, uint64_t word)
{
    uint64_t place, own = wrs_multiply(word, n, &place), cell = cells[own];
    return (size_t)wrs_either((place | alias_mask) < cell, own, cell & alias_mask);
}

size_t wrs_alias_draw(wrs_rng *rng, const wrs_alias *alias)
{
    if (!rng || !alias)
        return WRS_NONE;
    uint64_t word = wrs_word(rng);
    return look_up(alias->cells, alias->n, alias->alias_mask, word);
}

wrs_status wrs_alias_fill(wrs_rng *rng, const wrs_alias *alias, size_t k, size_t *out)
{
    if (!rng || !alias || (!out && k))
        return WRS_EINVAL;
    size_t n = alias->n;
    uint64_t alias_mask = alias->alias_mask, words[WRS_TILE];
    for (size_t step; k > 0; out += step, k -= step) {
        step = wrs_min(k, WRS_TILE);
        wrs_words(rng, words, step);
        WRS_UNROLL(4)
        for (size_t i = 0; i < step; i++)
            out[i] = look_up(alias->cells, n, alias_mask, words[i]);
    }
    return WRS_OK;
}
