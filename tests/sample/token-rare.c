/* A token of probability 1e-9 comes that often. Counting cannot show that, so the generator is
 * steered, and bisection measures the set of words that give the token.
 *
 * This assumes that a draw is a series of independent trials of two words. The first word moves
 * through the vocabulary in order. The second, if it is used at all, picks an item by its low bits
 * and accepts it if its high bits are small enough. A token's chance is then in proportion to the
 * measure of the pairs that give it, and the top token, which is counted, sets the scale.
 */
#include "support/harness.h"

#include <stdbool.h>

#define RARE 1e-9
#define LOW_BITS 6
#define LOW_VALUES ((uint64_t)1 << LOW_BITS)

struct steering {
    const float *logits;
    size_t n;
    wrs_filter filter;
    uint64_t words[3]; /* the last is 0, so that a failed trial gives token 0 */
    struct script script;
    wrs_rng *source;
};

static size_t token_for(struct steering *s, uint64_t first, uint64_t second)
{
    size_t token;
    s->words[0] = first;
    s->words[1] = second;
    s->script = (struct script){s->words, COUNT(s->words), SIZE_MAX, 0};
    OK(wrs_sample_token(s->source, s->logits, s->n, &s->filter, &token));
    return token;
}

/* The last first word that gives a token below `bound`. */
static uint64_t last_below(struct steering *s, size_t bound, uint64_t second)
{
    uint64_t word = 0;
    for (uint64_t bit = UINT64_C(1) << 63; bit; bit >>= 1)
        word |= token_for(s, word | bit, second) < bound ? bit : 0;
    return word;
}

static double measure_of(struct steering *s, size_t token)
{
    double measure = 0;
    for (uint64_t low = 0; low < LOW_VALUES; low++) {
        uint64_t start = last_below(s, token, low), end = last_below(s, token + 1, low), high = 0;
        if (start == end)
            continue;
        for (uint64_t bit = UINT64_C(1) << 63; bit >= LOW_VALUES; bit >>= 1)
            high |= token_for(s, end, high | bit | low) == token ? bit : 0;
        measure += (double)(end - start) * ((double)high + (double)LOW_VALUES);
    }
    return measure;
}

/* The rare token lies beside the top, among middling ones, or among still rarer ones. */
static const struct rarity {
    size_t n, top, rare;
    bool among_rarer;
    double temperature;
} rarities[] = {
    {4, 1, 2, false, 1},          {4, 1, 3, false, 0.7},        {500, 30, 499, false, 1},
    {500, 400, 100, true, 2},     {640, 130, 131, false, 1},    {4096, 100, 4095, true, 0.7},
    {4096, 4000, 2000, false, 2}, {32000, 700, 20000, true, 1}, {128000, 9000, 9001, false, 0.7},
    {128000, 64, 127999, true, 1}};

START_TEST(a_rare_token_comes_as_often_as_it_should)
{
    enum {
        DRAWS = 3000
    };
    struct rarity r = rarities[_i];
    float *logits = ARRAY(float, r.n);
    double total = 0;
    for (size_t i = 0; i < r.n; i++) {
        double weight = i == r.top    ? 0.5
                        : i == r.rare ? RARE
                        : r.among_rarer && i / 128 == r.rare / 128
                            ? RARE / 3
                            : wrs_rng_uniform(rng) / (double)r.n;
        logits[i] = (float)(r.temperature * log(weight));
        total += exp((double)logits[i] / r.temperature);
    }
    double top = exp((double)logits[r.top] / r.temperature) / total,
           rare = exp((double)logits[r.rare] / r.temperature) / total;

    struct steering s = {logits, r.n, .filter = {r.temperature, 0, 1, 0}};
    s.source = scripted(&s.script);
    ck_assert_double_eq_tol(top * measure_of(&s, r.rare) / measure_of(&s, r.top) / rare, 1, 1e-6);

    uint64_t hits = 0;
    for (size_t draw = 0, token; draw < DRAWS; draw++) {
        OK(wrs_sample_token(rng, logits, r.n, &s.filter, &token));
        hits += token == r.top;
    }
    FITS(proportion_p(hits, DRAWS, top));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(a_rare_token_comes_as_often_as_it_should, rarities);
}
