/* The bookkeeping of wrs_levels. Each level is a packed array of its members: an item joins at
 * the end, and leaves by having the last one move into its place. Totals are integers.
 *
 * Cost: O(1) amortised for an update; 24 bytes for an item, and room to grow.
 */
#include "weighted/levels.h"

#include "base/alloc.h"
#include "kernels/fpmode.h"
#include "kernels/key.h"

#include <math.h>

#define DEPTH_BITS 12
/* The depth of a zero. Its position is its sign bit, so that -0.0 reads back as it was set. */
#define WEIGHTLESS ((1u << DEPTH_BITS) - 1)
/* The exponent field of the largest doubles, and the unit of the totals. */
#define TOP_FIELD 2046
#define UNIT_EXPONENT (-1126)

static uint64_t place_of(unsigned depth, uint64_t position)
{
    return position << DEPTH_BITS | depth;
}

static unsigned depth_at(uint64_t place)
{
    return (unsigned)place & WEIGHTLESS;
}

static size_t position_at(uint64_t place)
{
    return (size_t)(place >> DEPTH_BITS);
}

static unsigned depth_of(double weight)
{
    uint64_t below_top =
        (TOP_FIELD * WRS_HIDDEN_BIT | WRS_FRACTION_MASK) - (uint64_t)wrs_normal_bits(weight);
    return wrs_is_positive(weight) ? (unsigned)(below_top >> WRS_FRACTION_BITS) : WEIGHTLESS;
}

static uint64_t significand_of(double weight)
{
    return ((uint64_t)wrs_normal_bits(weight) & WRS_FRACTION_MASK) | WRS_HIDDEN_BIT;
}

static struct wrs_level *level_at(const wrs_levels *levels, unsigned depth)
{
    return &levels->records[levels->record_of[depth]];
}

static bool set_capacity(struct wrs_level *level, size_t capacity)
{
    struct wrs_member *members = wrs_realloc(level->members, capacity, sizeof *members);
    if (members) {
        level->members = members;
        level->capacity = capacity;
    }
    return members != NULL;
}

static bool add_idle_record(wrs_levels *levels)
{
    if (levels->record_count == levels->record_capacity) {
        size_t capacity = wrs_grown(levels->record_capacity);
        struct wrs_level *records = wrs_realloc(levels->records, capacity, sizeof *records);
        if (!records)
            return false;
        levels->records = records;
        levels->record_capacity = capacity;
    }
    levels->first_idle = levels->record_count++;
    levels->records[levels->first_idle] = (struct wrs_level){0};
    return true;
}

/* Gives a level a record if it has none, and room for at least `capacity` members. */
static bool reserve(wrs_levels *levels, unsigned depth, size_t capacity)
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

/* Gives back what a level no longer needs. An idle record keeps its few members' room, so that
 * levels can come and go without allocation. */
WRS_INLINE void trim(wrs_levels *levels, unsigned depth)
{
    struct wrs_level *level = level_at(levels, depth);
    if (WRS_RARELY(wrs_oversized(level->capacity, level->count)))
        set_capacity(level, wrs_grown(level->count)); /* if this fails, the old array serves */
    if (level->count == 0) {
        level->next_idle = levels->first_idle;
        levels->first_idle = levels->record_of[depth];
        levels->record_of[depth] = 0;
    }
}

/* Counts in the member that lies just past the end of its level. */
WRS_INLINE void count_in(wrs_levels *levels, struct wrs_level *level, unsigned depth,
                         uint64_t significand)
{
    level->count++;
    levels->positive++;
    wrs_wide_add(&level->sum, significand);
    wrs_exact_add(&levels->total, significand, wrs_level_place(depth));
    levels->occupied[depth / 64] |= UINT64_C(1) << depth % 64;
    levels->occupied_words |= UINT64_C(1) << depth / 64;
}

/* Fills the hole with the level's last member. */
WRS_INLINE void count_out(wrs_levels *levels, uint64_t place)
{
    unsigned depth = depth_at(place);
    struct wrs_level *level = level_at(levels, depth);
    struct wrs_member *hole = &level->members[position_at(place)];
    wrs_wide_subtract(&level->sum, hole->significand);
    wrs_exact_subtract(&levels->total, hole->significand, wrs_level_place(depth));
    levels->positive--;
    const struct wrs_member *last = &level->members[--level->count];
    hole->significand = last->significand;
    hole->item = last->item;
    levels->places[hole->item] = place;
    levels->occupied[depth / 64] ^= (uint64_t)(level->count == 0) << depth % 64;
    levels->occupied_words ^= (uint64_t)(levels->occupied[depth / 64] == 0) << depth / 64;
}

