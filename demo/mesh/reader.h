/* What the parts of the mesh reader share. Data goes one way: text.c turns bytes into lines,
 * row.c a line into fields, layout.c the first rows into a layout, mesh.c the rest into points.
 * Before that, formats.c turns other formats away, and xyz.c cuts a trajectory to its first frame. */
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
    int dimension;
    int column[3];     /* of each coordinate, from 0 */
    bool named;        /* a header or the format chose the columns */
    bool x_is_first;   /* a header begins with x, y and z, though it does not name every column */
    size_t title_line; /* in an XYZ file, or 0 */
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
    size_t pair_line;  /* where two columns could be one number, as 1,5 could; or 0 */
} decimal_marks;

/* text.c */
char *text_load(const char *path, mesh *m); /* the caller frees it; NULL after an error */
bool text_next_line(cursor *at, span *line);

/* field.c */
field field_parse(span text);
bool field_is_numeric(field f); /* a number, or meant as one */
bool field_is_whole(field f);   /* digits alone */
bool span_has(span s, char c);
bool span_is_among(span s, const char *words); /* lower-case words, each followed by a space */
bool span_groups_thousands(span s, char mark); /* whether it can be read so, as 1,250 can */

/* row.c */
void row_split(span text, row *r);
bool row_next(cursor *at, row *r);
bool row_next_filled(cursor *at, row *r); /* skips blank lines and comments */
bool row_is_count(const row *r);
field row_field(const row *r, int column); /* EMPTY past the end */

/* formats.c: a check refuses a format that it knows. An explanation may replace the error. */
bool formats_check_bytes(const char *bytes, size_t size, mesh *m);
bool formats_check_text(const char *text, mesh *m);
void formats_explain(const char *text, mesh *m);

/* xyz.c */
size_t xyz_keep_first_frame(char *text, mesh *m); /* the title's line; 0 if the text is not XYZ */
/* Lets x follow a first column of elements. A title may have announced that the rows are atoms. */
void xyz_find_elements(cursor at, bool is_announced, layout *l, mesh *m);

/* keys.c: takes the cell and the columns from a title in extended XYZ, if it is one. */
bool keys_apply(span title, size_t line, layout *l, mesh *m);

/* header.c: lets a line above the data choose the columns, if it names them. */
bool header_apply(span text, size_t line, const row *model, layout *l, mesh *m);

/* layout.c: reads what precedes the data, and leaves the cursor before the first point. */
bool layout_find(cursor *at, size_t title_line, layout *l, mesh *m);
void layout_name_columns(layout *l, const int column[3]); /* -1 for an axis that is absent */

/* marks.c */
void marks_record(field coordinate, size_t line, decimal_marks *marks);
bool marks_check(const decimal_marks *marks, mesh *m);

/* report.c: line 0 stands for the whole file. */
bool refuse(mesh *m, size_t line, const char *format, ...); /* returns false */
void note(mesh *m, size_t line, const char *format, ...);

#endif
