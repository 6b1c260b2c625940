/* The text of the files, in one buffer. Records stay there until the sample has judged them. */
#ifndef WRS_COMMAND_INPUT_H
#define WRS_COMMAND_INPUT_H

#include "command/buffer.h"
#include "command/source.h"

#define LONGEST_RECORD ((size_t)256 << 20)
/* This many bytes after the text may be read. */
#define INPUT_PADDING 128

struct input {
    const char *name;
    struct source *source;
    struct buffer text;
    size_t next;   /* where the first record that is not yet read starts */
    uint64_t line; /* the number of the line at `next` */
    bool ended;    /* whether the rest of the file is in the buffer; it then has a last line end */
    char newline;  /* the last byte of a line: LF, CR or NUL */
    struct text line_end; /* the whole of the file's first */
    size_t added;         /* the length of a last line end that the file lacks */
    enum {
        BYTES,
        UTF16_LOW_FIRST,
        UTF16_HIGH_FIRST
    } encoding;
    struct buffer units; /* of UTF-16, not yet converted */
};

/* Reads as far as the first line end. */
void input_open(struct input *input, const char *path, bool nul);
void input_close(struct input *input);
/* Corrects the line end, while some text is still unread. */
void input_set_line_end(struct input *input, struct text line_end);

static inline struct text input_rest(const struct input *input)
{
    return text_after(buffer_text(&input->text), input->next);
}

/* Reads more, when what follows `next` is not a whole record. */
void input_read_more(struct input *input);
/* The next lines, from which to tell the form of the file. They do not depend on how reads fell. */
struct text input_look_ahead(struct input *input);
/* Passes over a line, and gives it; or nothing at the end. */
struct text input_take_line(struct input *input);
/* Passes over that many bytes. */
void input_pass(struct input *input, size_t count);
/* Forgets all before `next`. */
void input_forget(struct input *input);

/* Fails at the line of a place in the buffer, at or after `next`. */
#define FAIL_AT(input, place, ...) fail_in((input)->name, input_line_at(input, place), __VA_ARGS__)
uint64_t input_line_at(const struct input *input, const char *place);

#endif
