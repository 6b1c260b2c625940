/* The bookkeeping of wrs_levels. Each level is a packed array of its members: an item joins at
 * the end, and leaves by having the last one move into its place. Totals are integers.
 *
 * Cost: O(1) amortised for an update; 24 bytes for an item, and room to grow.
 */
#include "tables/levels.h"

#include "base/alloc.h"
#include "math/fpmode.h"
#include "math/scale.h"
#include "tables/updates.h"

#include <math.h>

/* The exponent field of the largest doubles, and the unit of the totals. */
#define TOP_FIELD 2046
#define UNIT_EXPONENT (-1126)

/* How many updates ahead set_many prefetches. */
#define LOOK_AHEAD ((size_t)8)

/* For a positive weight. */
static unsigned depth_of(double weight)
{
    uint64_t below_top =
        (TOP_FIELD * WRS_HIDDEN_BIT | WRS_FRACTION_MASK) - (uint64_t)wrs_normal_bits(weight);
    return (unsigned)(below_top >> WRS_FRACTION_BITS);
}

static bool has_own_array(const struct wrs_level *level)
{
    return level->capacity > WRS_FEW_MEMBERS;
}

static WRS_NOINLINE bool set_capacity(struct wrs_level *level, size_t capacity)
{
    capacity = wrs_max(capacity, WRS_FEW_MEMBERS + 1);
    uint64_t *members =
        wrs_realloc(has_own_array(level) ? level->members : NULL, capacity, sizeof *members);
    if (!members)
        return false;
    if (!has_own_array(level))
        memcpy(members, level->few, sizeof level->few);
    level->members = members;
    level->capacity = capacity;
    level->fewest = wrs_fewest_for(capacity);
    return true;
}

static bool set_record_capacity(wrs_levels *levels, size_t capacity)
{
    struct wrs_level *records = wrs_realloc(levels->records, capacity, sizeof *records);
    if (!records)
        return false;
    for (size_t record = 0; record < levels->record_count; record++)
        if (!has_own_array(&records[record]))
            records[record].members = records[record].few;
    levels->records = records;
    levels->record_capacity = capacity;
    return true;
}

static bool add_idle_record(wrs_levels *levels)
{
    if (levels->record_count == levels->record_capacity &&
        !set_record_capacity(levels, wrs_grown(levels->record_capacity)))
        return false;
    size_t record = levels->first_idle = levels->record_count++;
    levels->records[record] = (struct wrs_level){.members = levels->records[record].few,
                                                 .capacity = record ? WRS_FEW_MEMBERS : 0};
    return true;
}

/* Gives a level a record if it has none, and room for at least `capacity` members. */
static WRS_NOINLINE bool reserve(wrs_levels *levels, unsigned depth, size_t capacity)
{
    size_t record = levels->record_of[depth];
    if (record != 0)
        return set_capacity(&levels->records[record], capacity);
    if (levels->first_idle == 0 && !add_idle_record(levels))
        return false;
    struct wrs_level *level = &levels->records[levels->first_idle];
    if (level->capacity < capacity && !set_capacity(level, capacity))
        return false;
    levels->record_of[depth] = (uint16_t)levels->first_idle;
    levels->first_idle = level->next_idle;
    return true;
}

/* Gives back what the level of a former weight no longer needs. An idle record keeps its few
 * members' room, so that levels can come and go without allocation. */
WRS_INLINE void trim(wrs_levels *levels, double weight)
{
    if (!wrs_is_positive(weight))
        return;
    unsigned depth = depth_of(weight);
    struct wrs_level *level = wrs_level_at(levels, depth);
    if (WRS_RARELY(level->count < level->fewest))
        set_capacity(level, wrs_grown(level->count)); /* if this fails, the old array serves */
    if (level->count == 0 && levels->record_of[depth] != 0) {
        level->next_idle = levels->first_idle;
        levels->first_idle = levels->record_of[depth];
        levels->record_of[depth] = 0;
    }
}

/* The level must have room. */
WRS_INLINE void join(wrs_levels *levels, size_t item, double weight)
{
    unsigned depth = depth_of(weight);
    uint64_t significand = wrs_significand(weight);
    struct wrs_level *level = wrs_level_at(levels, depth);
    size_t position = level->count++;
    levels->positive++;
    levels->items[item].position = position;
    level->members[position] = significand >> WRS_TRAILING_BITS << WRS_ITEM_BITS | item;
    level->sum += (significand >> WRS_TRAILING_BITS) + 1;
    wrs_exact_add(&levels->total, significand, wrs_level_place(depth));
    if (position == 0) {
        levels->occupied[depth / 64] |= UINT64_C(1) << depth % 64;
        levels->top = depth < levels->top ? depth : levels->top;
    }
}

