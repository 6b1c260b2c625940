/* Bytes that grow. */
#ifndef WRS_COMMAND_BUFFER_H
#define WRS_COMMAND_BUFFER_H

#include "command/message.h"
#include "command/text.h"

struct buffer {
    char *bytes;
    size_t length, capacity;
};

/* Where `more` bytes may be written, after those that it has. */
static inline char *buffer_room(struct buffer *buffer, size_t more)
{
    if (WRS_RARELY(buffer->length + more >= buffer->capacity)) {
        buffer->capacity = buffer->length + buffer->length / 2 + more + 64;
        buffer->bytes = resized(buffer->bytes, buffer->capacity, 1);
    }
    return buffer->bytes + buffer->length;
}

static inline void buffer_add(struct buffer *buffer, struct text text)
{
    char *room = buffer_room(buffer, text.length);
    if (text.length > 0)
        memcpy(room, text.bytes, text.length);
    buffer->length += text.length;
}

static inline void buffer_add_byte(struct buffer *buffer, char byte)
{
    buffer_add(buffer, (struct text){&byte, 1});
}

static inline void buffer_add_code(struct buffer *buffer, uint32_t code)
{
    buffer->length += encode_utf8(code, buffer_room(buffer, 4));
}

static inline struct text buffer_text(const struct buffer *buffer)
{
    return (struct text){buffer->bytes ? buffer->bytes : "", buffer->length};
}

/* Text that is not UTF-8 is taken for Windows-1252, and converted in `room`. */
static inline struct text as_utf8(struct text text, struct buffer *room)
{
    if (is_utf8(text))
        return text;
    room->length = 0;
    for (size_t i = 0; i < text.length; i++)
        buffer_add_code(room, code_of_1252((unsigned char)text.bytes[i]));
    return buffer_text(room);
}

#endif
