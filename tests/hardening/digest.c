/* Prints a digest of seeded results, for comparing builds and CPUs. */
#include "support/tour.h"

#include <inttypes.h>
#include <stdio.h>

int main(void)
{
    const size_t sizes[] = {101, 9000, 600000};
    for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++) {
        struct tour tour = tour_open(sizes[s], s == 1);
        for (const struct stop *stop = stops; stop < stops + stop_count; stop++)
            for (int variant = 0; stop->portable && variant < stop->variants; variant++) {
                wrs_status status = tour_visit(&tour, stop, variant);
                printf("%zu %s %d: %s %016" PRIx64 "\n", tour.n, stop->name, variant,
                       wrs_strerror(status), tour.digest);
            }
        tour_close(&tour);
    }
    return 0;
}
