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
 * nor a damaged row sets the layout. A tie goes to fewer labels, then to the earlier row. */
static bool find_model(cursor at, int numbers, row *model) {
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
    return count > 0 && row_next(&seen[best].at, model);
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
        coordinates += field_is_numeric(f) && c < x + 3;
        words += f.kind == WORD;
    }
    field first = row_field(r, x);
    bool ruler = r->text.begin + strspn(r->text.begin, "*-=") == r->text.end;
    bool same_shape = r->count == l->count || r->width == l->width;
    bool only_numbers = r->numbers == r->filled || (numeric > 0 && words == 0);
    bool mostly_numbers = field_is_numeric(first) && numeric > words;
    bool holds_a_point = r->numbers >= model->numbers && r->filled <= model->filled + 1 &&
                         (l->named || span_has(r->text, '.')) && !starts_with_keyword(r);
    if (first.kind == NUMBER && (same_shape || span_has(first.text, '.'))) return true;
    if (same_shape && coordinates >= 2 && r->numbers > 0) return true;
    return !ruler && (only_numbers || mostly_numbers || holds_a_point);
}

static bool states_a_count(const row *r) {
    span text = row_field(r, 0).text;
    return r->filled == 1 && text.begin + strspn(text.begin, "0123456789") == text.end;
}

/* In an XYZ file, the line after the count is free text, which often gives the cell in numbers. */
static bool is_xyz_remark(const row *r, cursor after, const layout *l) {
    if (l->count_line != 1 || r->line != 2) return false;
    if (!starts_with_keyword(r) && (r->count == l->count || r->width == l->width)) return false;
    row next;
    double rows = 0;
    while (row_next(&after, &next)) rows += next.filled > 0;
    return rows == l->stated_count;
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

bool layout_find(cursor *at, layout *l, mesh *m) {
    row model, r;
    if (!find_model(*at, 3, &model)) {
        if (!find_model(*at, 2, &model) && !find_model(*at, 1, &model))
            return refuse_without_numbers(*at, m);
        if (model.filled < 3)
            return refuse(m, model.line, "expected x, y and z, but found %d column%s in \"%.*s\"",
                          model.filled, model.filled == 1 ? "" : "s", SHOWN(model.text));
    }
    int x = count_labels(&model), titles = 0;
    if (x > model.filled - 3) x = model.filled - 3;
    *l = (layout){.count = model.count, .width = model.width, .column = {x, x + 1, x + 2},
                  .model_line = model.line};

    for (cursor after = *at; row_next(&after, &r); *at = after) {
        if (r.filled == 0) {
            if (!l->named && !header_apply(r.comment, r.line, &model, l, m)) return false;
        } else if (states_a_count(&r) && !l->count_line) {
            l->count_line = r.line;
            l->stated_count = r.fields[0].value;
            note(m, r.line, "taken as the number of points: %.*s", SHOWN(r.text));
        } else if (resembles_data(&r, &model, l) && !is_xyz_remark(&r, after, l)) {
            break;
        } else if (++titles > MAX_TITLES) {
            return refuse(m, r.line, "more than %d lines of text precede the points: start them "
                          "with #", MAX_TITLES);
        } else {
            if (!header_apply(r.text, r.line, &model, l, m)) return false;
            note(m, r.line, "taken as a title or header: %.*s", SHOWN(r.text));
        }
    }
    if (l->column[0] != 0 || l->column[1] != 1 || l->column[2] != 2)
        note(m, 0, "x, y and z are taken from columns %d, %d and %d%s", l->column[0] + 1,
             l->column[1] + 1, l->column[2] + 1, l->named ? ", as the header says" : "");
    return true;
}
