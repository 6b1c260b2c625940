#include "utf8.h"

#include <locale.h>
#include <string.h>

static bool is_ascii(const char *text)
{
    for (; *text; text++)
        if ((unsigned char)*text > 127)
            return false;
    return true;
}

/* The C locale gives bytes above 127 no meaning, and R would spell them out, as in "<c3><a9>". They
 * are taken as they are, which is what the command does with the file that they came from. */
static bool is_c_locale(void)
{
    const char *name = setlocale(LC_CTYPE, NULL);
    return !name || strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0;
}

const char *utf8_of(SEXP string)
{
    cetype_t encoding = Rf_getCharCE(string);
    if (encoding == CE_UTF8 || encoding == CE_BYTES || is_ascii(CHAR(string)) ||
        (encoding == CE_NATIVE && is_c_locale()))
        return CHAR(string);
    return Rf_translateCharUTF8(string);
}

SEXP canonical_string(SEXP string)
{
    if (Rf_getCharCE(string) == CE_UTF8 || is_ascii(CHAR(string)))
        return string;
    const void *transient = vmaxget();
    SEXP canonical = Rf_mkCharCE(utf8_of(string), CE_UTF8);
    vmaxset(transient);
    return canonical;
}
