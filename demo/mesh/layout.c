/* Where the data begins, and what its rows look like. */
#include "reader.h"

#include <string.h>

enum {
    SAMPLE = 32,    /* rows that vote on the layout */
    MAX_TITLES = 24 /* their notes must fit in mesh.notes */
};

static int count_labels(const row *r) {
    int labels = 0;
    while (labels < r->width && !field_is_numeric(row_field(r, labels))) labels++;
    return labels;
}

/* A row of the commonest shape among the first that hold enough numbers, so that neither a title
 * nor a damaged row sets the layout. A tie goes to fewer labels, then to the earlier row. Returns
 * how many rows have that shape. */
static int vote_on_model(cursor at, int numbers, row *model) {
    struct { cursor at; int width, labels; } seen[SAMPLE];
    int count = 0, best = 0, best_votes = 0;
    for (cursor before = at; count < SAMPLE && row_next(&at, model); before = at) {
        if (model->numbers < numbers) continue;
        seen[count].at = before;
        seen[count].width = model->width;
        seen[count++].labels = count_labels(model);
    }
    for (int i = 0; i < count; i++) {
        int votes = 0;
        for (int j = 0; j < count; j++)
            votes += seen[j].width == seen[i].width && seen[j].labels == seen[i].labels;
        if (votes > best_votes || (votes == best_votes && seen[i].labels < seen[best].labels)) {
            best = i;
            best_votes = votes;
        }
    }
    if (count > 0) row_next(&seen[best].at, model);
    return best_votes;
}

/* Rows of three numbers come first. Shorter ones are the data only if they are more, as they are
 * under the title "Plate 100 100 1". */
static bool find_model(cursor at, row *model) {
    int most = 0;
    row candidate;
    for (int numbers = 3; numbers > 0; numbers--) {
        int votes = vote_on_model(at, numbers, &candidate);
        if (votes > most && (most == 0 || candidate.numbers == candidate.filled)) {
            most = votes;
            *model = candidate;
        }
    }
    return most > 0;
}

static bool starts_with_keyword(const row *r) {
    return span_has(row_field(r, 0).text, ':') || span_has(row_field(r, 0).text, '=');
}

/* Errs toward data: a title mistaken for a point is refused, but the reverse would lose a point. */
static bool resembles_data(const row *r, const row *model, const layout *l) {
    int x = l->column[0], numeric = 0, coordinates = 0, words = 0;
    for (int c = x; c < r->filled; c++) {
        field f = row_field(r, c);
        numeric += field_is_numeric(f);
        coordinates += field_is_numeric(f) && c < x + l->dimension;
        words += f.kind == WORD;
    }
    field first = row_field(r, x);
    /* In a single column, stars are a number that overflowed its Fortran format. */
    bool ruler = r->text.begin + strspn(r->text.begin, l->count > 1 ? "*-=" : "-=") == r->text.end;
    bool same_shape = r->count == l->count || r->width == l->width;
    bool only_numbers = r->numbers == r->filled || (numeric > 0 && words == 0);
    bool mostly_numbers = field_is_numeric(first) && numeric > words;
    bool holds_a_point = r->numbers >= model->numbers && r->filled <= model->filled + 1 &&
                         (l->named || span_has(r->text, '.')) && !starts_with_keyword(r);
    if (first.kind == NUMBER && (same_shape || span_has(first.text, '.'))) return true;
    if (same_shape && coordinates >= l->dimension - 1 && r->numbers > 0) return true;
    return !ruler && (only_numbers || mostly_numbers || holds_a_point);
}

/* In a single column, a whole number is a point unless a header follows it. */
static bool states_a_count(const row *r, cursor after, const layout *l) {
    row next;
    if (l->count_line || !row_is_count(r)) return false;
    if (l->count > 1) return true;
    while (!l->named && row_next(&after, &next))
        if (next.text.begin < next.text.end) return next.width == 0;
    return false;
}

