/* The worker for the textbook versions and GSL. */
#include "bench/textbook/common.h"

int main(void)
{
    const struct method *topics[] = {
        textbook_batches, textbook_designs,   textbook_gsl,     textbook_proposals, textbook_reads,
        textbook_shuffle, textbook_splitting, textbook_streams, textbook_tables,    NULL};
    return serve("textbook C with -O3 -march=native", topics);
}
