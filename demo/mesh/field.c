/* What one field holds. */
#include "reader.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool span_has(span s, char c) { return memchr(s.begin, c, (size_t)(s.end - s.begin)) != NULL; }

bool span_is_among(span s, const char *words) {
    for (; *words; words = strchr(words, ' ') + 1) {
        const char *p = s.begin, *w = words;
        while (p < s.end && *w != ' ' && tolower((unsigned char)*p) == *w) p++, w++;
        if (p == s.end && *w == ' ') return true;
    }
    return false;
}

static bool starts_with_any(span s, const char *set) {
    return s.begin < s.end && strchr(set, *s.begin);
}

static int skip_digits(span *s) {
    const char *start = s->begin;
    while (starts_with_any(*s, "0123456789")) s->begin++;
    return (int)(s->begin - start);
}

bool span_groups_thousands(span s, char mark) {
    s.begin += starts_with_any(s, "+-");
    if (starts_with_any(s, "0")) return false;
    int lead = skip_digits(&s), groups = 0;
    for (; s.begin < s.end && *s.begin == mark; groups++) {
        s.begin++;
        if (skip_digits(&s) != 3) return false;
    }
    /* Only blanks leave the point or the comma free to begin a fraction. */
    if (mark == ' ' && starts_with_any(s, ".,")) s.begin++, skip_digits(&s);
    return lead >= 1 && lead <= 3 && groups > 0 && s.begin == s.end;
}

static int copy_digits(span *s, char **out) {
    int count = 0;
    for (; s->begin < s->end && isdigit((unsigned char)*s->begin); count++) *(*out)++ = *s->begin++;
    return count;
}

/* A decimal number as C, Fortran or a spreadsheet writes it. strtod alone would stop early at
 * 1.0D-3 and 1,5, and would accept 0x10. */
static bool parse_number(span s, double *value) {
    char plain[400], *out = plain;
    if (s.end - s.begin > (ptrdiff_t)sizeof plain - 2) return false;
    if (starts_with_any(s, "+-")) *out++ = *s.begin++;
    int digits = copy_digits(&s, &out);
    bool fraction = starts_with_any(s, ".,");
    if (fraction) {
        s.begin++;
        *out++ = '.';
        digits += copy_digits(&s, &out);
    }
    if (digits == 0) return false;
    if (s.begin < s.end) {
        /* Fortran leaves out the letter before an exponent of three digits: 0.1-100. */
        if (starts_with_any(s, "eEdDqQ")) s.begin++;
        else if (!fraction || !starts_with_any(s, "+-") || s.end - s.begin != 4) return false;
        *out++ = 'e';
        if (starts_with_any(s, "+-")) *out++ = *s.begin++;
        if (copy_digits(&s, &out) == 0 || s.begin < s.end) return false;
    }
    *out = '\0';
    *value = strtod(plain, NULL);
    return true;
}

static field_kind classify_text(span s) {
    if (s.begin == s.end) return EMPTY;
    /* "Na" is sodium; "NA" is a missing value. */
    if (s.end - s.begin == 2 && !memcmp(s.begin, "NA", 2)) return DAMAGED;
    if (starts_with_any(s, "#*?") || span_is_among(s, "- n/a null none ")) return DAMAGED;
    if (starts_with_any(s, "+-")) s.begin++;
    if (span_is_among(s, "nan nan(ind) inf infinity ")) return NOT_FINITE;
    while (starts_with_any(s, "+-.,'\"([{=<>~$")) s.begin++;
    return starts_with_any(s, "0123456789") ? DAMAGED : WORD;
}

field field_parse(span text) {
    field f = {text, NUMBER, 0.0};
    if (!parse_number(text, &f.value)) f.kind = classify_text(text);
    else if (!isfinite(f.value)) f.kind = NOT_FINITE;
    return f;
}

bool field_is_numeric(field f) { return f.kind != EMPTY && f.kind != WORD; }

bool field_is_whole(field f) {
    return f.kind == NUMBER && skip_digits(&f.text) > 0 && f.text.begin == f.text.end;
}
