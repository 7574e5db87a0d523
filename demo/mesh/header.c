/* Which columns a header calls x, y and z. It may name only one or two of them. */
#include "reader.h"

#include <ctype.h>
#include <string.h>

static const char IDS[] = "id ids no nr n i index number node nodeid nid point atom tag type mol "
                          "block material element ";
static const char QUANTITIES[] = "volume vol area mass density radius r q t time ";
static const char PROSE[] = "columns coordinates coords positions points nodes mesh data format "
                            "of in as are is with the ";

/* The next run of letters or of digits; a capital after a small letter begins a new one. */
static span next_word(span *rest) {
    const char *p = rest->begin;
    while (p < rest->end && !isalnum((unsigned char)*p)) p++;
    span word = {p, p};
    while (p < rest->end && isalnum((unsigned char)*p)) {
        unsigned char before = (unsigned char)(p > word.begin ? p[-1] : *p), c = (unsigned char)*p;
        if (!isdigit(before) != !isdigit(c) || (islower(before) && isupper(c))) break;
        p++;
    }
    rest->begin = word.end = p;
    return word;
}

/* 0, 1 or 2 for names such as x, "Y (mm)", pos_z, CoordX and ParaView's Points:0; otherwise -1. */
static int axis_named(span name) {
    static const char *const AXES[] = {"x xu rx xcoord xpos coordx posx points:0 ",
                                       "y yu ry ycoord ypos coordy posy points:1 ",
                                       "z zu rz zcoord zpos coordz posz points:2 "};
    int found = -1;
    for (int axis = 0; axis < 3; axis++)
        if (span_is_among(name, AXES[axis])) return axis;
    for (span word = next_word(&name); word.begin < word.end; word = next_word(&name)) {
        if (span_is_among(word, "coord coords coordinate coordinates pos position location node "
                                "point centre center centroid "))
            continue;
        if (found >= 0) /* Only a unit may follow: x_mm is a coordinate, x_velocity is not. */
            return word.end - word.begin <= 2 || strchr("([/", word.begin[-1]) ? found : -1;
        for (int axis = 0; axis < 3; axis++)
            if (span_is_among(word, AXES[axis])) found = axis;
        if (found < 0) return -1;
    }
    return found;
}

static bool names_an_id(span name) { return span_is_among(next_word(&name), IDS); }

static bool is_integer(field f) {
    const char *digits = f.text.begin + (*f.text.begin == '-');
    return f.kind == NUMBER && digits + strspn(digits, "0123456789") == f.text.end;
}

/* Splitting at blanks leaves words that name no column: "columns:", "nodes in" and "(mm)". */
static void keep_names(row *r) {
    int kept = 0;
    bool after_axis = false;
    for (int c = 0; c < r->filled && c < MAX_FIELDS; c++) {
        span text = r->fields[c].text;
        bool word = r->separator == ' ' && text.begin < text.end;
        after_axis |= axis_named(text) >= 0;
        if (word && !after_axis && (strchr(":=", text.end[-1]) || span_is_among(text, PROSE)))
            kept = 0;
        else if (!word || !strchr("([", *text.begin)) r->fields[kept++] = r->fields[c];
    }
    r->count = kept;
}

/* "volume x y z" names four columns, but "bar x y z" may be a title that names three. */
static bool surely_names(const row *names, int column, const row *model) {
    span name = names->fields[column].text;
    if (names->separator != ' ' || span_has(name, '_') || axis_named(name) >= 0) return true;
    field value = row_field(model, column);
    if (value.kind != NUMBER) return true;
    return names_an_id(name) ? is_integer(value) : span_is_among(name, QUANTITIES);
}

/* Whether a header that does not simply name x, y and z still puts an id before them. */
static bool puts_an_id_first(const row *names, int x_column, const row *model, const layout *l) {
    int first = l->column[0];
    if (model->width - first <= 3 || !is_integer(row_field(model, first))) return false;
    if (first >= names->count || !names_an_id(names->fields[first].text)) return false;
    if (x_column >= 0) return x_column > first;
    span next = row_field(names, first + 1).text;
    bool wordy = next.end - next.begin > 2 || span_is_among(next, PROSE);
    bool sentence = names->separator == ' ' && wordy;
    return names->count == model->filled && names->width == 0 && !sentence;
}

