/* Finds the cell of each item's key, and how often the item arrives in it. The kernel does that
 * from 32 random bits, for all but the few that it finds doubtful. Those get the rest of their
 * bits, and an exact key.
 *
 * Cost: O(1), and 4 bytes, for an arrival. With a threshold, the pilot decides how many there are.
 * It expects to see 8 or more of them, so the chance of several times too many is negligible.
 */
#include "keys/arrivals.h"

#include "keys/screening.h"

/* A piece starts with room for its share of 1.5 k, and for a later arrival of one item in 32. */
#define LATER_SHARE 32
#define LEAST_ROOM 64
/* Dealing takes 3 counters for a cell. These serve for keys that span 85 powers of two. */
#define USUAL_COUNTERS 8192

static bool make_room(struct wrs_arrival_list *list, size_t more)
{
    if (list->count + more <= list->room)
        return true;
    size_t room = 2 * list->room + more;
    uint32_t *grown = wrs_realloc(list->outgrown ? list->arrivals : NULL, room, sizeof *grown);
    if (!grown)
        return false;
    if (!list->outgrown)
        memcpy(grown, list->arrivals, list->count * sizeof *grown);
    *list = (struct wrs_arrival_list){grown, list->count, room, true};
    return true;
}

/* What the kernel makes of a tile. */
struct rough {
    union wrs_tile random;
    uint32_t arrivals[WRS_TILE];
    uint16_t doubtful[WRS_TILE + WRS_STRIP];
    size_t doubts;
};

static bool settle_doubts(wrs_rng *rng, const struct wrs_entrants *items, struct rough *rough,
                          uint32_t limit, struct wrs_arrival_list *later)
{
    union wrs_tile tile;
    wrs_words(rng, tile.words, rough->doubts);
    for (size_t j = 0; j < rough->doubts; j++) {
        size_t i = rough->doubtful[j];
        uint64_t word = (uint64_t)rough->random.halves[i] << 32 | tile.words[j] >> 32;
        tile.words[j] = items->offsets ? wrs_after_byte(items->first_bytes[i], word) : word;
    }
    double *variates = rough->random.reals;
    wrs_kernels()->exponentials(tile.words, rough->doubts, variates);
    for (size_t j = 0; j < rough->doubts; j++) {
        size_t i = rough->doubtful[j];
        double weight = items->weights[i];
        uint64_t key = wrs_is_positive(weight) ? wrs_key(variates[j], weight) : WRS_KEY_NEVER;
        unsigned again = wrs_arrivals_in_cell(variates[j], key) - 1;
        uint32_t arrival = wrs_start_of_cell(key) | (rough->arrivals[i] & WRS_PLACE_MASK) | !!again;
        rough->arrivals[i] = arrival;
        again = arrival < limit ? again : 0;
        if (!make_room(later, again + 1))
            return false;
        /* The first is written in any case, since a branch on it could not be predicted. */
        later->arrivals[later->count] = arrival;
        for (size_t m = 1; WRS_RARELY(m < again); m++)
            later->arrivals[later->count + m] = arrival;
        later->count += again;
    }
    return true;
}

static wrs_status enter(void *context, wrs_rng *rng, size_t first, const struct wrs_entrants *items)
{
    const struct wrs_arrivals *all = context;
    const struct wrs_kernels *kernels = wrs_kernels();
    struct wrs_piece *piece = all->pieces + first / WRS_PIECE;
    struct rough rough;
    size_t count = items->count;
    wrs_half_words(rng, &rough.random, count);
    if (!kernels->cells(items, rough.random.halves, rough.arrivals, rough.doubtful, &rough.doubts))
        return WRS_EWEIGHT;
    uint32_t limit = all->limit;
    if (!settle_doubts(rng, items, &rough, limit, &piece->later))
        return WRS_ENOMEM;
    struct wrs_range range = kernels->range_of_halves(rough.arrivals, count);
    if (range.high >= limit) {
        count = 0;
        WRS_UNROLL(4)
        for (size_t i = 0; i < items->count; i++) {
            uint32_t arrival = rough.arrivals[count] = rough.arrivals[i];
            count += arrival < limit;
        }
        range = kernels->range_of_halves(rough.arrivals, count);
    }
    if (!make_room(&piece->first, count))
        return WRS_ENOMEM;
    memcpy(piece->first.arrivals + piece->first.count, rough.arrivals, count * sizeof(uint32_t));
    piece->first.count += count;
    piece->range = wrs_range_join(piece->range, range);
    return WRS_OK;
}

