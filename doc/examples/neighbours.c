/* Two-hop neighbour sampling, as for a graph neural network. The graph is in CSR form, so a node's
 * edges are a group of the weights, and one call samples a whole frontier. Prints each edge drawn.
 */
#include "check.h"

#define NODES 8
#define HOPS 2
#define SEEDS 2
#define FAN_OUT 2

/* The edges of node v are those from offsets[v] up to offsets[v + 1]. Node 5 has none, and an edge
 * of weight 0 is never followed. */
static const size_t offsets[NODES + 1] = {0, 4, 7, 9, 12, 13, 13, 15, 18};
static const size_t targets[] = {1, 2, 3, 7, 0, 2, 4, 1, 5, 0, 4, 6, 5, 3, 7, 0, 2, 6};
static const float weights[] = {3, 1, 2, 0, 3, 1, 1, 1, 4, 2, 5, 1, 1, 1, 0, 0, 2, 2};

int main(void)
{
    wrs_rng *rng;
    check(wrs_rng_new(&rng, 1));
    wrs_options options = WRS_OPTIONS_INIT;
    options.flags = WRS_AT_MOST | WRS_ASCENDING;

    /* Nodes in the order of their discovery. Those from `start` on are the frontier. */
    size_t nodes[NODES] = {0, 6}, start = 0, found = SEEDS;
    char seen[NODES] = {0};
    for (size_t i = 0; i < SEEDS; i++)
        seen[nodes[i]] = 1;

    for (int hop = 1; hop <= HOPS; hop++) {
        wrs_group groups[NODES];
        size_t edges[NODES * FAN_OUT], count = found - start;
        for (size_t i = 0; i < count; i++) {
            size_t node = nodes[start + i];
            groups[i] = (wrs_group){offsets[node], offsets[node + 1] - offsets[node], FAN_OUT};
        }
        check(
            wrs_sample_groups_float(rng, weights, offsets[NODES], groups, count, edges, &options));

        for (size_t j = 0; j < count * FAN_OUT; j++) {
            if (edges[j] == WRS_NONE)
                continue;
            size_t target = targets[edges[j]];
            printf("hop %d: %zu -> %zu\n", hop, nodes[start + j / FAN_OUT], target);
            if (!seen[target])
                nodes[found++] = target;
            seen[target] = 1;
        }
        start += count;
    }
    wrs_rng_free(rng);
    return 0;
}
