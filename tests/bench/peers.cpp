// The worker for libstdc++, Boost and Abseil, all on an inlined xoshiro256++.
#include "bench/worker.h"

#include <absl/random/discrete_distribution.h>
#include <algorithm>
#include <boost/random/discrete_distribution.hpp>
#include <boost/version.hpp>
#include <numeric>
#include <random>
#include <string>

namespace
{

struct generator {
    using result_type = uint64_t;
    static constexpr result_type min()
    {
        return 0;
    }
    static constexpr result_type max()
    {
        return UINT64_MAX;
    }
    result_type operator()()
    {
        return peer_word(state);
    }
    uint64_t state[4] = {1, 2, 3, 4};
} shared;

template <class Table> void prepare(task *t)
{
    t->state = new Table(t->weights, t->weights + t->n);
}

template <class Table> void finish(task *t)
{
    delete static_cast<Table *>(t->state);
}

template <class Table> void build(task *t)
{
    prepare<Table>(t);
    t->out[0] = (*static_cast<Table *>(t->state))(shared);
    finish<Table>(t);
    t->state = nullptr;
}

// A local generator can stay in registers.
template <class Table> void draw(task *t)
{
    generator local = shared;
    std::generate_n(t->out, t->k, [&] { return (*static_cast<Table *>(t->state))(local); });
    shared = local;
}

void count_up(task *t)
{
    std::iota(t->out, t->out + t->k, 0);
}

void shuffle(task *t)
{
    generator local = shared;
    std::shuffle(t->out, t->out + t->k, local);
    shared = local;
}

template <bool sorted> void choose(task *t)
{
    std::vector<uint64_t> all(t->n);
    std::iota(all.begin(), all.end(), 0);
    generator local = shared;
    std::shuffle(all.begin(), all.end(), local);
    shared = local;
    std::copy_n(all.begin(), t->k, t->out);
    if (sorted)
        std::sort(t->out, t->out + t->k);
}

using standard = std::discrete_distribution<int>;
using boosts = boost::random::discrete_distribution<int>;
using abseils = absl::discrete_distribution<int>;

const method methods[] = {
    {"std", draw<standard>, prepare<standard>, finish<standard>},
    {"boost", draw<boosts>, prepare<boosts>, finish<boosts>},
    {"abseil", draw<abseils>, prepare<abseils>, finish<abseils>},
    {"boost-build", build<boosts>, nullptr, nullptr},
    {"abseil-build", build<abseils>, nullptr, nullptr},
    {"shuffle", shuffle, count_up, nullptr},
    {"choose", choose<false>, nullptr, nullptr},
    {"choose-sorted", choose<true>, nullptr, nullptr},
    {},
};

} // namespace

int main()
{
    std::string version = "libstdc++ " __VERSION__ ", Boost " BOOST_LIB_VERSION ", Abseil ";
    const method *topics[] = {methods, nullptr};
    return serve((version + std::to_string(ABSL_LTS_RELEASE_VERSION)).c_str(), topics);
}
