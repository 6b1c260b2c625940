/* Orders items by their arrivals, with no comparison: a counting sort deals the arrivals into their
 * cells, each cell is shuffled, and an item that comes up again is passed over.
 *
 * Cost: O(1), and 4 bytes, for an arrival; a bit for an item; and O(1) for each of the at most
 * 70,000 cells from the least key to the greatest.
 */
#include "keys/dealing.h"

/* A slice is some neighbouring pieces. It has counters of its own, so threads deal without locks,
 * and it holds at least this many arrivals, so the counters take little room. */
#define SLICE ((size_t)1 << 18)
#define BINADE ((size_t)1 << WRS_CELL_BITS)

struct deal {
    const struct wrs_piece *pieces;
    size_t slices, cells, filled, drawn;
    uint32_t lowest;        /* the first cell */
    uint32_t *first_piece;  /* of each slice, and the end of the last */
    uint32_t *places;       /* for each slice and cell, a count; then where the next arrival goes */
    uint32_t *starts;       /* of each filled cell among the arrivals, and the end of the last */
    uint32_t *ranks;        /* the same among the items */
    uint32_t *dealt;        /* twice an item's index, plus WRS_REPEATED */
    _Atomic uint32_t *seen; /* a bit for each repeated item that has come up */
    size_t *out;
};

static void count_list(const struct wrs_arrival_list *list, size_t lowest, uint32_t *counts)
{
    const uint32_t *arrivals = list->arrivals;
    WRS_UNROLL(8)
    for (size_t i = 0, n = list->count; i < n; i++)
        counts[(arrivals[i] >> WRS_PLACE_BITS) - lowest]++;
}

static wrs_status count_slice(void *context, size_t start, size_t count)
{
    size_t slice = start / SLICE, end = (start + count) / SLICE;
    const struct deal *deal = context;
    uint32_t *counts = memset(deal->places + slice * deal->cells, 0, deal->cells * sizeof *counts);
    for (size_t p = deal->first_piece[slice]; p < deal->first_piece[end]; p++) {
        count_list(&deal->pieces[p].first, deal->lowest, counts);
        count_list(&deal->pieces[p].later, deal->lowest, counts);
    }
    return WRS_OK;
}

static bool is_empty(const uint32_t *counts, size_t count)
{
    uint32_t any = 0;
    for (size_t i = 0; i < count; i++)
        any |= counts[i];
    return any == 0;
}

/* Also lists the cells that are filled. One outlying weight can leave thousands empty, so those are
 * passed a power of two at a time. */
static void counts_to_places(struct deal *deal)
{
    size_t cells = deal->cells, all = deal->slices * cells, filled = 0;
    uint32_t *places = deal->places, *starts = deal->starts, *ranks = deal->ranks;
    uint32_t *later_counts = memset(ranks, 0, cells * sizeof *ranks), next = 0, later = 0;
    for (size_t p = 0; p < deal->first_piece[deal->slices]; p++)
        count_list(&deal->pieces[p].later, deal->lowest, later_counts);
    for (size_t first = 0; first < cells; first += BINADE) {
        if (deal->slices == 1 && is_empty(places + first, BINADE))
            continue;
        for (size_t cell = first; cell < first + BINADE; cell++) {
            uint32_t start = next, rank = next - later;
            later += later_counts[cell];
            size_t at = cell;
            do {
                uint32_t count = places[at];
                places[at] = next;
                next += count;
            } while ((at += cells) < all);
            starts[filled] = start;
            ranks[filled] = rank;
            filled += next > start;
        }
    }
    starts[filled] = next;
    ranks[filled] = next - later;
    deal->filled = filled;
}

static void deal_list(const struct wrs_arrival_list *list, size_t lowest, uint32_t base,
                      uint32_t *places, uint32_t *dealt)
{
    const uint32_t *arrivals = list->arrivals;
    WRS_UNROLL(4)
    for (size_t i = 0, n = list->count; i < n; i++) {
        uint32_t arrival = arrivals[i];
        size_t place = places[(arrival >> WRS_PLACE_BITS) - lowest]++;
        dealt[place] = base + (arrival & WRS_PLACE_MASK);
        wrs_prefetch_ahead(dealt + place, WRS_CACHE_LINE);
    }
}

static wrs_status deal_slice(void *context, size_t start, size_t count)
{
    size_t slice = start / SLICE, end = (start + count) / SLICE;
    const struct deal *deal = context;
    uint32_t *places = deal->places + slice * deal->cells;
    for (uint32_t p = deal->first_piece[slice]; p < deal->first_piece[end]; p++) {
        deal_list(&deal->pieces[p].first, deal->lowest, p << WRS_PLACE_BITS, places, deal->dealt);
        deal_list(&deal->pieces[p].later, deal->lowest, p << WRS_PLACE_BITS, places, deal->dealt);
    }
    return WRS_OK;
}