static unsigned first_occupied(const wrs_levels *levels, unsigned word)
{
    for (; word < WRS_LEVEL_WORDS; word++)
        if (levels->occupied[word])
            return 64 * word + (unsigned)__builtin_ctzll(levels->occupied[word]);
    return WRS_LEVELS;
}

WRS_INLINE void leave(wrs_levels *levels, struct wrs_item item)
{
    unsigned depth = depth_of(item.weight);
    uint64_t significand = wrs_significand(item.weight);
    struct wrs_level *level = wrs_level_at(levels, depth);
    size_t others = --level->count;
    uint64_t last = level->members[others];
    levels->positive--;
    level->members[item.position] = last;
    levels->items[last & WRS_ITEM_MASK].position = item.position;
    level->sum -= (significand >> WRS_TRAILING_BITS) + 1;
    wrs_exact_subtract(&levels->total, significand, wrs_level_place(depth));
    if (others == 0) {
        levels->occupied[depth / 64] ^= UINT64_C(1) << depth % 64;
        if (depth == levels->top)
            levels->top = first_occupied(levels, depth / 64);
    }
}

void wrs_levels_lift(wrs_levels *levels, size_t item)
{
    leave(levels, levels->items[item]);
}

void wrs_levels_restore(wrs_levels *levels, size_t item)
{
    join(levels, item, levels->items[item].weight);
}

/* Changes a weight, and gives no memory back. Fails only for want of memory. */
WRS_INLINE bool move(wrs_levels *levels, size_t i, struct wrs_item old, double weight)
{
    if (wrs_is_positive(weight)) {
        const struct wrs_level *level = wrs_level_at(levels, depth_of(weight));
        if (level->count == level->capacity &&
            !reserve(levels, depth_of(weight), wrs_grown(level->count)))
            return false;
    }
    levels->items[i].weight = weight;
    if (wrs_is_positive(old.weight))
        leave(levels, old);
    if (wrs_is_positive(weight))
        join(levels, i, weight);
    return true;
}

/* Undoes the latest move, down to the order of the members, on which later draws depend. */
static void move_back(wrs_levels *levels, size_t i, struct wrs_item old)
{
    if (wrs_is_positive(levels->items[i].weight))
        wrs_levels_lift(levels, i);
    levels->items[i].weight = old.weight;
    if (!wrs_is_positive(old.weight))
        return;
    wrs_levels_restore(levels, i);
    uint64_t *members = wrs_level_at(levels, depth_of(old.weight))->members;
    uint64_t stand_in = members[old.position];
    size_t last = levels->items[i].position;
    members[old.position] = members[last];
    members[last] = stand_in;
    levels->items[stand_in & WRS_ITEM_MASK].position = last;
    levels->items[i].position = old.position;
}

wrs_status wrs_levels_set(wrs_levels *levels, size_t i, double weight)
{
    wrs_status status = levels ? wrs_check_update(levels->n, i, weight) : WRS_EINVAL;
    if (status != WRS_OK)
        return status;
    struct wrs_item old = levels->items[i];
    if (!move(levels, i, old, weight))
        return WRS_ENOMEM;
    trim(levels, old.weight);
    return WRS_OK;
}

WRS_INLINE void prefetch_member(const wrs_levels *levels, struct wrs_item item)
{
    if (wrs_is_positive(item.weight))
        __builtin_prefetch(wrs_level_at(levels, depth_of(item.weight))->members + item.position);
}

/* No level shrinks until the end, so the way back needs no memory. */
static wrs_status move_all(wrs_levels *levels, const size_t *items, const double *weights,
                           size_t count, struct wrs_item *old)
{
    size_t made = 0;
    for (; made < count; made++) {
        __builtin_prefetch(&levels->items[items[wrs_min(made + 2 * LOOK_AHEAD, count - 1)]]);
        prefetch_member(levels, levels->items[items[wrs_min(made + LOOK_AHEAD, count - 1)]]);
        old[made] = levels->items[items[made]];
        if (!move(levels, items[made], old[made], weights[made]))
            break;
    }
    for (size_t j = made; made < count && j-- > 0;)
        move_back(levels, items[j], old[j]);
    for (size_t j = 0; j < made; j++)
        trim(levels, made < count ? weights[j] : old[j].weight);
    return made < count ? WRS_ENOMEM : WRS_OK;
}

