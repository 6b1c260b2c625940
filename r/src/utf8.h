/* The bytes by which a string is known, whatever its encoding. */
#ifndef WRS_R_UTF8_H
#define WRS_R_UTF8_H

#include "call.h"

/* Its text in UTF-8, which lasts until R's transient memory is reset. */
const char *utf8_of(SEXP string);

/* The one string of R's that stands for all those with this text. */
SEXP canonical_string(SEXP string);

#endif
