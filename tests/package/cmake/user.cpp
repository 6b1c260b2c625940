// Calls both libwrs and GSL, which wrs::wrs must bring along.
#include <cstdio>
#include <vector>
#include <wrs.h>

int main()
{
    const std::vector<double> weights{0, 0, 5, 0};
    wrs_rng *rng;
    size_t item;
    if (wrs_rng_new(&rng, 1) != WRS_OK ||
        wrs_sample(rng, weights.data(), weights.size(), 1, &item) != WRS_OK)
        return 1;
    std::printf("item %d, from the generator %s\n", static_cast<int>(item),
                gsl_rng_name(wrs_rng_gsl(rng)));
    wrs_rng_free(rng);
    return 0;
}
