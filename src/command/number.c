/* A text is read once for each decimal sign that it may have. The other sign may then group the
 * digits, as may spaces and apostrophes. Up to 19 digits over a power of ten are rounded by one
 * exact division (Clinger 1990); strtod has the rest. */
#include "command/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* No point halfway between two doubles has more than 768 digits. */
#define MOST_DIGITS 770
#define WORD_DIGITS 19
#define COUNT(array) (sizeof(array) / sizeof *(array))

bool read_whole_number(struct text text, uint64_t *value)
{
    *value = 0;
    for (size_t i = 0; i < text.length; i++)
        if (!is_digit(text.bytes[i]) || __builtin_mul_overflow(*value, 10, value) ||
            __builtin_add_overflow(*value, text.bytes[i] - '0', value))
            return false;
    return text.length > 0;
}

/* Sets *value to digits / 10^places, for at most 19 places, unless that needs wider integers. */
WRS_INLINE bool divide(uint64_t digits, size_t places, double *value)
{
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,
                                  1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19};
    if (digits >> 53 == 0) {
        *value = (double)(int64_t)digits / tens[places];
        return true;
    }
#ifdef __SIZEOF_INT128__
    /* A quotient of 62 or 63 bits, made odd if there is a remainder, rounds as the exact one does.
     */
    uint64_t divisor = (uint64_t)tens[places];
    int shift = 62 + wrs_top_bit(divisor) - wrs_top_bit(digits);
    if (shift < 0)
        return false;
    __extension__ unsigned __int128 dividend = (unsigned __int128)digits << shift;
    uint64_t quotient = (uint64_t)(dividend / divisor);
    *value = (double)(int64_t)(quotient | (quotient * divisor != (uint64_t)dividend)) *
             wrs_power_of_two(-shift);
    return true;
#else
    return false;
#endif
}

/* Digits, with perhaps a decimal sign among them. */
static bool read_plain(struct text text, char decimal, struct number *number)
{
    uint64_t digits = 0;
    size_t i = 0, places = 0;
    for (; i < text.length && is_digit(text.bytes[i]); i++)
        digits = 10 * digits + (uint64_t)(text.bytes[i] - '0');
    size_t whole = i;
    if (i < text.length && decimal && text.bytes[i] == decimal)
        for (i++; i < text.length && is_digit(text.bytes[i]); i++, places++)
            digits = 10 * digits + (uint64_t)(text.bytes[i] - '0');
    bool leading_zero = whole == 1 && text.bytes[0] == '0';
    return i == text.length && whole + places > 0 && whole + places - leading_zero <= WORD_DIGITS &&
           divide(digits, places, &number->value);
}

/* Takes one of the words from the start of the text. */
static bool take(struct text *text, const char *const *words, size_t count)
{
    for (size_t j = 0; j < count; j++)
        if (starts_with(*text, text_of(words[j]))) {
            *text = text_after(*text, strlen(words[j]));
            return true;
        }
    return false;
}

static bool take_byte(struct text *text, char byte)
{
    bool found = text->length > 0 && text->bytes[0] == byte;
    *text = text_after(*text, found);
    return found;
}

/* These lists have UTF-8 first, and then Windows-1252. */
static bool take_space(struct text *text)
{
    static const char *const spaces[] = {" ", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "\xa0"};
    return take(text, spaces, COUNT(spaces));
}

static bool take_apostrophe(struct text *text)
{
    static const char *const apostrophes[] = {"'", "\xe2\x80\x99", "\x92"};
    return take(text, apostrophes, COUNT(apostrophes));
}

static bool take_currency(struct text *text)
{
    static const char *const signs[] = {
        "$", "\xe2\x82\xac", "\xc2\xa3", "\xc2\xa5", "\xe2\x82\xb9", "\x80", "\xa3", "\xa5"};
    return take(text, signs, COUNT(signs));
}

/* The number is its digits times 10^exponent. */
struct decimal {
    char digits[MOST_DIGITS + 32];
    size_t count;
    long long exponent;
};

/* Of the digits beyond the most, it matters only whether any is not 0. */
static size_t take_digits(struct text *text, struct decimal *number)
{
    size_t taken = 0;
    for (; taken < text->length && is_digit(text->bytes[taken]); taken++) {
        char digit = text->bytes[taken];
        if (number->count == MOST_DIGITS) {
            number->exponent++;
            if (digit != '0')
                number->digits[MOST_DIGITS - 1] = '1';
        } else if (number->count > 0 || digit != '0') {
            number->digits[number->count++] = digit;
        }
    }
    *text = text_after(*text, taken);
    return taken;
}

