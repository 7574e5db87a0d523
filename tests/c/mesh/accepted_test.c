/* The same two points, saved in the ways that people and their programs save them. */
#define _POSIX_C_SOURCE 200809L
#include "fixture.h"

static void check_points(mesh *m) {
    static const double EXPECTED[] = {0.5, -1.25, 3, 0.001, 20, -6};
    if (*m->error) FAIL("%s", m->error);
    CHECK_EQ((long long)m->count, 2);
    CHECK_EQ(m->dimension, 3);
    for (int k = 0; k < 6; k++) CHECK(m->xyz[k] == EXPECTED[k]);
    mesh_free(m);
}

/* An empty note stands for no notes at all. */
static void accepts(const char *text, const char *note) {
    mesh m;
    read_text(text, &m);
    check_points(&m);
    CHECK_CONTAINS(m.notes, note);
    if (!*note && *m.notes) FAIL("unexpected note: %s", m.notes);
}

#define POINTS "0.5 -1.25 3\n0.001 20 -6\n"

static void separators(void) {
    accepts(POINTS, "");
    accepts("  0.5   -1.25 3  \n\t0.001\t\t20\t-6\t\n", "");
    accepts("0.5 -1.25\t3\t1\n0.001 20\t-6\t1\n", "");
    accepts("0.5,-1.25,3\n0.001, 20 , -6\n", "");
    accepts("0.5 -1.25, 3\n0.001, 20\t-6\n", "");
    accepts("0.5;-1.25;3;\n0.001; 20; -6;\n", "");
    accepts("0.5,\t-1.25,\t3,\n0.001 20 -6;\n", "");
    accepts("\"0.5\",\"-1.25\",\"3\"\n'0.001',' 20','-6'\n", "");
}

static void line_ends(void) {
    accepts("0.5 -1.25 3\r\n0.001 20 -6\r\n", "");
    accepts("0.5 -1.25 3\r0.001 20 -6\r", "");
    accepts("0.5 -1.25 3\r\r\n0.001 20 -6\x1A", "");
    accepts("0.5 -1.25 3\n0.001 20 -6", "");
}

static void comments_and_blank_lines(void) {
    accepts("# 1 2 3\n\n! a\n % b\n// c\n0.5 -1.25 3 # d,;\n \t\n#4 5 6\n0.001 20 -6! g\n\n", "");
    accepts("0.5 -1.25 3#a\n0.001 20 -6!b\n", "");
    accepts("########\n0.5,-1.25,3\n,,\n0.001,20,-6\n;;;\n", "");
}

static void spellings_of_numbers(void) {
    accepts("5.0D-1 -1.25d0 +3.\n1.0D-3 2E+01 -.6Q1\n", "");
    accepts("0.5+000 -0.125+001 3\n0.1-002 020 -6\n", "");
    accepts("0.5 \xE2\x88\x92" "1.25 3\n1e\xE2\x88\x92" "3 20 -6\n", "");
}

static void three_decimals_that_are_no_thousands(void) {
    const char *texts[] = {"1.250 0.000 2.000\n", "1.250 0 2.5\n", "1.250 0 2000\n",
                           "1.250 3.000 2.000\n"};
    for (int k = 0; k < LENGTH(texts); k++) {
        mesh m;
        CHECK(read_text(texts[k], &m) && m.xyz[0] == 1.25);
        CHECK_EQ(strstr(m.notes, "points are taken as decimal") != NULL, k == 3);
        mesh_free(&m);
    }
}

static void decimal_commas(void) {
    const char *note = "line 1: commas are taken as decimal";
    accepts("0,5;-1,25;3\n0,001;20;-6\n", note);
    accepts("0,5\t-1,25\t3\n1,0E-3\t20\t-6\n", note);
    accepts("0,5 -1,25 3\n0,001 20 -6\n", note);
    accepts("0,5, -1,25, 3\n0,001, 20, -6\n", note);
    accepts("\"0,5\",\"-1,25\",3\n\"0,001\",20,-6\n", note);
}

static void byte_order_marks_and_code_pages(void) {
    accepts("\xEF\xBB\xBF" POINTS, "");
    accepts("\xEF\xBB\xBF" "0.5 -1.25 3\n\xEF\xBB\xBF" "0.001 20 -6\n", "");
    accepts("# in \xB5m\n" POINTS, "");
}

static void utf16_and_utf32(void) {
    for (size_t unit = 2; unit <= 4; unit += 2)
        for (int big = 0; big < 2; big++)
            for (int marked = unit == 4; marked < 2; marked++) {
                char bytes[256] = {0};
                size_t low = big ? unit - 1 : 0, size = marked ? unit : 0;
                if (marked) bytes[low] = '\xFF', bytes[big ? low - 1 : 1] = '\xFE';
                for (const char *c = POINTS; *c; c++, size += unit) bytes[size + low] = *c;
                mesh m;
                context("unit %zu, big-endian %d, marked %d", unit, big, marked);
                read_bytes(bytes, size, &m);
                check_points(&m);
            }
}

