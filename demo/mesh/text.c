/* From a file's bytes to lines. Numbers are ASCII in every code page, so only UTF-16 and UTF-32
 * need decoding. */
#include "reader.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Reads to the end without seeking, so that a pipe works too. Leaves room for a terminator. */
static char *read_bytes(FILE *file, size_t *size) {
    char *bytes = NULL;
    *size = 0;
    for (size_t room = 1 << 16;; room *= 2) {
        char *larger = realloc(bytes, room);
        if (!larger) break;
        bytes = larger;
        *size += fread(bytes + *size, 1, room - *size, file);
        if (ferror(file)) break;
        if (*size < room) return bytes;
    }
    free(bytes);
    return NULL;
}

typedef struct {
    size_t unit; /* bytes */
    bool big_endian;
} encoding;

static encoding detect_encoding(const char *b, size_t size) {
    if (size < 4) return (encoding){1, false};
    if (!memcmp(b, "\xFF\xFE\0\0", 4)) return (encoding){4, false};
    if (!memcmp(b, "\0\0\xFE\xFF", 4)) return (encoding){4, true};
    if (!memcmp(b, "\xFF\xFE", 2) || (b[0] && !b[1] && b[2] && !b[3])) return (encoding){2, false};
    if (!memcmp(b, "\xFE\xFF", 2) || (!b[0] && b[1] && !b[2] && b[3])) return (encoding){2, true};
    return (encoding){1, false};
}

/* Rewrites wide text as ASCII, in place. A character that no number holds becomes '_'. */
static size_t narrow(char *bytes, size_t size, encoding e) {
    size_t length = 0;
    for (size_t at = 0; at < size; at += e.unit) {
        uint32_t c = 0;
        for (size_t k = 0; k < e.unit; k++)
            c = c << 8 | (unsigned char)bytes[at + (e.big_endian ? k : e.unit - 1 - k)];
        if (c != 0xFEFF) bytes[length++] = c < 0x80 ? (char)c : c == 0x2212 ? '-' : '_';
    }
    return length;
}

/* Drops UTF-8 byte-order marks, which joined files have in the middle too, and makes the
 * typographic minus sign plain. */
static size_t simplify(char *bytes, size_t size) {
    size_t length = 0;
    for (size_t at = 0; at < size;) {
        bool mark = size - at >= 3 && !memcmp(bytes + at, "\xEF\xBB\xBF", 3);
        bool minus = size - at >= 3 && !memcmp(bytes + at, "\xE2\x88\x92", 3);
        if (!mark) bytes[length++] = minus ? '-' : bytes[at];
        at += mark || minus ? 3 : 1;
    }
    return length;
}

static bool decode(char *bytes, size_t size, mesh *m) {
    /* No magic number is sought in plain text, where a title could resemble one. */
    if (memchr(bytes, '\0', size) && !formats_check_bytes(bytes, size, m)) return false;
    encoding e = detect_encoding(bytes, size);
    if (size % e.unit) return refuse(m, 0, "the UTF-%zu text ends in mid-character", 8 * e.unit);
    size = e.unit == 1 ? simplify(bytes, size) : narrow(bytes, size, e);
    if (size > 0 && bytes[size - 1] == '\x1A') size--; /* the end-of-file mark of DOS */
    bytes[size] = '\0';
    if (!formats_check_text(bytes, m)) return false;
    if (strlen(bytes) == size) return true;

    cursor at = {bytes, 0};
    span line = {bytes, bytes};
    while (text_next_line(&at, &line)) {}
    bool starts_a_line = at.line == 0 || line.end != at.next;
    refuse(m, at.line + starts_a_line, "holds a zero byte: save the mesh as plain text");
    formats_explain(bytes, m);
    return false;
}

char *text_load(const char *path, mesh *m) {
    size_t size = 0;
    FILE *file = fopen(path, "rb");
    char *bytes = file ? read_bytes(file, &size) : NULL;
    if (!bytes) refuse(m, 0, "cannot be read: %s", strerror(errno));
    if (file) fclose(file);
    if (bytes && decode(bytes, size, m)) return bytes;
    free(bytes);
    return NULL;
}

bool text_next_line(cursor *at, span *line) {
    if (!*at->next) return false;
    const char *end = at->next + strcspn(at->next, "\r\n");
    *line = (span){at->next, end};
    /* CR CR LF is one line end too: a CRLF that was converted twice. */
    size_t length = !strncmp(end, "\r\r\n", 3) ? 3 : !strncmp(end, "\r\n", 2) ? 2 : *end != '\0';
    at->next = end + length;
    at->line++;
    return true;
}
