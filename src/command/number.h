/* Numbers as people write them, correctly rounded. */
#ifndef WRS_COMMAND_NUMBER_H
#define WRS_COMMAND_NUMBER_H

#include "command/text.h"

enum number_kind {
    WEIGHT_VALUE,
    NEGATIVE,
    TOO_LARGE,
    TOO_SMALL,
    AMBIGUOUS,     /* such as 1,234 when the decimal sign is not known */
    OTHER_SIGN,    /* a number, but only under the other decimal sign */
    MISSING_VALUE, /* nothing, NA, null and their like */
    NOT_A_NUMBER
};

struct number {
    double value;
    enum number_kind kind;
    char shows; /* the only decimal sign under which it is a number, or 0 */
};

/* The text has no spaces around it. `decimal` is '.', ',', or 0 if it is not known. */
struct number read_number(struct text text, char decimal);

/* Digits alone. */
bool read_whole_number(struct text text, uint64_t *value);

#endif