static void titles_and_headers_are_reported(void) {
    accepts("A bar\n\nx y z\n" POINTS, "line 1: taken as a title or header: A bar\nline 3: ");
    accepts("3D bar mesh\n" POINTS, "line 1: taken as a title");
    accepts("Test mesh 2\n-----------\n" POINTS, "line 2: taken as a title");
    accepts("Saved 2020-01-05 12:00\n" POINTS, "line 1: taken as a title");
    accepts("Cube 10 10 10\n" POINTS, "line 1: taken as a title");
    accepts("2 points, spacing 0.1, in x y z format\n" POINTS, "line 1: taken as a title");
    accepts("sep=;\nx;y;z\nmm;mm;mm\n0.5;-1.25;3\n0.001;20;-6\n", "line 3: taken as a title");
    accepts("x y z\n0.5 -1.25 3 1 1e-9\n0.001 20 -6 1 1e-9\n", "line 1: taken as a title");
}

static void counts(void) {
    accepts("2\n" POINTS, "line 1: taken as the number of points");
    accepts("2\n\nNa 0.5 -1.25 3\nCl 0.001 20 -6\n", "columns 2, 3 and 4");
    accepts("2\ncell: 9 9 9\nH 0.5 -1.25 3\nH 0.001 20 -6\n", "line 2: taken as a title");
    accepts("2\n9 9 9 90 90 90\n" POINTS, "line 2: taken as a title");
}

static void other_columns(void) {
    accepts("0.5 -1.25 3 1 nan\n0.001 20 -6 2 1e-9\n", "");
    accepts("0.5 -1.25 3 left edge\n0.001 20 -6 top\n", "");
    accepts("0.5 -1.25 3 left,top\n0.001 20 -6 rim\n", "");
    accepts("0.5,-1.25,3,\n0.001,20,-6,7\n", "");
    accepts("part 1\t0.5\t-1.25\t3\nrim\t0.001\t20\t-6\n", "columns 2, 3 and 4");
    accepts("\"a, b\",0.5,-1.25,3\nc;d,0.001,20,-6\n", "columns 2, 3 and 4");
    accepts(",0.5,-1.25,3\n,0.001,20,-6\n", "columns 2, 3 and 4");
}

static void a_header_chooses_the_columns(void) {
    const char *headers[] = {"id,x,y,z", ",X,Y,Z", "# id x y z", "# columns: n x y z",
                             "node x (mm) y (mm) z (mm)", "id pos_x pos_y pos_z", "i x/m y/m z/m",
                             "Node Number\tX Location (m)\tY Location (m)\tZ Location (m)",
                             "\"vx\",\"Points:0\",\"Points:1\",\"Points:2\"",
                             "x_velocity CoordinateX CoordinateY CoordinateZ"};
    for (int h = 0; h < LENGTH(headers); h++) {
        char text[256];
        snprintf(text, sizeof text, "%s\n7 0.5 -1.25 3\n9 0.001 20 -6\n", headers[h]);
        accepts(text, "columns 2, 3 and 4");
    }
    accepts("z y x\n3 -1.25 0.5\n-6 20 0.001\n", "columns 3, 2 and 1");
    accepts("id,kind,x,y,z\n1,Fe,0.5,-1.25,3\n2,C,0.001,20,-6\n", "columns 3, 4 and 5");
}

static void prose_does_not_choose_the_columns(void) {
    const char *comments[] = {"Coordinates x y z", "Node coordinates in metres", "x y z volume",
                              "Point positions x y z in mm", "Number of the mesh", "bar: x y z"};
    for (int c = 0; c < LENGTH(comments); c++) {
        char text[256];
        snprintf(text, sizeof text, "# %s\n0.5 -1.25 3 1\n0.001 20 -6 1\n", comments[c]);
        accepts(text, "");
    }
}

static void a_first_column_that_counts_up_is_pointed_out(void) {
    mesh m;
    CHECK(read_text("1 0.5 0 0\n2 0.7 0 0\n3 0.9 0 0\n", &m));
    CHECK(m.xyz[6] == 3);
    CHECK_CONTAINS(m.notes, "counts up like an id");
    mesh_free(&m);
}