/* The first filled cell that starts at this rank or after it. */
static size_t cell_from(const struct deal *deal, size_t rank)
{
    size_t low = 0;
    for (size_t high = deal->filled; low < high;) {
        size_t middle = (low + high) / 2;
        if (deal->ranks[middle] < rank)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool comes_again(_Atomic uint32_t *seen, size_t item)
{
    uint32_t bit = UINT32_C(1) << item % 32;
    return atomic_fetch_or_explicit(seen + item / 32, bit, memory_order_relaxed) & bit;
}

/* What is left of the cell that is being shuffled. */
struct shuffle {
    uint32_t *cell;
    size_t size, left;
};

/* Steps of Fisher and Yates's shuffle. Returns the end of what it wrote. */
WRS_INLINE size_t *take(const struct deal *deal, wrs_rng *rng, struct shuffle from,
                        const uint32_t *random, size_t steps, size_t *out)
{
    /* The picks are scattered, so the cache must be told to fetch the next cell meanwhile. */
    uintptr_t to_next_cell = (uintptr_t)(from.cell + from.size) +
                             (from.size - from.left) * sizeof *from.cell - (uintptr_t)random;
    for (const uint32_t *end = random + steps; random < end; random++) {
        uint64_t product = (uint64_t)*random * from.left;
        size_t place = (size_t)(product >> 32);
        /* The test for 64 random bits holds for 32, once both its sides are moved up. */
        if (WRS_RARELY((uint32_t)product < (uint32_t)from.left) &&
            wrs_biased(product << 32, (uint64_t)from.left << 32))
            place = (size_t)wrs_below_again(rng, from.left);
        wrs_prefetch_ahead(random, to_next_cell);
        size_t picked = from.cell[place];
        from.cell[place] = from.cell[--from.left];
        *out = picked >> 1;
        if (WRS_RARELY(picked & WRS_REPEATED))
            out += !comes_again(deal->seen, picked >> 1);
        else
            out++;
    }
    return out;
}

/* A cell belongs to the chunk of the sample in which it starts. */
static wrs_status shuffle_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct deal *deal = context;
    size_t first = cell_from(deal, start), last = cell_from(deal, start + count);
    size_t *out = deal->out + wrs_min(deal->ranks[first], deal->drawn);
    const size_t *end = deal->out + wrs_min(deal->ranks[last], deal->drawn);
    const uint32_t *next = deal->starts + first;
    struct shuffle from = {NULL, 0, 0};
    union wrs_tile random;
    while (out < end) {
        size_t ready = wrs_min((size_t)(end - out), (size_t)2 * WRS_TILE);
        wrs_half_words(rng, &random, ready);
        for (size_t used = 0, steps; used < ready; used += steps, from.left -= steps) {
            if (from.left == 0) {
                from =
                    (struct shuffle){deal->dealt + next[0], next[1] - next[0], next[1] - next[0]};
                next++;
            }
            steps = wrs_min(from.left, ready - used);
            out = take(deal, rng, from, random.halves + used, steps, out);
        }
    }
    return WRS_OK;
}

static void cut_slices(struct deal *deal, size_t piece_count)
{
    deal->first_piece[0] = 0;
    for (size_t p = 0, held = 0; p < piece_count; p++) {
        held += deal->pieces[p].first.count;
        if (held >= SLICE || p + 1 == piece_count) {
            deal->first_piece[++deal->slices] = (uint32_t)p + 1;
            held = 0;
        }
    }
}

static wrs_status each_slice(struct wrs_job *job, struct deal *deal, wrs_task *task)
{
    return wrs_run_pass(job, (struct wrs_pass){task, deal, deal->slices * SLICE, SLICE, true});
}

wrs_status wrs_deal_and_shuffle(const struct wrs_arrivals *arrivals, size_t *drawn)
{
    const struct wrs_request *request = arrivals->request;
    struct wrs_range range = arrivals->range;
    size_t items = arrivals->items;
    *drawn = wrs_min(items, request->k);
    if (items == 0)
        return WRS_OK;
    struct deal deal = {.pieces = arrivals->pieces,
                        .lowest = (uint32_t)(range.low >> WRS_PLACE_BITS),
                        .drawn = *drawn,
                        .out = request->out};
    deal.cells = ((size_t)(range.high >> WRS_PLACE_BITS) - deal.lowest) / BINADE * BINADE + BINADE;
    size_t most_slices = items / SLICE + 1, seen_words = wrs_divide_up(request->weights.n, 32);
    size_t room = seen_words + (most_slices + 2) * (deal.cells + 1) + 1 + items + arrivals->later;
    uint32_t *block =
        room <= arrivals->spare_room ? arrivals->spare : wrs_alloc(room, sizeof *block);
    if (!block)
        return WRS_ENOMEM;
    deal.seen = memset(block, 0, seen_words * sizeof *block);
    deal.first_piece = block + seen_words;
    deal.places = deal.first_piece + most_slices + 1;
    deal.starts = deal.places + most_slices * deal.cells;
    deal.ranks = deal.starts + deal.cells + 1;
    deal.dealt = deal.ranks + deal.cells + 1;

    cut_slices(&deal, arrivals->piece_count);
    wrs_status status = each_slice(request->job, &deal, count_slice);
    if (status == WRS_OK) {
        counts_to_places(&deal);
        status = each_slice(request->job, &deal, deal_slice);
    }
    if (status == WRS_OK)
        status = wrs_run_random(
            request->job, request->rng,
            (struct wrs_random_pass){shuffle_chunk, &deal, deal.drawn, WRS_CHUNK, true});
    if (block != arrivals->spare)
        free(block);
    return status;
}
