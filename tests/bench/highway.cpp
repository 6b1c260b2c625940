// The worker for Highway: exponential keys as floats, each packed with its index into a word, and
// sorted by VQSort. It has a float's precision and range, and equal keys favour the lower index.
#include "bench/worker.h"

#include <cstdlib>
#include <hwy/contrib/math/math-inl.h>
#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>
#include <string>

namespace
{

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> doubles;
constexpr hn::ScalableTag<float> floats;
constexpr hn::ScalableTag<uint32_t> halves;
constexpr hn::ScalableTag<uint64_t> words;
constexpr size_t MOST_LANES = hn::MaxLanes(floats);

// xoshiro256++ in every lane.
struct generator {
    hn::Vec<decltype(words)> a, b, c, d;

    auto operator()()
    {
        auto word = hn::Add(hn::RotateRight<41>(hn::Add(a, d)), a), shifted = hn::ShiftLeft<17>(b);
        c = hn::Xor(c, a);
        d = hn::Xor(d, b);
        b = hn::Xor(b, c);
        a = hn::Xor(a, d);
        c = hn::Xor(c, shifted);
        d = hn::RotateRight<19>(d);
        return word;
    }
} shared;

void seed()
{
    uint64_t state[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 1};
    for (auto *vector : {&shared.a, &shared.b, &shared.c, &shared.d}) {
        uint64_t lanes[MOST_LANES];
        for (uint64_t &lane : lanes)
            lane = peer_word(state);
        *vector = hn::LoadU(words, lanes);
    }
}

// One vector of keys. The bits of floats that are not negative sort as their values do.
HWY_INLINE void pack(generator &rng, const double *weights, size_t first, uint64_t *packed)
{
    hn::Half<decltype(floats)> half;
    auto low = hn::DemoteTo(half, hn::LoadU(doubles, weights));
    auto high = hn::DemoteTo(half, hn::LoadU(doubles, weights + hn::Lanes(doubles)));
    auto odd = hn::Or(hn::ShiftRight<8>(hn::BitCast(halves, rng())), hn::Set(halves, 1));
    auto uniform = hn::Mul(hn::ConvertTo(floats, hn::BitCast(hn::ScalableTag<int32_t>(), odd)),
                           hn::Set(floats, 0x1p-24f));
    auto keys = hn::Div(hn::Neg(hn::Log(floats, uniform)), hn::Combine(floats, high, low));
    hn::StoreInterleaved2(hn::Iota(halves, first), hn::BitCast(halves, keys), halves,
                          reinterpret_cast<uint32_t *>(packed));
}

void packed_keys(task *t)
{
    auto *packed = static_cast<uint64_t *>(t->state);
    size_t n = t->n, k = t->k, first = 0;
    generator local = shared;
    for (; first + hn::Lanes(floats) <= n; first += hn::Lanes(floats))
        pack(local, t->weights + first, first, packed + first);
    if (first < n) {
        double rest[MOST_LANES] = {};
        hwy::CopyBytes(t->weights + first, rest, (n - first) * sizeof *rest);
        pack(local, rest, first, packed + first);
    }
    shared = local;

    if (k < n)
        hwy::VQSelect(packed, n, k, hwy::SortAscending());
    hwy::VQSort(packed, k, hwy::SortAscending());
    for (size_t j = 0; j < k; j++)
        t->out[j] = packed[j] & UINT32_MAX;
}

void make_room(task *t)
{
    t->state = calloc(t->n + MOST_LANES, sizeof(uint64_t));
    if (!t->state)
        abort();
}

const method methods[] = {{"packed-keys", packed_keys, make_room, nullptr}, {}};

} // namespace

int main()
{
    seed();
    std::string version = "Highway " + std::to_string(HWY_MAJOR) + "." + std::to_string(HWY_MINOR);
    const method *topics[] = {methods, nullptr};
    return serve(version.c_str(), topics);
}