static wrs_status enter_chunk(void *context, wrs_rng *rng, size_t start, size_t count)
{
    const struct wrs_arrivals *all = context;
    union wrs_tile converted;
    wrs_status status = WRS_OK;
    for (size_t step; status == WRS_OK && count > 0; start += step, count -= step) {
        step = wrs_min(count, WRS_TILE);
        const double *weights = wrs_weights_read(&all->request->weights, start, step, &converted);
        status = enter(context, rng, start,
                       &(struct wrs_entrants){weights, step, start % WRS_PIECE, NULL, NULL});
    }
    return status;
}

static bool open_pieces(struct wrs_arrivals *all, size_t expected)
{
    size_t n = all->request->weights.n, count = wrs_divide_up(n, WRS_PIECE);
    size_t room = (size_t)((uint64_t)wrs_min(expected, n) * wrs_min(n, WRS_PIECE) / n) + LEAST_ROOM;
    size_t later_room = room / LATER_SHARE + LEAST_ROOM;
    /* Dealing needs as much again, a bit for each item, and counters: the usual ones, and 1 more
     * for each 64 arrivals. That goes in the same block. Two large blocks would together be too
     * much for malloc to keep, and the next call would wait for fresh pages. */
    size_t bit_words = wrs_min(n, WRS_PIECE) / 32, counters = USUAL_COUNTERS / count + room / 64;
    size_t share = room + later_room + bit_words + counters;
    all->pieces =
        wrs_alloc(count, sizeof *all->pieces + (room + later_room + share) * sizeof(uint32_t));
    if (!all->pieces)
        return false;
    uint32_t *block = (void *)(all->pieces + count);
    for (; all->piece_count < count; block += room + later_room)
        all->pieces[all->piece_count++] = (struct wrs_piece){
            {block, 0, room, false}, {block + room, 0, later_room, false}, {UINT32_MAX, 0}};
    all->spare = block;
    all->spare_room = count * share;
    return true;
}

static wrs_status enter_screened(struct wrs_arrivals *all, struct wrs_threshold threshold)
{
    /* Only whole cells can be shuffled. So the threshold rises by the widest cell's share, and
     * then falls to the start of a cell. */
    threshold.scale *= 1 - 1.0 / (1 << WRS_CELL_BITS);
    all->limit = wrs_start_of_cell(wrs_threshold_key(threshold));
    return wrs_screen_all(all->request, threshold, (struct wrs_sink){enter, all, WRS_PIECE, true});
}

wrs_status wrs_arrivals_open(struct wrs_arrivals *all, const struct wrs_request *request,
                             const struct wrs_threshold *threshold)
{
    size_t n = request->weights.n, k = request->k;
    *all =
        (struct wrs_arrivals){request, wrs_start_of_cell(WRS_KEY_NEVER), .range = {UINT32_MAX, 0}};
    if (!open_pieces(all, threshold ? k + k / 2 : n))
        return WRS_ENOMEM;
    wrs_status status =
        threshold ? enter_screened(all, *threshold)
                  : wrs_run_random(request->job, request->rng,
                                   (struct wrs_random_pass){enter_chunk, all, n, WRS_CHUNK, true});
    for (size_t p = 0; p < all->piece_count; p++) {
        all->range = wrs_range_join(all->range, all->pieces[p].range);
        all->items += all->pieces[p].first.count;
        all->later += all->pieces[p].later.count;
    }
    return status;
}

void wrs_arrivals_close(struct wrs_arrivals *all)
{
    for (const struct wrs_piece *piece = all->pieces; all->piece_count-- > 0; piece++) {
        if (piece->first.outgrown)
            free(piece->first.arrivals);
        if (piece->later.outgrown)
            free(piece->later.arrivals);
    }
    free(all->pieces);
}
