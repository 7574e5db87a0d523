/* The keys of extended XYZ in a title: Lattice, pbc and Properties. */
#include "reader.h"

#include <string.h>

static const char *skip(const char *p, const char *end, const char *set) {
    while (p < end && strchr(set, *p)) p++;
    return p;
}

static const char *skip_until(const char *p, const char *end, const char *set) {
    while (p < end && !strchr(set, *p)) p++;
    return p;
}

/* Leaves in `title` what follows "KEY=". The quoted values of other keys are not searched. */
static bool find_key(span *title, const char *key) {
    const char *p = title->begin, *end = title->end;
    while ((p = skip(p, end, " \t,;=\"")) < end) {
        span word = {p, skip_until(p, end, " \t,;=\"")};
        p = skip(word.end, end, " \t\"");
        if (p == end || *p != '=') continue;
        title->begin = p = skip(p + 1, end, " \t");
        if (span_is_among(word, key)) return true;
        if (p == end || *p != '"') continue;
        for (p++; p < end && *p != '"'; p++) p += *p == '\\' && p + 1 < end;
    }
    return false;
}

/* The next element of an array, which writers put in quotes, brackets or braces. */
static span next_element(span *rest) {
    static const char PUNCTUATION[] = " \t,;\"'[]{}";
    const char *begin = skip(rest->begin, rest->end, PUNCTUATION);
    rest->begin = skip_until(begin, rest->end, PUNCTUATION);
    return (span){begin, rest->begin};
}

/* Nine numbers are the three vectors, and three are the sides. A title may also say
 * "lattice = fcc" or "lattice = 4 4 4", without quotes, which gives no cell. */
static bool read_lattice(span value, size_t line, mesh *m) {
    double numbers[9];
    int count = 0;
    span rest = value;
    field f;
    for (; (f = field_parse(next_element(&rest))).kind == NUMBER; count++)
        if (count < 9) numbers[count] = f.value;
    bool is_array = value.begin < value.end && strchr("\"'[{", *value.begin);
    if (is_array ? count == 0 && f.kind == WORD : count <= 3) return true;
    if (count != 3 && count != 9)
        return refuse(m, line, "Lattice must be 9 numbers, but is %.*s", SHOWN(value));
    memset(m->cell, 0, sizeof m->cell);
    for (int k = 0; k < count; k++) m->cell[count == 3 ? 4 * k : k] = numbers[k];
    m->periodic[0] = m->periodic[1] = m->periodic[2] = 1;
    return true;
}

static bool read_pbc(span value, size_t line, mesh *m) {
    int flags[4], count = 0;
    bool has_cell = m->periodic[0];
    for (span rest = value; count < 4; count++) {
        span word = next_element(&rest);
        flags[count] = span_is_among(word, "t true 1 ");
        if (!flags[count] && !span_is_among(word, "f false 0 ")) break;
    }
    if (count != 1 && count != 3)
        return !has_cell || refuse(m, line, "pbc must be three of T and F, but is %.*s", SHOWN(value));
    for (int axis = 0; axis < 3; axis++) {
        m->periodic[axis] = flags[count == 3 ? axis : 0];
        if (m->periodic[axis] && !has_cell)
            return refuse(m, line, "pbc makes the cell periodic, but no Lattice gives its vectors");
    }
    return true;
}

static span next_part(span *rest) {
    span part = {rest->begin, skip_until(rest->begin, rest->end, ":")};
    rest->begin = part.end + (part.end < rest->end);
    return part;
}

/* NAME:TYPE:COLUMNS for each group of columns, as in species:S:1:pos:R:3. */
static bool read_properties(span value, size_t line, layout *l, mesh *m) {
    value = next_element(&value);
    span second = value;
    next_part(&second);
    if (!span_has(second, ':')) return true; /* "properties = steel" */
    int columns = 0, x = -1;
    for (span rest = value; rest.begin < rest.end;) {
        span name = next_part(&rest), type = next_part(&rest);
        field width = field_parse(next_part(&rest));
        if (!span_is_among(type, "s r i l ") || !field_is_whole(width) || columns + width.value > 1e6)
            return refuse(m, line, "Properties must be NAME:TYPE:COLUMNS for each group of "
                          "columns, but is %.*s", SHOWN(value));
        if (span_is_among(name, "pos position positions ") && width.value == 3) x = columns;
        columns += (int)width.value;
    }
    if (x < 0) return refuse(m, line, "Properties has no pos:R:3 in %.*s", SHOWN(value));
    if (columns != l->count)
        return refuse(m, l->model_line, "has %d columns, but Properties on line %zu has %d",
                      l->count, line, columns);
    layout_name_columns(l, (int[]){x, x + 1, x + 2});
    return true;
}

bool keys_apply(span title, size_t line, layout *l, mesh *m) {
    span lattice = title, pbc = title, properties = title;
    return (!find_key(&lattice, "lattice ") || read_lattice(lattice, line, m)) &&
           (!find_key(&pbc, "pbc ") || read_pbc(pbc, line, m)) &&
           (!find_key(&properties, "properties ") || read_properties(properties, line, l, m));
}