/* Two kinds of rows that only a header can tell from others. */
static bool check_unnamed(cursor at, const layout *l, mesh *m) {
    row first, r;
    if (l->named || l->dimension == 3 || !row_next_filled(&at, &first)) return true;
    bool is_one_number = field_parse(first.text).kind == NUMBER;
    double others = 0;
    for (; row_next_filled(&at, &r); others++) is_one_number &= field_parse(r.text).kind == NUMBER;
    if (l->dimension == 2 && is_one_number)
        return refuse(m, first.line, "the comma in \"%.*s\" may be decimal or may separate x from "
                      "y: add the header x,y or write a point", SHOWN(first.text));
    if (!l->count_line && row_is_count(&first) && first.fields[0].value == others && others > 0)
        return refuse(m, first.line, "%.*s may be a point or the number of points: put the header x "
                      "above the first point", SHOWN(first.text));
    return true;
}

static bool refuse_without_numbers(cursor at, mesh *m) {
    row r;
    for (cursor ahead = at; row_next(&ahead, &r);)
        if (r.filled >= 3 && r.fields[0].kind == DAMAGED)
            return refuse(m, r.line, "no points: \"%.*s\" is not a number", SHOWN(r.fields[0].text));
    while (row_next(&at, &r))
        if (r.filled > 0)
            return refuse(m, r.line, "no points: neither \"%.*s\" nor a later line is x y z",
                          SHOWN(r.text));
    return refuse(m, 0, "no points: expected lines of x, y and z");
}

static void note_columns(const layout *l, mesh *m) {
    const int *c = l->column;
    if (l->dimension == 1)
        note(m, 0, "the points lie on a line, with x in column %d", c[0] + 1);
    else if (l->dimension == 2)
        note(m, 0, "the points lie in a plane, with their coordinates in columns %d and %d",
             c[0] + 1, c[1] + 1);
    else if (c[0] != 0 || c[1] != 1 || c[2] != 2)
        note(m, 0, "x, y and z are taken from columns %d, %d and %d", c[0] + 1, c[1] + 1, c[2] + 1);
}

void layout_name_columns(layout *l, const int column[3]) {
    l->named = true;
    l->dimension = 0;
    for (int axis = 0; axis < 3; axis++)
        if (column[axis] >= 0) l->column[l->dimension++] = column[axis];
}

bool layout_find(cursor *at, size_t title_line, layout *l, mesh *m) {
    row model, r;
    cursor below_title = *at;
    while (below_title.line < title_line) row_next(&below_title, &r);
    if (!find_model(below_title, &model)) return refuse_without_numbers(below_title, m);
    int dimension = model.filled < 3 ? model.filled : 3, x = count_labels(&model), titles = 0;
    if (x > model.filled - dimension) x = model.filled - dimension;
    *l = (layout){.count = model.count, .width = model.width, .dimension = dimension,
                  .column = {x, x + 1, x + 2}, .title_line = title_line, .model_line = model.line};

    /* LAMMPS and XSF write numbers for elements, under the titles "Atoms. Timestep:" and "ATOMS". */
    bool may_be_atoms = title_line > 0, are_atoms = false;
    for (cursor after = *at; row_next(&after, &r); *at = after) {
        if (r.filled == 0) {
            bool is_settled = l->named && l->dimension == 3;
            if (!is_settled && !header_apply(r.comment, r.line, &model, l, m)) return false;
            if (!keys_apply(r.comment, r.line, l, m)) return false;
        } else if (states_a_count(&r, after, l)) {
            l->count_line = r.line;
            l->stated_count = r.fields[0].value;
            note(m, r.line, "taken as the number of points: %.*s", SHOWN(r.text));
        } else if (title_line ? r.line > title_line : resembles_data(&r, &model, l)) {
            break;
        } else if (++titles > MAX_TITLES) {
            return refuse(m, r.line, "more than %d lines of text precede the points: start them "
                          "with #", MAX_TITLES);
        } else {
            if (!header_apply(r.text, r.line, &model, l, m)) return false;
            if (!keys_apply(r.text, r.line, l, m)) return false;
            may_be_atoms |= span_is_among(r.fields[0].text, "atoms atoms. ");
            are_atoms |= span_is_among(row_field(&r, 1).text, "timestep: ") || m->periodic[0];
            note(m, r.line, "taken as a title or header: %.*s", SHOWN(r.text));
        }
    }
    if (may_be_atoms && !l->named && !l->x_is_first) xyz_find_elements(*at, are_atoms, l, m);
    note_columns(l, m);
    return check_unnamed(*at, l, m);
}