static void a_column_of_whole_numbers_is_pointed_out(void) {
    mesh m;
    CHECK(read_text("1 0.5 0.5 0\n1 0.7 0.5 0\n", &m));
    CHECK_CONTAINS(m.notes, "column 1 is taken as x, but holds only whole numbers");
    mesh_free(&m);
    CHECK(read_text("0.5 0.5 1 0.01\n0.7 0.5 2 0.01\n", &m));
    CHECK_CONTAINS(m.notes, "column 3 is taken as z, but holds only whole numbers");
    mesh_free(&m);
}

static void has_fewer_axes(int dimension, const char *text) {
    const double expected[] = {0.5, dimension == 2 ? -1.25 : 0, 0, 4, dimension == 2 ? 20 : 0, 0};
    mesh m;
    if (!read_text(text, &m)) FAIL("%s", m.error);
    CHECK_EQ(m.dimension, dimension);
    CHECK(m.count == 2 && !memcmp(m.xyz, expected, sizeof expected));
    CHECK_CONTAINS(m.notes, dimension == 2 ? "in a plane" : "on a line");
    mesh_free(&m);
}

static void two_dimensions(void) {
    has_fewer_axes(2, "0.5 -1.25\n4 20\n");
    has_fewer_axes(2, "0,5 -1,25\n4 20\n");
    has_fewer_axes(2, "2\nPlate 100 100 1 in steel\n0.5,-1.25\n4,20\n");
    has_fewer_axes(2, "x (mm);y (mm)\n0,5;-1,25\n4;20\n");
    has_fewer_axes(2, "header: x y block_id volume\n0.5 -1.25 1 0.1\n4 20 1 0.1\n");
    has_fewer_axes(2, "header: x y Temperature\n0.5 -1.25 300\n4 20 300\n");
    has_fewer_axes(2, "# x y volume\n0.5 -1.25 1\n4 20 1\n");
    has_fewer_axes(2, "# x z volume\n0.5 -1.25 1\n4 20 1\n");
    has_fewer_axes(2, "id,y,x,damage\n1,-1.25,0.5,0\n2,20,4,0\n");
    has_fewer_axes(2, "2\ntype x y\nAr 0.5 -1.25\nAr 4 20\n");
}

static void one_dimension(void) {
    has_fewer_axes(1, "0.5\n4\n");
    has_fewer_axes(1, "2\nx\n0.5\n4\n");
    has_fewer_axes(1, "header: x block_id volume\n0.5 1 0.1\n4 1 0.1\n");
    has_fewer_axes(1, "x,volume,damage\n0.5,1,0\n4,1,0\n");
    has_fewer_axes(1, "id,x\n1,0.5\n2,4\n");
    mesh m;
    CHECK(read_text("0\n1\n2\n", &m) && m.count == 3 && m.xyz[6] == 2);
    mesh_free(&m);
    CHECK(read_text("x\n2\n3\n4\n", &m) && m.count == 3 && m.xyz[0] == 2);
    mesh_free(&m);
}

static void prose_does_not_drop_an_axis(void) {
    accepts("# Bar along x\n" POINTS, "");
    accepts("# x direction tension\n" POINTS, "");
    accepts("# A plate in x y\n" POINTS, "");
    accepts("# x1 x2 x3\n" POINTS, "");
    accepts("# x,b,c\n" POINTS, "");
    accepts("# x y volume\n# x y z\n" POINTS, "");
    accepts("x y z\nx y plane\n" POINTS, "line 2: taken as a title");
}

static void a_file_larger_than_the_first_buffer(void) {
    static char text[1 << 20];
    size_t size = 0;
    for (int i = 0; i < 50000; i++) size += (size_t)sprintf(text + size, "%d %d 7\n", 2 * i, -i);
    mesh m;
    CHECK(read_bytes(text, size, &m));
    CHECK_EQ((long long)m.count, 50000);
    for (int i = 0; i < 50000; i++) CHECK(m.xyz[3 * i] == 2 * i && m.xyz[3 * i + 1] == -i);
    mesh_free(&m);
}

int main(void) {
    RUN(separators);
    RUN(line_ends);
    RUN(comments_and_blank_lines);
    RUN(spellings_of_numbers);
    RUN(three_decimals_that_are_no_thousands);
    RUN(decimal_commas);
    RUN(byte_order_marks_and_code_pages);
    RUN(utf16_and_utf32);
    RUN(titles_and_headers_are_reported);
    RUN(counts);
    RUN(other_columns);
    RUN(a_header_chooses_the_columns);
    RUN(prose_does_not_choose_the_columns);
    RUN(a_first_column_that_counts_up_is_pointed_out);
    RUN(a_column_of_whole_numbers_is_pointed_out);
    RUN(two_dimensions);
    RUN(one_dimension);
    RUN(prose_does_not_drop_an_axis);
    RUN(a_file_larger_than_the_first_buffer);
    return finish();
}
