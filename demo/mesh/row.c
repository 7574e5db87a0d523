/* From a line to its fields. */
#include "reader.h"

#include <ctype.h>
#include <string.h>

static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

static span trim(span s) {
    while (s.begin < s.end && is_blank(*s.begin)) s.begin++;
    while (s.begin < s.end && is_blank(s.end[-1])) s.end--;
    return s;
}

static span unquote(span s) {
    bool quoted = s.end - s.begin >= 2 && strchr("\"'", *s.begin) && s.end[-1] == *s.begin;
    return quoted ? trim((span){s.begin + 1, s.end - 1}) : s;
}

/* The next character, or what follows the quoted text that begins here. */
static const char *step(const char *p, const char *end) {
    const char *close = *p == '"' ? memchr(p + 1, '"', (size_t)(end - p - 1)) : NULL;
    return close ? close + 1 : p + 1;
}

/* A spreadsheet's #N/A is a lost value, and must not turn its line into a comment. */
static bool starts_comment(const char *p) {
    if (*p != '#') return *p == '!' || *p == '%' || (*p == '/' && p[1] == '/');
    span word = {p + 1, p + strcspn(p, " \t,;\r\n")};
    bool overflow = word.end - p > 2 && p + strspn(p, "#") == word.end && *word.end &&
                    strchr("\t,;", *word.end);
    return !overflow && !span_is_among(word, "n/a nv div/0! value! wert! ref! name? num! null! ");
}

static const char *find_comment(span s) {
    bool lost_value = false; /* within a #DIV/0! */
    for (const char *p = s.begin; p < s.end; p = step(p, s.end)) {
        if (p == s.begin || strchr(" \t,;", p[-1])) {
            if (starts_comment(p)) return p;
            lost_value = *p == '#';
        } else if ((*p == '#' || *p == '!') && !lost_value) {
            /* "5#remark" ends in a comment, but "1.#INF" is one value. */
            if (is_blank(p[1]) || isdigit((unsigned char)p[-1])) return p;
        }
    }
    return s.end;
}

/* Whether the separator stands between fields: outside quotes, and not just at the end. */
static bool separates(span s, char separator) {
    if (!span_has(s, separator)) return false;
    for (const char *p = s.begin; p + 1 < s.end; p = step(p, s.end))
        if (*p == separator) return true;
    return false;
}

static void add_field(row *r, span text) {
    field f = field_parse(unquote(text));
    if (r->count < MAX_FIELDS) r->fields[r->count] = f;
    r->count++;
    if (f.kind != EMPTY) r->filled = r->count;
    if (field_is_numeric(f)) r->width = r->count;
    r->numbers += f.kind == NUMBER;
}

/* Blanks and tabs also align columns, so a run of them is one separator. */
static void split_at(span s, char separator, row *r) {
    bool aligns = is_blank(separator);
    r->separator = separator;
    r->count = r->filled = r->width = r->numbers = 0;
    for (const char *p = s.begin;; p++) {
        const char *begin = p;
        while (p < s.end && *p != separator && !(separator == ' ' && is_blank(*p)))
            p = step(p, s.end);
        span text = trim((span){begin, p});
        if (!aligns) add_field(r, text);
        else if (text.begin < text.end)
            add_field(r, (span){text.begin, text.end - (strchr(",;", text.end[-1]) != NULL)});
        if (p == s.end) return;
    }
}

/* Whether a row that was split at tabs has whole fields, where a label may be "part 1". A
 * "1 250" stays whole too, and is refused: as two numbers it would move the columns unseen. */
static bool tabs_suffice(const row *r) {
    for (int c = 0; c < r->count && r->count >= 3; c++)
        if (span_groups_thousands(row_field(r, c).text, ' ')) return true;
    for (int c = 0; c < r->count; c++)
        if (row_field(r, c).kind == DAMAGED && span_has(row_field(r, c).text, ' ')) return false;
    return r->count >= 3 && (r->numbers >= 3 || r->width == 0 || !span_has(r->text, ' '));
}

/* Whether the commas of a row that was split at blanks are decimal, as in "0,5 1,5 2,5". */
static bool has_decimal_commas(const row *r) {
    bool found = false;
    for (int c = 0; c < r->count; c++) {
        field f = row_field(r, c);
        if (!span_has(f.text, ',')) continue;
        if (f.kind != NUMBER || *f.text.begin == ',') return false;
        found = true;
    }
    return found && r->count >= 3;
}

/* Whether a semicolon parts two columns, and is not in a label or a remark, as in "a;b,1,2,3". */
static bool is_a_pair(const row *r) {
    for (int c = 0; c < 2; c++) {
        field f = row_field(r, c);
        if (f.kind == NUMBER) continue;
        if (span_has(f.text, ',') || span_has(f.text, ':')) return false;
        if ((span_has(f.text, ' ') || span_has(f.text, '\t')) && r->width > 0) return false;
    }
    return true;
}

void row_split(span text, row *r) {
    const char *mark = find_comment(text);
    r->text = trim(text);
    r->comment = trim((span){mark + strspn(mark, "#!%/"), text.end});
    text = trim((span){text.begin, mark});
    if (separates(text, '\t')) {
        split_at(text, '\t', r);
        if (tabs_suffice(r)) return;
    }
    if (separates(text, ';')) {
        split_at(text, ';', r);
        if (r->count >= 3 || is_a_pair(r)) return;
    }
    split_at(text, ' ', r);
    if (!separates(text, ',') || has_decimal_commas(r)) return;
    /* Blanks do better in "1 2 3 left, top" and in "0,5 1,5". */
    int by_blanks = r->numbers >= 3 ? 3 : r->count == 2 ? r->numbers : 0;
    split_at(text, ',', r);
    if (by_blanks >= 2 && r->numbers < r->filled && r->numbers < 3) split_at(text, ' ', r);
}

bool row_next(cursor *at, row *r) {
    span text;
    if (!text_next_line(at, &text)) return false;
    row_split(text, r);
    r->line = at->line;
    return true;
}

bool row_next_filled(cursor *at, row *r) {
    while (row_next(at, r))
        if (r->filled > 0) return true;
    return false;
}

bool row_is_count(const row *r) { return r->filled == 1 && field_is_whole(r->fields[0]); }

field row_field(const row *r, int column) {
    if (column < r->count && column < MAX_FIELDS) return r->fields[column];
    return (field){{r->text.end, r->text.end}, EMPTY, 0.0};
}
