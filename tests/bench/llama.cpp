// The worker for llama.cpp's chain of samplers, in the cheapest order that gives our distribution.
#include "bench/worker.h"

#include <cmath>
#include <llama.h>
#include <vector>

namespace
{

llama_sampler *chain;
std::vector<llama_token_data> candidates;

void prepare(task *t)
{
    double temperature = t->settings[0], top_k = t->settings[1], top_p = t->settings[2],
           min_p = t->settings[3];
    chain = llama_sampler_chain_init(llama_sampler_chain_default_params());
    if (top_k > 0)
        llama_sampler_chain_add(chain, llama_sampler_init_top_k(int32_t(top_k)));
    if (min_p > 0) // the same cut, on logits that are not yet divided by the temperature
        llama_sampler_chain_add(chain, llama_sampler_init_min_p(std::pow(min_p, temperature), 1));
    llama_sampler_chain_add(chain, llama_sampler_init_temp(temperature));
    if (top_p < 1)
        llama_sampler_chain_add(chain, llama_sampler_init_top_p(top_p, 1));
    llama_sampler_chain_add(chain, llama_sampler_init_dist(1));
    candidates.resize(t->n);
}

void finish(task *)
{
    llama_sampler_free(chain);
}

// What llama_sampler_sample does with a model's logits.
void tokens(task *t)
{
    for (size_t row = 0, n = t->n; row < t->rows; row++) {
        const float *logits = t->floats + row * n;
        for (size_t i = 0; i < n; i++)
            candidates[i] = {llama_token(i), logits[i], 0};
        llama_token_data_array array = {candidates.data(), n, -1, false};
        llama_sampler_apply(chain, &array);
        t->out[row] = array.data[array.selected].id;
    }
}

const method methods[] = {{"token", tokens, prepare, finish}, {}};

} // namespace

int main()
{
    const method *topics[] = {methods, nullptr};
    return serve("llama.cpp " LLAMA_BUILD, topics);
}
