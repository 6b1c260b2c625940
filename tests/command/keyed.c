/* What the command must agree with: one call of wrs_sample_keyed on all the rows.
 *
 * keyed SEED K reads lines "WEIGHT GROUP ID", and prints "ROW CHANCE" for each draw. A weight
 * or an id of "-" stands for no such column. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wrs.h>

#define MOST_ROWS 400000

static double weights[MOST_ROWS], probs[MOST_ROWS];
static uint64_t ids[MOST_ROWS];
static size_t labels[MOST_ROWS], k[MOST_ROWS], out[MOST_ROWS];

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    size_t count = strtoul(argv[2], NULL, 10), n = 0, groups = 0, places = 0;
    char weight[64] = "-", group[64], id[64];
    for (; scanf("%63s %63s %63s", weight, group, id) == 3; n++) {
        size_t label = strtoul(group, NULL, 10);
        if (n == MOST_ROWS || label > groups)
            return 2;
        weights[n] = strtod(weight, NULL);
        ids[n] = strcmp(id, "-") == 0 ? n : wrs_id(id, strlen(id));
        labels[n] = label;
        groups += label == groups;
        if (k[label] < count)
            k[label]++, places++;
    }
    wrs_options options = WRS_OPTIONS_INIT;
    options.flags = WRS_AT_MOST;
    if (wrs_sample_keyed(strtoull(argv[1], NULL, 10), strcmp(weight, "-") == 0 ? NULL : weights,
                         ids, labels, n, k, groups, out, probs, &options) != WRS_OK)
        return 1;
    for (size_t j = 0; j < places; j++)
        if (out[j] != WRS_NONE)
            printf("%zu %.17g\n", out[j], probs[j]);
    return 0;
}
