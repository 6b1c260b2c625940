/* Counts the words of a text file, and draws ten different ones by their frequency.
 * Usage: words FILE [SEED] */
#include <errno.h>
#include <iconv.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>
#include <wrs.h>

#define DRAWS 10

static const char *path = "words";

static void require(int condition, const char *problem)
{
    if (!condition) {
        fprintf(stderr, "%s: %s\n", path, problem);
        exit(EXIT_FAILURE);
    }
}

static void *resize(void *array, size_t count, size_t size)
{
    array = realloc(array, (count + 1) * size);
    require(array != NULL, "out of memory");
    return array;
}

/* Returns how many characters it wrote, or WRS_NONE if the bytes are in another encoding. */
static size_t decode(const char *encoding, char *bytes, size_t size, wchar_t *text)
{
    iconv_t decoder = iconv_open("WCHAR_T", encoding);
    require((intptr_t)decoder != -1, "this system cannot decode the file");
    char *end = (char *)text;
    size_t room = size * sizeof *text, result = iconv(decoder, &bytes, &size, &end, &room);
    iconv_close(decoder);
    return result == (size_t)-1 ? WRS_NONE : (size_t)((wchar_t *)end - text);
}

static wchar_t *read_text(size_t *length)
{
    FILE *file = fopen(path, "rb");
    require(file != NULL, strerror(errno));
    char *bytes = NULL;
    size_t size = 0;
    for (size_t room = BUFSIZ; !feof(file); room *= 2) {
        bytes = resize(bytes, room, 1);
        size += fread(bytes + size, 1, room - size, file);
        require(!ferror(file), strerror(errno));
    }
    fclose(file);

    wchar_t *text = resize(NULL, size, sizeof *text);
    int marked = size > 1 && (!memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2));
    *length = decode(marked ? "UTF-16" : "UTF-8", bytes, size, text);
    require(*length != WRS_NONE && !wmemchr(text, 0, *length),
            "neither UTF-8 nor marked UTF-16; convert it, as with iconv -f latin1 -t utf-8");
    free(bytes);
    return text;
}

static int compare(const void *a, const void *b)
{
    return wcscmp(*(wchar_t *const *)a, *(wchar_t *const *)b);
}

/* Cuts the text into runs of letters, and keeps each different one with its count. */
static size_t count_words(wchar_t *text, size_t length, wchar_t **words, double *counts)
{
    size_t all = 0, different = 0;
    wctype_t accent = wctype("combining"); /* 0 where the C library has no such class */
    for (size_t i = 0; i <= length; i++) {
        wint_t c = i < length ? (wint_t)text[i] : 0;
        text[i] = iswalpha(c) || (accent && iswctype(c, accent)) ? (wchar_t)towlower(c) : 0;
        if (text[i] && (i == 0 || !text[i - 1]))
            words[all++] = &text[i];
    }
    qsort(words, all, sizeof *words, compare);
    for (size_t i = 0; i < all; i++) {
        if (different == 0 || wcscmp(words[i], words[different - 1]) != 0) {
            words[different] = words[i];
            counts[different++] = 0;
        }
        counts[different - 1]++;
    }
    return different;
}

int main(int argc, char **argv)
{
    require(argc == 2 || argc == 3, "usage: words FILE [SEED]");
    wrs_rng *rng;
    char *end = NULL;
    errno = 0;
    wrs_status status =
        argc == 3 ? wrs_rng_new(&rng, strtoull(argv[2], &end, 10)) : wrs_rng_new_entropy(&rng);
    require(!end || (!*end && !errno && *argv[2] >= '0'), "the seed must be a whole number");
    require(status == WRS_OK, wrs_strerror(status));
    if (!setlocale(LC_CTYPE, "C.UTF-8"))
        setlocale(LC_CTYPE, "");

    path = argv[1];
    size_t length, drawn[DRAWS];
    wchar_t *text = read_text(&length), **words = resize(NULL, length / 2, sizeof *words);
    double *counts = resize(NULL, length / 2, sizeof *counts);
    size_t different = count_words(text, length, words, counts);

    status = wrs_sample(rng, counts, different, DRAWS, drawn);
    require(status != WRS_ETOOFEW, "has fewer than ten different words");
    require(status == WRS_OK, wrs_strerror(status));

    printf("%d of the %zu different words in %s, drawn by frequency:\n", DRAWS, different, path);
    for (size_t j = 0; j < DRAWS; j++)
        printf("%7.0f  %ls\n", counts[drawn[j]], words[drawn[j]]);
    printf("libwrs %s, instruction set %s\n", wrs_version(), wrs_isa());
    wrs_rng_free(rng);
    free(counts);
    free(words);
    free(text);
    return 0;
}
