/* Files that are damaged or ambiguous: each gets a message with the line and the cause. */
#define _POSIX_C_SOURCE 200809L
#include "fixture.h"

/* On the first line above all, which could pass for a header. */
static void a_bad_value_in_any_place(void) {
    const char *values[] = {"abc", "NaN", "-inf", "Infinity", "1e999", "1.0D400", "1.2.3", "5mm",
                            "O.5", "0x10", "1e", "1.#INF", "#N/A", "#DIV/0!", "NA", "-", "*****",
                            "(1.5)", "1.5-", "50%", "3*0.0", "1/2", "1.0-2.0"};
    const char *starts[] = {"", "x y z\n"};
    for (int v = 0; v < LENGTH(values); v++)
        for (const char *separator = " \t,;"; *separator; separator++)
            for (int place = 0; place < 2 * 9; place++) {
                char text[256], *end = text + sprintf(text, "%s", starts[place / 9]);
                for (int k = 0; k < 9; k++)
                    end += sprintf(end, "%s%c", k == place % 9 ? values[v] : "2.5",
                                   k % 3 == 2 ? '\n' : *separator);
                refuses(text, place % 9 / 3 + 1 + place / 9, values[v]);
            }
}

static void a_damaged_first_line_is_no_header(void) {
    refuses("1.5 2.5\n0 0 0\n1 1 1\n", 1, "2 columns");
    refuses("1.5\n0 0 0\n1 1 1\n", 1, "1 column");
    refuses("nan nan nan\n0 0 0\n", 1, "not a finite number");
    refuses("1.5 abc\n0 0 0\n", 1, "2 columns");
    refuses("1.5 abc def\n0 0 0\n", 1, "abc");
    refuses("1.0-2.0-3.0\n0 0 0\n", 1, "1 column");
    refuses("about 1.5 2 3\n0 0 0\n1 1 1\n", 1, "4 columns");
    refuses("abc 1 2 3\n0 0 0 1\n", 1, "abc");
    refuses("x\n*****\n0.5\n", 2, "*****");
    refuses(",,3\n0,0,0\n", 1, "x (column 1) is empty");
    refuses("####,1,2\n0,0,0\n", 1, "####");
    refuses("H 1 abc 3\nH 0 0 0\n", 1, "y (column 3)");
    refuses("0 0 0\nH 1 1 1\nH 2 2 2\n", 1, "3 columns");
}

static void ragged_rows(void) {
    refuses("0 0 0\n1 1 1\n2 2", 3, "2 columns, but line 1 has 3");
    refuses("0 0 0 9\n1 1 9\n2 2 2 9\n", 2, "3 columns");
    refuses("0 0 0\n1 1 1 2 2 2\n3 3 3\n", 2, "6 columns");
    refuses("0,0,0,9\n1,,1,9\n", 2, "y (column 2) is empty");
    refuses("0\t0\t0\t9\n1\t\t1\t9\n", 2, "3 columns");
    refuses("H 0 0 0\nH 1 1 1\n2 2 2 2\n", 3, "column 1 holds a number");
}

static void text_among_the_points(void) {
    refuses("0 0 0\r\n\r\n1 1 1\r\nEND\r\n", 4, "start it with #");
    refuses("x y z\r0 0 0\rx y z\r1 1 1\r", 3, "not a number");
    refuses("name,x,y,z\na,1,1,1\nb,2,2,2\nTotal,3,3,3\n", 4, "summary");
}

static void columns_that_are_not_x_y_z(void) {
    refuses("x y z\n0 0\n1 1\n", 2, "has 2 columns, but the header on line 1 names 3");
    refuses("header: x y block_id volume\n0 0 0 1 1\n", 2, "the header on line 1 names 4");
    refuses("# volume x y z\n0.1 0 0 0 1\n", 2, "the header on line 1 names 4");
    refuses("# x y plane\n0 0 1\n", 1, "no z");
    refuses("2\n3\n4\n", 1, "may be a point or the number of points");
    refuses("node a b c\n5 0 0 0\n", 1, "\"node\" seems to come before the coordinates");
    refuses("id x y z\n5 0 0 0 1\n", 1, "\"id\" seems to come before the coordinates");
    refuses("# bar x y z\n0 0 0 1\n", 1, "is \"bar\" a column?");
    refuses("# point x y z\n0.5 0 0 1\n", 1, "is \"point\" a column?");
    refuses("1 Fe 0 0 0\n2 Fe 1 1 1\n", 1, "\"Fe\"");
    refuses("1mm 2 3 4\n2mm 2 3 4\n", 1, "\"1mm\"");
}

