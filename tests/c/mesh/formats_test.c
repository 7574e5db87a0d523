/* Other programs' formats are refused by name, above all those that would pass for columns. */
#define _POSIX_C_SOURCE 200809L
#include "fixture.h"

static void text_formats(void) {
    static const char *const FILES[][2] = {
        {"LAMMPS data", "t\n\n1 atoms\n1 atom types\n0 9 xlo xhi\n\nAtoms\n\n1 1 0 0 0\n"},
        {"LAMMPS data", "t\n\n1 atoms\n-1.5e1 9.0 xlo xhi\n\nAtoms\n\n1 1 0 0 0\n"},
        {"LAMMPS data", "Atoms # atomic\n\n1 1 0 0 0\n"},
        {"LAMMPS dump", "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\n"},
        {"LAMMPS dump", "ITEM: ATOMS id type xs ys zs\n1 1 0.5 0.5 0.5\n"},
        {"Abaqus", "** a bar\n*Node\n1, 0., 0., 0.\n"},
        {"Abaqus", "*NODE, NSET=all\r\n1, 0., 0.\r\n"},
        {"Abaqus", "*Heading\n*Include, input=nodes.inp\n"},
        {"LS-DYNA", "*KEYWORD\n*NODE\n1 0 0 0\n"},
        {"Nastran", "GRID,1,,0.,0.,0.\n"},
        {"Gmsh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"},
        {"Gmsh", "Point(1) = {0, 0, 0, 0.1};\n"},
        {"VTK", "# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 1 float\n0 0 0\n"},
        {"VTK", "<?xml version=\"1.0\"?>\n<VTKFile type=\"PolyData\">\n0 0 0\n"},
        {"GROMACS", "t\n1\n    1SOL     OW    1   0.100   0.200   0.300\n   1.0   1.0   1.0\n"},
        {"GROMACS", "TITLE\nEND\nPOSITION\n    1 SOL   OW    1  0.1 0.2 0.3\nEND\n"},
        {"PDB", "ATOM      1  N   ALA A   1       1.000   2.000   3.000\n"},
        {"CIF", "data_x\nloop_\n_atom_site_fract_x\nNa 0.5 0.5 0.5\n"},
        {"VASP", "t\n1.0\n4 0 0\n0 4 0\n0 0 4\nSi\n1\nDirect\n0 0 0\n"},
        {"FHI-aims", "lattice_vector 4 0 0\natom 0 0 0 Si\n"},
        {"OBJ", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"},
        {"OFF", "OFF\n1 0 0\n0.5 0.5 0.5\n"},
        {"TetGen", "4 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n"},
    };
    for (int k = 0; k < LENGTH(FILES); k++) refuses(FILES[k][1], 0, FILES[k][0]);
}

#define REFUSES_BYTES(bytes, name) \
    do { \
        mesh m; \
        CHECK(!read_bytes(bytes, sizeof bytes - 1, &m)); \
        CHECK_CONTAINS(m.error, name); \
    } while (0)

static void binary_formats(void) {
    REFUSES_BYTES("CDF\2\0\0\0\1", "Exodus");
    REFUSES_BYTES("\211HDF\r\n\32\n\0", "Exodus");
    REFUSES_BYTES("\0\0\7\313\0\0\0\3", "GROMACS xtc");
    REFUSES_BYTES("\0\0\7\311\0\0\0\15", "GROMACS trr");
    REFUSES_BYTES("LammpS RestartT\0", "LAMMPS restart");
    REFUSES_BYTES("$MeshFormat\n4.1 1 8\n\1\0\0\0", "Gmsh");
    REFUSES_BYTES("# vtk DataFile Version 5.1\nt\nBINARY\n\0\0", "VTK");
    REFUSES_BYTES("\37\213\10\0", "gzip");
}

static void a_title_may_speak_of_other_formats(void) {
    const char *titles[] = {"# from a LAMMPS data file", "1 atoms", "*Nodes of a bar",
                            "ITEM: ATOMS x y z", "Direct", "Offset bar", "# vtk export"};
    for (int t = 0; t < LENGTH(titles); t++) {
        char text[128];
        mesh m;
        snprintf(text, sizeof text, "%s\n0.5 1.5 2.5\n", titles[t]);
        CHECK(read_text(text, &m) && m.count == 1 && m.xyz[2] == 2.5);
        mesh_free(&m);
    }
}

int main(void) {
    RUN(text_formats);
    RUN(binary_formats);
    RUN(a_title_may_speak_of_other_formats);
    return finish();
}