/* The level must have room. */
WRS_INLINE void join(wrs_levels *levels, size_t item, double weight, unsigned depth)
{
    if (depth == WEIGHTLESS) {
        levels->places[item] = place_of(WEIGHTLESS, wrs_bits(weight) >> 63);
        return;
    }
    struct wrs_level *level = level_at(levels, depth);
    levels->places[item] = place_of(depth, level->count);
    level->members[level->count] = (struct wrs_member){significand_of(weight), item};
    count_in(levels, level, depth, significand_of(weight));
}

void wrs_levels_lift(wrs_levels *levels, size_t item)
{
    uint64_t place = levels->places[item];
    struct wrs_level *level = level_at(levels, depth_at(place));
    struct wrs_member lifted = level->members[position_at(place)];
    count_out(levels, place);
    level->members[level->count] = lifted;
    levels->places[item] = place_of(depth_at(place), level->count);
}

void wrs_levels_restore(wrs_levels *levels, size_t item)
{
    unsigned depth = depth_at(levels->places[item]);
    struct wrs_level *level = level_at(levels, depth);
    count_in(levels, level, depth, level->members[level->count].significand);
}

wrs_status wrs_levels_set(wrs_levels *levels, size_t i, double weight)
{
    if (!levels || i >= levels->n)
        return WRS_EINVAL;
    if (!wrs_is_weight(weight))
        return WRS_EWEIGHT;
    uint64_t place = levels->places[i];
    unsigned from = depth_at(place), to = depth_of(weight);
    if (to != WEIGHTLESS) {
        const struct wrs_level *level = level_at(levels, to);
        if (level->count == level->capacity && to != from &&
            !reserve(levels, to, wrs_grown(level->count)))
            return WRS_ENOMEM;
    }
    if (from != WEIGHTLESS)
        count_out(levels, place);
    join(levels, i, weight, to);
    if (from != WEIGHTLESS)
        trim(levels, from);
    return WRS_OK;
}

static bool set_item_capacity(wrs_levels *levels, size_t capacity)
{
    uint64_t *places = wrs_realloc(levels->places, capacity, sizeof *places);
    if (places) {
        levels->places = places;
        levels->capacity = capacity;
    }
    return places != NULL;
}

wrs_status wrs_levels_resize(wrs_levels *levels, size_t n)
{
    if (!levels)
        return WRS_EINVAL;
    if (n > levels->capacity && !set_item_capacity(levels, wrs_max(n, wrs_grown(levels->capacity))))
        return WRS_ENOMEM;
    for (size_t i = levels->n; i < n; i++)
        levels->places[i] = place_of(WEIGHTLESS, 0);
    for (size_t i = n; i < levels->n; i++)
        wrs_levels_set(levels, i, 0);
    levels->n = n;
    if (levels->capacity > wrs_grown(n) + n / 8)
        set_item_capacity(levels, wrs_grown(n)); /* if this fails, the old array serves */
    return WRS_OK;
}

static bool populate(wrs_levels *levels, const double *weights)
{
    size_t counts[WEIGHTLESS + 1] = {0};
    for (size_t i = 0; i < levels->n; i++)
        counts[depth_of(weights[i])]++;
    for (unsigned depth = 0; depth < WRS_LEVELS; depth++)
        if (counts[depth] > 0 && !reserve(levels, depth, counts[depth]))
            return false;
    for (size_t i = 0; i < levels->n; i++)
        join(levels, i, weights[i], depth_of(weights[i]));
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
    if (!fresh || !add_idle_record(fresh) || wrs_levels_resize(fresh, n) != WRS_OK ||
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
        free(levels->records[record].members);
    free(levels->records);
    free(levels->places);
    free(levels);
}

size_t wrs_levels_size(const wrs_levels *levels)
{
    return levels ? levels->n : 0;
}

double wrs_levels_get(const wrs_levels *levels, size_t i)
{
    if (!levels || i >= levels->n)
        return (double)NAN;
    unsigned depth = depth_at(levels->places[i]);
    size_t position = position_at(levels->places[i]);
    if (depth == WEIGHTLESS)
        return wrs_double((uint64_t)position << 63);
    uint64_t significand = level_at(levels, depth)->members[position].significand;
    if (depth >= TOP_FIELD)
        return wrs_double(significand >> (depth - TOP_FIELD + 1));
    return wrs_double((TOP_FIELD - 1 - depth) * WRS_HIDDEN_BIT + significand);
}

/* Correctly rounded: the top 63 bits, with the last one set if any below it is. A subnormal
 * total has no bits to lose, so ldexp never rounds again. */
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
    return ldexp((double)(int64_t)top, (int)place + UNIT_EXPONENT);
}
