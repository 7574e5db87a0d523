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
    if (r->count == 2 &&
        field_parse((span){r->fields[0].text.begin, r->fields[1].text.end}).kind == NUMBER)
        marks->pair_line = r->line;
    for (int c = 0; c < l->column[0] && !l->named; c++)
        if (row_field(r, c).kind == NUMBER)
            return refuse(m, r->line, "column %d holds a number, but on line %zu it does not: name "
                          "x, y and z in a header", c + 1, l->model_line);
    if (span_is_among(row_field(r, 0).text, "total totals sum mean average "))
        return refuse(m, r->line, "\"%.*s\" is a summary, not a point: start the line with #",
                      SHOWN(r->fields[0].text));
    if (span_is_among(row_field(r, 0).text, "vec1 tv "))
        return refuse(m, r->line, "\"%.*s\" is a vector of the cell, not a point: give the cell as "
                      "Lattice in the title", SHOWN(r->fields[0].text));
    for (int axis = 0; axis < l->dimension; axis++) {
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

/* Whether an axis holds what a column of types or blocks would: whole numbers, not all 0. */
static bool holds_labels(const mesh *m, int axis) {
    double sum = 0;
    for (size_t i = 0; i < m->count; i++) {
        double x = m->xyz[3 * i + (size_t)axis];
        if (x != floor(x) || x < 0) return false;
        sum += x;
    }
    return sum > 0;
}

/* Without a header, only the numbers can hint that the first three columns are not x, y and z. */
static void note_doubtful_columns(const layout *l, mesh *m) {
    if (l->named || l->width <= l->column[2] + 1) return;
    int axis = holds_labels(m, 0) ? 0 : 2;
    if (x_counts_up(m))
        note(m, 0, "column %d is taken as x, but counts up like an id: if it is one, name the "
             "columns in a header, such as \"id x y z\"", l->column[0] + 1);
    else if (holds_labels(m, axis) && !(holds_labels(m, 1) && holds_labels(m, 2 - axis)))
        note(m, 0, "column %d is taken as %c, but holds only whole numbers, like a type or a block: "
             "if it is one, name the columns in a header", l->column[axis] + 1, "xyz"[axis]);
}

static bool read_points(char *text, mesh *m) {
    layout l;
    cursor at = {text, 0};
    if (!layout_find(&at, xyz_keep_first_frame(text, m), &l, m)) return false;
    bool is_periodic = m->periodic[0] || m->periodic[1] || m->periodic[2];
    m->dimension = is_periodic ? 3 : l.dimension;

    cursor end = at;
    for (span line; text_next_line(&end, &line);) {}
    m->xyz = calloc(end.line - at.line + 1, 3 * sizeof *m->xyz);
    if (!m->xyz) return refuse(m, 0, "there is not enough memory for %zu lines", end.line);

    decimal_marks marks = {0};
    for (row r; row_next_filled(&at, &r);)
        if (!read_point(&r, &l, &marks, m)) return false;

    if (m->count == 0) return refuse(m, l.model_line, "expected the coordinates of a point");
    if (l.count_line && l.stated_count != (double)m->count)
        return refuse(m, l.count_line, "announces %.0f points, but the file holds %zu",
                      l.stated_count, m->count);
    note_doubtful_columns(&l, m);
    if (l.title_line && !is_periodic)
        note(m, 0, "space is open, as the title gives no periodic Lattice");
    marks.point.is_decimal |= l.title_line && l.column[0] > 0; /* XYZ does not group thousands */
    return marks_check(&marks, m);
}

bool mesh_read(const char *path, mesh *m) {
    memset(m, 0, sizeof *m);
    char *text = text_load(path, m);
    bool read = text && read_points(text, m);
    if (text && !read) formats_explain(text, m);
    free(text);
    if (!read) mesh_free(m);
    return read;
}

void mesh_free(mesh *m) {
    free(m->xyz);
    m->xyz = NULL;
    m->count = 0;
}
