/* The reader's error and notes. */
#include "reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void compose(char *out, size_t room, size_t line, const char *format, va_list arguments) {
    int used = line ? snprintf(out, room, "line %zu: ", line) : 0;
    vsnprintf(out + used, room - (size_t)used, format, arguments);
}

bool refuse(mesh *m, size_t line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    compose(m->error, sizeof m->error, line, format, arguments);
    va_end(arguments);
    return false;
}

void note(mesh *m, size_t line, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    compose(text, sizeof text, line, format, arguments);
    va_end(arguments);
    size_t used = strlen(m->notes);
    snprintf(m->notes + used, sizeof m->notes - used, "%s\n", text);
}