wrs_status wrs_levels_set_many(wrs_levels *levels, const size_t *items, const double *weights,
                               size_t count)
{
    wrs_status status = levels ? wrs_check_updates(levels->n, items, weights, count) : WRS_EINVAL;
    if (status != WRS_OK)
        return status;
    WRS_SCRATCH_OF(struct wrs_item) scratch;
    struct wrs_item *old = wrs_scratch_open(&scratch, count);
    status = old ? move_all(levels, items, weights, count, old) : WRS_ENOMEM;
    wrs_scratch_close(&scratch);
    return status;
}

static bool set_item_capacity(wrs_levels *levels, size_t capacity)
{
    bool has_indices = (uint64_t)capacity >> WRS_ITEM_BITS == 0;
    struct wrs_item *items =
        has_indices ? wrs_realloc(levels->items, capacity, sizeof *items) : NULL;
    if (items) {
        levels->items = items;
        levels->capacity = capacity;
    }
    return items != NULL;
}

wrs_status wrs_levels_resize(wrs_levels *levels, size_t n)
{
    if (!levels)
        return WRS_EINVAL;
    if (n > levels->capacity && !set_item_capacity(levels, wrs_max(n, wrs_grown(levels->capacity))))
        return WRS_ENOMEM;
    for (size_t i = levels->n; i < n; i++)
        levels->items[i] = (struct wrs_item){0};
    for (size_t i = n; i < levels->n; i++)
        wrs_levels_set(levels, i, 0);
    levels->n = n;
    if (levels->capacity > wrs_grown(n) + n / 8 + 2)
        set_item_capacity(levels, wrs_grown(n)); /* if this fails, the old array serves */
    return WRS_OK;
}

static bool populate(wrs_levels *levels, const double *weights)
{
    size_t counts[WRS_LEVELS] = {0}, records = levels->record_count;
    for (size_t i = 0; i < levels->n; i++) {
        levels->items[i].weight = weights[i];
        if (wrs_is_positive(weights[i]))
            records += counts[depth_of(weights[i])]++ == 0;
    }
    if (!set_record_capacity(levels, records))
        return false;
    for (unsigned depth = 0; depth < WRS_LEVELS; depth++)
        if (counts[depth] > 0 && !reserve(levels, depth, counts[depth]))
            return false;
    for (size_t i = 0; i < levels->n; i++)
        if (wrs_is_positive(weights[i]))
            join(levels, i, weights[i]);
    return true;
}

wrs_status wrs_levels_new(wrs_levels **levels, const double *weights, size_t n)
{
    if (!levels)
        return WRS_EINVAL;
    *levels = NULL;
    if (weights && wrs_check_weights(weights, n, NULL, NULL) != WRS_OK)
        return WRS_EWEIGHT;
    wrs_levels *fresh = wrs_alloc_zeros(1, sizeof *fresh);
    if (!fresh)
        return WRS_ENOMEM;
    fresh->top = WRS_LEVELS;
    if (!add_idle_record(fresh) || wrs_levels_resize(fresh, n) != WRS_OK ||
        (weights && !populate(fresh, weights))) {
        wrs_levels_free(fresh);
        return WRS_ENOMEM;
    }
    *levels = fresh;
    return WRS_OK;
}

void wrs_levels_free(wrs_levels *levels)
{
    if (!levels)
        return;
    for (size_t record = 0; record < levels->record_count; record++)
        if (has_own_array(&levels->records[record]))
            free(levels->records[record].members);
    free(levels->records);
    free(levels->items);
    free(levels);
}

size_t wrs_levels_size(const wrs_levels *levels)
{
    return levels ? levels->n : 0;
}

double wrs_levels_get(const wrs_levels *levels, size_t i)
{
    return levels && i < levels->n ? levels->items[i].weight : (double)NAN;
}

/* Correctly rounded: the top 63 bits, with the last one set if any below it is. A subnormal
 * total has no bits to lose, so the shift never rounds again. */
double wrs_levels_total(const wrs_levels *levels)
{
    if (!levels || levels->positive == 0)
        return 0;
    const uint64_t *words = levels->total.words;
    unsigned word = WRS_EXACT_WORDS - 1;
    while (words[word] == 0)
        word--;
    unsigned length = 64 * word + (unsigned)wrs_bit_length(words[word]);
    unsigned place = length > 63 ? length - 63 : 0;
    uint64_t below = words[place / 64] & ((UINT64_C(1) << place % 64) - 1);
    for (word = 0; word < place / 64; word++)
        below |= words[word];
    WRS_IEEE_MODE;
    uint64_t top = wrs_exact_window(&levels->total, place) | (below != 0);
    return wrs_shifted((double)(int64_t)top, (int)place + UNIT_EXPONENT);
}
