/* Whether the points and commas in the coordinates are decimal, or separate thousands. */
#include "reader.h"

#include <math.h>

static void record(mark_use *use, char mark, span text, size_t line) {
    if (!span_has(text, mark)) return;
    use->is_decimal |= !span_groups_thousands(text, mark);
    if (use->line) return;
    use->line = line;
    use->text = text;
}

void marks_record(field f, size_t line, decimal_marks *marks) {
    record(&marks->point, '.', f.text, line);
    record(&marks->comma, ',', f.text, line);
    if (span_has(f.text, '.')) return;
    marks->has_no_point = true;
    marks->point.is_decimal |= fabs(f.value) >= 1000;
}

static bool check_points(const decimal_marks *marks, mesh *m) {
    const mark_use *point = &marks->point;
    if (!point->line || point->is_decimal) return true;
    /* A format with three decimals gives every number a point; grouping gives small ones none. */
    if (marks->has_no_point)
        return refuse(m, point->line, "the point in \"%.*s\" may be decimal or may separate "
                      "thousands: add a 0 at the end, or leave the point out", SHOWN(point->text));
    note(m, point->line, "points are taken as decimal marks, as in %.*s", SHOWN(point->text));
    return true;
}

bool marks_check(const decimal_marks *marks, mesh *m) {
    const mark_use *comma = &marks->comma;
    if (!comma->line) return check_points(marks, m);
    if (marks->point.line)
        return refuse(m, comma->line, "\"%.*s\" has a comma, but line %zu has a decimal "
                      "point: use one decimal mark and no thousands separator",
                      SHOWN(comma->text), marks->point.line);
    if (marks->pair_line)
        return refuse(m, marks->pair_line, "its comma may be decimal, as in \"%.*s\", and then a "
                      "column is missing", SHOWN(comma->text));
    if (!comma->is_decimal)
        return refuse(m, comma->line, "the comma in \"%.*s\" may be decimal or may separate "
                      "thousands: write a point, or leave it out", SHOWN(comma->text));
    note(m, comma->line, "commas are taken as decimal marks, as in %.*s", SHOWN(comma->text));
    return true;
}
