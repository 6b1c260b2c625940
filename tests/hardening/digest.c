/* Prints a digest of seeded results, for comparing builds and CPUs. */
#include "support/tour.h"

#include <inttypes.h>
#include <stdio.h>

int main(void)
{
    const struct {
        size_t n;
        enum terrain terrain;
    } tours[] = {{101, WHOLE_RANGE},  {250, ORDINARY},   {9000, ALL_SUBNORMAL}, {9001, FLAT},
                 {9002, OVERFLOWING}, {70000, ORDINARY}, {600000, WHOLE_RANGE}};
    for (size_t t = 0; t < sizeof tours / sizeof *tours; t++) {
        struct tour tour = tour_open(tours[t].n, tours[t].terrain);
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