/* Whether "0,5,1,5,2,5" under "x,y,z" could be three numbers. */
static bool commas_may_be_decimal(const row *names, const row *model) {
    for (int c = 0; c < model->filled; c++)
        if (!is_integer(row_field(model, c))) return false;
    return names->separator == ',' && model->separator == ',' && model->filled > names->count;
}

static bool is_usual_name(span name) {
    return axis_named(name) >= 0 || names_an_id(name) || span_has(name, '_') ||
           span_is_among(next_word(&name), QUANTITIES);
}

/* Whether the words up to the first after the axes are usual names of columns, as they are in
 * "x y volume damage" but not in "x y plane". */
static bool are_usual_names(const row *names, const int column[3]) {
    for (int axis = 0; axis < 3; axis++)
        for (int c = 0; column[axis] >= 0 && c <= column[axis] + 1 && c < names->count; c++)
            if (!is_usual_name(names->fields[c].text)) return false;
    return true;
}

/* The first column of each axis, or -1. Returns how many axes there are; 0 for "x1 x2 x3". */
static int find_axes(const row *names, int column[3]) {
    int axes = 0, repeats = 0;
    column[0] = column[1] = column[2] = -1;
    for (int c = 0; c < names->count; c++) {
        int axis = axis_named(names->fields[c].text);
        if (axis >= 0 && column[axis] >= 0) repeats++;
        else if (axis >= 0) column[axis] = c, axes++;
    }
    return axes == 1 && (repeats > 0 || column[0] < 0) ? 0 : axes;
}

static bool is_unsure_before(int column, const row *names, const row *model, span *name) {
    for (int c = 0; c < column; c++) {
        *name = names->fields[c].text;
        if (!surely_names(names, c, model)) return true;
    }
    return false;
}

bool header_apply(span text, size_t line, const row *model, layout *l, mesh *m) {
    row names;
    row_split(text, &names);
    bool announced = span_is_among(row_field(&names, 0).text, "header: columns: ");
    int words = names.filled;
    keep_names(&names);
    int column[3], axes = find_axes(&names, column);
    bool xy = column[0] >= 0 && column[1] >= 0;
    bool fits = names.count == model->filled || names.count == model->count;
    /* To drop an axis takes more evidence than three names do. */
    bool is_header = axes > 0 && (announced || are_usual_names(&names, column) ||
                                  (axes == 2 && names.separator != ' '));
    span unsure = text;
    bool is_unsure = is_unsure_before(column[0], &names, model, &unsure);
    if (l->named && axes < l->dimension) return true;

    if (fits && (axes == 3 || is_header) && !is_unsure) {
        layout_name_columns(l, column);
        return true;
    }
    l->x_is_first |= column[0] == 0 && column[1] == 1 && column[2] == 2;
    if (l->title_line == line && l->column[0] > 0) return true; /* free text above elements */

    if (fits && (axes == 3 || is_header))
        return refuse(m, line, "is \"%.*s\" a column? If so, put commas between the names; if not, "
                      "a colon after it", SHOWN(unsure));
    if (fits && xy)
        return refuse(m, line, "this names x and y but no z: if it is a header, begin it with "
                      "\"header:\"; if not, remove it");
    if (puts_an_id_first(&names, column[0], model, l))
        return refuse(m, line, "\"%.*s\" seems to come before the coordinates: give each of the %d "
                      "columns one name, with x, y and z among them",
                      SHOWN(names.fields[l->column[0]].text), model->filled);
    if ((axes == 3 || is_header) && commas_may_be_decimal(&names, model))
        return refuse(m, model->line, "has %d columns, but the header on line %zu has %d: if some "
                      "commas are decimal, write points", model->filled, line, names.count);
    /* A header of the wrong length does no harm if it agrees with the columns that are taken. */
    bool agrees = axes == l->dimension && (column[0] <= l->column[0] || names.count > model->filled);
    bool is_sentence = names.count == axes && words > axes; /* "a plate in x y" */
    bool binds = announced || (is_header && axes > 1 && !is_sentence) || axes > l->dimension;
    if (axes > 0 && binds && !agrees && !is_unsure)
        return refuse(m, model->line, "has %d column%s, but the header on line %zu names %d",
                      model->filled, model->filled == 1 ? "" : "s", line, names.count);
    return true;
}
