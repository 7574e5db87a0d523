/* What the parts of the mesh reader share. Data goes one way: text.c turns bytes into lines,
 * row.c a line into fields, layout.c the first rows into a layout, mesh.c the rest into points. */
#ifndef MESH_READER_H
#define MESH_READER_H

#include "mesh.h"

typedef struct {
    const char *begin, *end;
} span;

/* The arguments of a "%.*s" that shows the start of a span. */
#define SHOWN(s) (int)((s).end - (s).begin < 60 ? (s).end - (s).begin : 60), (s).begin

typedef enum {
    EMPTY,
    WORD,
    NUMBER,
    NOT_FINITE, /* NaN, an infinity, or a number too large for a double */
    DAMAGED     /* stands where a number was meant: 1.2.3, 5mm, #N/A, ***** */
} field_kind;

typedef struct {
    span text;
    field_kind kind;
    double value;
} field;

enum { MAX_FIELDS = 256 }; /* further columns are counted, not kept */

typedef struct {
    size_t line;
    span text;
    span comment;   /* what follows the comment mark */
    char separator; /* ' ', '\t', ',' or ';' */
    int count;      /* all fields */
    int filled;     /* up to the last that is not empty: 0 on a line without data */
    int width;      /* up to the last that is meant as a number */
    int numbers;    /* how many are numbers */
    field fields[MAX_FIELDS];
} row;

typedef struct {
    const char *next; /* a copy of a cursor reads ahead */
    size_t line;      /* the number of the last line read */
} cursor;

typedef struct {
    int count, width;  /* as in a typical row of data */
    int column[3];     /* of x, y and z, from 0 */
    bool named;        /* a header chose the columns */
    size_t model_line; /* where that typical row is */
    size_t count_line; /* where the file states its number of points, or 0 */
    double stated_count;
} layout;

typedef struct {
    size_t line; /* where a coordinate first had the mark, or 0 */
    span text;
    bool is_decimal; /* it cannot separate thousands */
} mark_use;

typedef struct {
    mark_use point, comma;
    bool has_no_point; /* some coordinate */
} decimal_marks;

/* text.c */
char *text_load(const char *path, mesh *m); /* the caller frees it; NULL after an error */
bool text_next_line(cursor *at, span *line);

/* field.c */
field field_parse(span text);
bool field_is_numeric(field f); /* a number, or meant as one */
bool span_has(span s, char c);
bool span_is_among(span s, const char *words); /* lower-case words, each followed by a space */
bool span_groups_thousands(span s, char mark); /* whether it can be read so, as 1,250 can */

/* row.c */
void row_split(span text, row *r);
bool row_next(cursor *at, row *r);
field row_field(const row *r, int column); /* EMPTY past the end */

/* header.c: lets a line above the data choose the columns, if it names them. */
bool header_apply(span text, size_t line, const row *model, layout *l, mesh *m);

/* layout.c: reads what precedes the data, and leaves the cursor before the first point. */
bool layout_find(cursor *at, layout *l, mesh *m);

/* marks.c */
void marks_record(field coordinate, size_t line, decimal_marks *marks);
bool marks_check(const decimal_marks *marks, mesh *m);

/* report.c: line 0 stands for the whole file. */
bool refuse(mesh *m, size_t line, const char *format, ...); /* returns false */
void note(mesh *m, size_t line, const char *format, ...);

#endif
