/* XYZ and extended XYZ. */
#define _POSIX_C_SOURCE 200809L
#include "fixture.h"

#define ATOMS "Si 0.5 -1.25 3\nO 4 20 -6\n"
#define NUMBERED "14 0.5 -1.25 3\n8 4 20 -6\n"
#define LATTICE "Lattice=\"1 2 3 4 5 6 7 8 9\""

static mesh m;

/* `periodic` is spelled as "TFT". */
static void reads(const char *title, const char *atoms, const char *periodic) {
    static const double EXPECTED[] = {0.5, -1.25, 3, 4, 20, -6};
    char text[512];
    snprintf(text, sizeof text, "2\n%s\n%s", title, atoms);
    if (!read_text(text, &m)) FAIL("%s", m.error);
    CHECK(m.count == 2 && m.dimension == 3 && !memcmp(m.xyz, EXPECTED, sizeof EXPECTED));
    for (int axis = 0; axis < 3; axis++) CHECK_EQ(m.periodic[axis], periodic[axis] == 'T');
    mesh_free(&m);
}

static void the_title_is_free_text(void) {
    const char *titles[] = {"", "7", "-76.4", "Atoms. Timestep: 0", "cell: 9 9 9", "box 9 9 9",
                            "9 9 9 90 90 90", " i = 1, time = 0.5, E = -34.1", "# 1 2 3",
                            "lattice = fcc", "lattice=3.52 Angstrom", "no pbc", "frame 0 of 3",
                            "lattice = 4 4 4", "properties=E:200"};
    for (int t = 0; t < LENGTH(titles); t++) {
        reads(titles[t], ATOMS, "FFF");
        reads(titles[t], NUMBERED, "FFF");
        CHECK_CONTAINS(m.notes, "space is open");
    }
    reads("slab x y periodic", ATOMS, "FFF");
}

static void elements_and_further_columns(void) {
    reads("", "NA 0.5 -1.25 3\n17 4 20 -6\n", "FFF");
    reads("", "14 0.5 -1.25 3 0.1 0.2 0.3\n8 4 20 -6 0 0 0\n", "FFF");
    CHECK(read_text("ATOMS\n" NUMBERED, &m) && m.xyz[0] == 0.5);
    mesh_free(&m);
    CHECK(read_text("2\n\nH 0 0 0\nH 0 0 1.250\n", &m) && m.xyz[5] == 1.25);
    mesh_free(&m);
}

/* A count and a title may also stand above plain columns whose x is whole. */
static void a_whole_x_is_no_element(void) {
    const char *titles[] = {"A bar", "x y z", "x y z volume"};
    for (int t = 0; t < LENGTH(titles); t++) {
        char text[128];
        snprintf(text, sizeof text, "3\n%s\n0 0 0 1\n1 0 0 1\n2 0 0 1\n", titles[t]);
        CHECK(read_text(text, &m) && m.xyz[6] == 2 && m.xyz[8] == 0);
        CHECK_EQ(strstr(m.notes, "may be x or an element, and is taken as x") != NULL, t == 0);
        mesh_free(&m);
    }
    reads("A pair", NUMBERED, "FFF");
    CHECK_CONTAINS(m.notes, "may be x or an element, and is taken as an element");
    CHECK(read_text("2\nAtoms. Timestep: 0\n1 5 6 7\n2 5 6 7\n", &m) && m.xyz[3] == 5);
    mesh_free(&m);
}

static void the_cell(void) {
    const char *titles[] = {LATTICE, "e=-1 lattice = '1 2 3 4 5 6 7 8 9' step=4",
                            "Lattice=[[1, 2, 3], [4, 5, 6], [7, 8, 9]]", "# " LATTICE,
                            "old_Lattice=\"9 9 9\" note=\"a \\\" Lattice=1 1 1\" " LATTICE};
    for (int t = 0; t < LENGTH(titles); t++) {
        reads(titles[t], NUMBERED, "TTT");
        for (int k = 0; k < 9; k++) CHECK(m.cell[k] == k + 1);
    }
    reads("Lattice=\"2 3 4\"", ATOMS, "TTT");
    CHECK(!memcmp(m.cell, (double[]){2, 0, 0, 0, 3, 0, 0, 0, 4}, sizeof m.cell));
    reads(LATTICE " pbc=\"T F T\"", ATOMS, "TFT");
    reads("PBC=[False, true, F] " LATTICE, ATOMS, "FTF");
    reads(LATTICE " pbc=F", ATOMS, "FFF");
    reads("pbc=\"F F F\"", ATOMS, "FFF");
}

static void properties_choose_the_columns(void) {
    reads("Properties=species:S:1:pos:R:3", NUMBERED, "FFF");
    reads("Properties=pos:R:3:Z:I:1", "0.5 -1.25 3 14\n4 20 -6 8\n", "FFF");
    reads(LATTICE " Properties=\"id:I:1:species:S:1:velo:R:3:pos:R:3:fixed:L:1\"",
          "1 Si 7 7 7 0.5 -1.25 3 T\n2 O 7 7 7 4 20 -6 F\n", "TTT");
}

static void only_the_first_frame_is_read(void) {
    reads(LATTICE, ATOMS "1\npbc=F\nH 0 0 0\n", "TTT");
    CHECK_CONTAINS(m.notes, "line 5: a second frame begins here");
    reads("Atoms. Timestep: 0", NUMBERED "\n2\nAtoms. Timestep: 1\n14 0.6", "FFF");
}

static void damaged_files(void) {
    refuses("3\nAtoms. Timestep: 0\n" NUMBERED, 1, "announces 3 points, but the file holds 2");
    refuses("1\nAtoms. Timestep: 0\n" NUMBERED, 1, "announces 1 points, but the file holds 2");
    refuses("3\n\n" ATOMS "2\n\n" ATOMS, 5, "has 1 column");
    refuses("2\n\n14 0 0 0\n8 0 0 abc\n", 4, "z (column 4)");
    refuses("2\n\n" ATOMS "VEC1 9 0 0\n", 5, "a vector of the cell");
    refuses("2\nLattice=\"1 0 0 0 1 0 0 0\"\n" ATOMS, 2, "Lattice must be 9 numbers");
    refuses("2\nLattice=\"nan 0 0 0 1 0 0 0 1\"\n" ATOMS, 2, "Lattice must be 9 numbers");
    refuses("2\n" LATTICE " pbc=\"T T\"\n" ATOMS, 2, "pbc must be three of T and F");
    refuses("2\npbc=\"T T T\"\n" ATOMS, 2, "no Lattice");
    refuses("2\nProperties=species:S:1:velo:R:3\n" ATOMS, 2, "no pos:R:3");
    refuses("2\nProperties=species:S:pos:R:3\n" ATOMS, 2, "NAME:TYPE:COLUMNS");
    refuses("2\nProperties=id:I:1:species:S:1:pos:R:3\n" ATOMS, 3, "Properties on line 2 has 5");
}

int main(void) {
    RUN(the_title_is_free_text);
    RUN(elements_and_further_columns);
    RUN(a_whole_x_is_no_element);
    RUN(the_cell);
    RUN(properties_choose_the_columns);
    RUN(only_the_first_frame_is_read);
    RUN(damaged_files);
    return finish();
}