static void doubtful_commas(void) {
    refuses("0.5;0;0\n1,500;0;0\n", 2, "line 1 has a decimal point");
    refuses("\"1,500\",0,0\n\"2,500\",0,0\n", 1, "thousands");
    refuses("1,500.5\t0\t0\n", 1, "1,500.5");
    refuses("x,y,z\n0,5,1,5,2,5\n", 2, "decimal");
    refuses("0,5\n1,5\n", 1, "may be decimal or may separate x from y");
    refuses("0,5 1,5\n2,5\n3,5 4,5\n", 2, "may be decimal");
    refuses("x\n0,5\n1,5\n", 2, "decimal");
}

static void points_or_blanks_that_may_group_thousands(void) {
    refuses("0;0;0\n-4.000;1.250;500\n", 2, "the point in \"-4.000\" may be decimal");
    refuses("1 000\t2 000\t3 000\n4 000\t5 000\t6 000\n", 1, "\"1 000\"");
    refuses("0\t1 250,5\t0\n1\t1 250,5\t0\n", 1, "\"1 250,5\"");
}

static void a_wrong_count(void) {
    refuses("3\n0 0 0\n1 1 1\n", 1, "announces 3 points, but the file holds 2");
    refuses("1\nH 0 0 0\nH 1 1 1\n", 1, "announces 1 points, but the file holds 2");
}

static void no_points(void) {
    refuses("", 0, "no points");
    refuses("# x y z\n\n", 0, "no points");
    refuses("\nx y z\n", 2, "no points");
}

static void more_titles_than_can_be_reported(void) {
    char text[256] = "";
    for (int i = 0; i < 30; i++) strcat(text, "words\n");
    refuses(strcat(text, "0 0 0\n"), 25, "lines of text");
}

static void files_that_are_not_text(void) {
    mesh m;
    CHECK(!read_bytes("0 0 0\n\0 1 1\n", 12, &m));
    CHECK_CONTAINS(m.error, "line 2: holds a zero byte");
    CHECK(!read_bytes("\xFF\xFE" "1\0" "2", 5, &m));
    CHECK_CONTAINS(m.error, "UTF-16");
    CHECK(!mesh_read("/no/such/mesh", &m));
    CHECK_CONTAINS(m.error, "No such file");
    CHECK(!mesh_read("/", &m));
    CHECK_CONTAINS(m.error, "directory");
}

/* The sanitizers that these tests are built with watch for stray reads. */
static void random_text_gets_points_or_a_message(void) {
    const char *pieces[] = {"1", "2.5", "-", " ", " ", "\t", ",", ";", "\"", "'", "#", "\n", "\r",
                            "x", "y", "z", "id", "e", ":", "(", "/", "0 0 0\n", "\xEF\xBB", "\xFF"};
    unsigned long long state = 1;
    for (int round = 0; round < 5000; round++) {
        char text[256] = "";
        for (int k = 0; k < round % 30; k++) {
            state = state * 6364136223846793005u + 1442695040888963407u;
            strcat(text, pieces[(state >> 33) % LENGTH(pieces)]);
        }
        mesh m;
        CHECK(read_text(text, &m) ? m.count > 0 && !*m.error : *m.error != '\0');
        mesh_free(&m);
    }
}

int main(void) {
    RUN(a_bad_value_in_any_place);
    RUN(a_damaged_first_line_is_no_header);
    RUN(ragged_rows);
    RUN(text_among_the_points);
    RUN(columns_that_are_not_x_y_z);
    RUN(doubtful_commas);
    RUN(points_or_blanks_that_may_group_thousands);
    RUN(a_wrong_count);
    RUN(no_points);
    RUN(more_titles_than_can_be_reported);
    RUN(files_that_are_not_text);
    RUN(random_text_gets_points_or_a_message);
    return finish();
}
