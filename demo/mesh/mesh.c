/* From rows to points. */
#include "reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool read_point(const row *r, const layout *l, decimal_marks *marks, mesh *m) {
    const char *advice = r->numbers < r->filled ? " (if it is a remark, start it with #)" : "";
    /* A value too few or too many may have moved the others into the wrong columns. */
    if (r->count != l->count && r->width != l->width)
        return refuse(m, r->line, "\"%.*s\" has %d column%s, but line %zu has %d%s", SHOWN(r->text),
                      r->count, r->count == 1 ? "" : "s", l->model_line, l->count, advice);
    for (int c = 0; c < l->column[0] && !l->named; c++)
        if (row_field(r, c).kind == NUMBER)
            return refuse(m, r->line, "column %d holds a number, but on line %zu it does not: name "
                          "x, y and z in a header", c + 1, l->model_line);
    if (span_is_among(row_field(r, 0).text, "total totals sum mean average "))
        return refuse(m, r->line, "\"%.*s\" is a summary, not a point: start the line with #",
                      SHOWN(r->fields[0].text));
    for (int axis = 0; axis < 3; axis++) {
        int column = l->column[axis];
        field f = row_field(r, column);
        if (f.kind == EMPTY)
            return refuse(m, r->line, "%c (column %d) is empty", "xyz"[axis], column + 1);
        if (f.kind != NUMBER)
            return refuse(m, r->line, "%c (column %d) is \"%.*s\", which is not a %snumber%s",
                          "xyz"[axis], column + 1, SHOWN(f.text),
                          f.kind == NOT_FINITE ? "finite " : "", r->numbers < 2 ? advice : "");
        marks_record(f, r->line, marks);
        m->xyz[3 * m->count + (size_t)axis] = f.value;
    }
    m->count++;
    return true;
}

/* Whether x is a whole number that rises at every point, as a column of ids would. */
static bool x_counts_up(const mesh *m) {
    for (size_t i = 0; i < m->count; i++) {
        double x = m->xyz[3 * i];
        if (x != floor(x) || (i > 0 && x <= m->xyz[3 * (i - 1)])) return false;
    }
    return m->count > 1;
}

static bool read_points(cursor at, mesh *m) {
    layout l;
    if (!layout_find(&at, &l, m)) return false;

    cursor end = at;
    for (span line; text_next_line(&end, &line);) {}
    m->xyz = calloc(end.line - at.line + 1, 3 * sizeof *m->xyz);
    if (!m->xyz) return refuse(m, 0, "there is not enough memory for %zu lines", end.line);

    decimal_marks marks = {0};
    for (row r; row_next(&at, &r);)
        if (r.filled > 0 && !read_point(&r, &l, &marks, m)) return false;

    if (m->count == 0) return refuse(m, l.model_line, "expected x, y and z as three numbers");
    if (l.count_line && l.stated_count != (double)m->count)
        return refuse(m, l.count_line, "announces %.0f points, but the file holds %zu",
                      l.stated_count, m->count);
    if (!l.named && l.width > l.column[2] + 1 && x_counts_up(m))
        note(m, 0, "column %d is taken as x, but counts up like an id: if it is one, name the "
             "columns in a header, such as \"id x y z\"", l.column[0] + 1);
    return marks_check(&marks, m);
}

bool mesh_read(const char *path, mesh *m) {
    memset(m, 0, sizeof *m);
    char *text = text_load(path, m);
    bool read = text && read_points((cursor){text, 0}, m);
    free(text);
    if (!read) mesh_free(m);
    return read;
}

void mesh_free(mesh *m) {
    free(m->xyz);
    m->xyz = NULL;
    m->count = 0;
}
