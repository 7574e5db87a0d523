/* The frames of an XYZ file. Each is a count, one line of free text, and that many atoms. */
#include "reader.h"

#include <ctype.h>
#include <string.h>

/* Moves past a frame, if a whole one begins here, and gives its title and its last atom. */
static bool skip_frame(cursor *at, row *title, row *atom) {
    row r;
    if (!row_next_filled(at, &r) || !row_is_count(&r) || !row_next(at, title)) return false;
    double count = r.fields[0].value;
    for (double k = 0; k < count; k++)
        if (!row_next_filled(at, atom) || atom->filled < 3) return false;
    return count > 0;
}

/* Then the count is one too small, or the title is missing, and to skip the line would lose a point. */
static bool could_be_an_atom(const row *title, const row *atom) {
    span label = row_field(title, 0).text, other = atom->fields[0].text;
    bool same_label = label.end - label.begin == other.end - other.begin &&
                      !memcmp(label.begin, other.begin, (size_t)(label.end - label.begin));
    bool is_word = row_field(title, 0).kind == WORD && label.end - label.begin > 2 && !same_label;
    return title->count == atom->count && title->numbers == atom->numbers && title->numbers > 0 &&
           !is_word;
}

size_t xyz_keep_first_frame(char *text, mesh *m) {
    cursor at = {text, 0};
    row title, atom, next;
    if (!skip_frame(&at, &title, &atom) || could_be_an_atom(&title, &atom)) return 0;
    cursor after = at;
    if (row_next_filled(&after, &next)) {
        if (!row_is_count(&next)) return 0;
        note(m, next.line, "a second frame begins here: only the first is read");
        text[at.next - text] = '\0';
    }
    return title.line;
}

static bool begins_with_elements(cursor at) {
    row first, r;
    if (!row_next_filled(&at, &first) || first.filled < 4 || first.fields[1].kind == WORD) return false;
    r = first;
    do {
        field f = r.fields[0];
        if (!field_is_whole(f) && (!isalpha((unsigned char)*f.text.begin) || f.kind == NOT_FINITE))
            return false;
    } while (row_next_filled(&at, &r));
    return true;
}

/* On a lattice of "x y z volume" with whole x, rows differ in their first column alone. As atoms
 * they would lie on top of each other. */
static bool repeats_first_position(cursor at) {
    row first, r;
    row_next_filled(&at, &first);
    while (row_next_filled(&at, &r)) {
        int same = 0;
        for (int c = 1; c <= 3; c++) same += row_field(&r, c).value == row_field(&first, c).value;
        bool differs_in_x = r.fields[0].value != first.fields[0].value;
        if (same == 3 && differs_in_x && r.numbers == first.numbers) return true;
    }
    return false;
}

void xyz_find_elements(cursor at, bool is_announced, layout *l, mesh *m) {
    if (!begins_with_elements(at)) return;
    if (l->column[0] == 0 && !is_announced) {
        bool is_x = repeats_first_position(at);
        note(m, 0, "column 1 may be x or an element, and is taken as %s: to choose, name the columns "
             "in the title, as \"x y z volume\" or \"type x y z\"", is_x ? "x" : "an element");
        if (is_x) return;
    }
    layout_name_columns(l, (int[]){1, 2, 3});
}