/* Groups have 3 digits; or, as in India, 2 before the last. Returns false if they do not. */
static bool take_groups(struct text *text, char decimal, size_t first, struct decimal *number)
{
    bool may_group = first >= 1 && first <= 3 && number->count == first;
    size_t last = 3;
    for (struct text rest = *text; may_group; *text = rest) {
        if (!take_byte(&rest, decimal == '.' ? ',' : '.') && !take_space(&rest) &&
            !take_apostrophe(&rest))
            break;
        if (rest.length == 0 || !is_digit(rest.bytes[0]))
            break;
        last = take_digits(&rest, number);
        if (last != 2 && last != 3)
            return false;
    }
    return last == 3;
}

static bool take_exponent(struct text *text, struct decimal *number)
{
    if (!take_byte(text, 'e') && !take_byte(text, 'E'))
        return true;
    bool negative = !take_byte(text, '+') && take_byte(text, '-');
    long long exponent = 0;
    size_t i = 0;
    for (; i < text->length && is_digit(text->bytes[i]); i++)
        if (exponent < INT32_MAX)
            exponent = 10 * exponent + (text->bytes[i] - '0');
    number->exponent += negative ? -exponent : exponent;
    *text = text_after(*text, i);
    return i > 0;
}

static double rounded(struct decimal *number)
{
    uint64_t digits;
    double value;
    if (number->exponent <= 0 && number->exponent >= -WORD_DIGITS &&
        read_whole_number((struct text){number->digits, number->count}, &digits) &&
        divide(digits, (size_t)-number->exponent, &value))
        return value;
    snprintf(number->digits + number->count, sizeof number->digits - number->count, "e%lld",
             number->exponent);
    return strtod(number->digits, NULL);
}

static struct number read_under(struct text text, char decimal)
{
    struct decimal number;
    number.count = 0, number.exponent = 0;
    bool currency = take_currency(&text);
    if (currency)
        take_space(&text);
    bool negative = !take_byte(&text, '+') && take_byte(&text, '-');
    currency = currency || take_currency(&text);

    size_t whole = take_digits(&text, &number), places = 0;
    bool valid = take_groups(&text, decimal, whole, &number);
    if (take_byte(&text, decimal))
        number.exponent -= (long long)(places = take_digits(&text, &number));
    valid = valid && whole + places > 0 && take_exponent(&text, &number);
    if (!currency && text.length > 0) {
        take_space(&text);
        if (!take_currency(&text) && take_byte(&text, '%'))
            number.exponent -= 2;
    }
    if (!valid || text.length > 0)
        return (struct number){0, NOT_A_NUMBER, 0};
    if (number.count == 0)
        return (struct number){0, WEIGHT_VALUE, 0};
    double value = rounded(&number);
    return (struct number){value,
                           negative       ? NEGATIVE
                           : isinf(value) ? TOO_LARGE
                           : value == 0   ? TOO_SMALL
                                          : WEIGHT_VALUE,
                           0};
}

static enum number_kind kind_of_word(struct text text)
{
    static const char *const missing[] = {"",    "NA",   "N/A",  "#N/A", "<NA>",
                                          "NaN", "null", "None", "\\N"};
    for (size_t j = 0; j < COUNT(missing); j++)
        if (same_but_for_case(text, text_of(missing[j])))
            return MISSING_VALUE;
    return same_but_for_case(text, text_of("inf")) || same_but_for_case(text, text_of("infinity"))
               ? TOO_LARGE
               : NOT_A_NUMBER;
}

static WRS_NOINLINE struct number read_any(struct text text, char decimal)
{
    struct number point = {0, NOT_A_NUMBER, 0};
    if (decimal != ',' && (point = read_under(text, '.')).kind != NOT_A_NUMBER && decimal)
        return point;
    struct number comma = read_under(text, ',');
    if (comma.kind != NOT_A_NUMBER && decimal == ',')
        return comma;
    if (decimal == ',')
        point = read_under(text, '.');
    if (point.kind == NOT_A_NUMBER && comma.kind == NOT_A_NUMBER)
        return (struct number){0, kind_of_word(text), 0};
    if (decimal)
        return (struct number){0, OTHER_SIGN, 0};
    point.shows = comma.kind == NOT_A_NUMBER ? '.' : 0;
    comma.shows = ',';
    if (point.kind == NOT_A_NUMBER)
        return comma;
    if (!point.shows && point.value != comma.value)
        point.kind = AMBIGUOUS;
    return point;
}

struct number read_number(struct text text, char decimal)
{
    struct number number = {0, WEIGHT_VALUE, 0};
    return read_plain(text, decimal, &number) ? number : read_any(text, decimal);
}
