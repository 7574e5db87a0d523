/* Recognises the formats that the reader does not take, so that it can refuse them by name. */
#include "reader.h"

#include <stdio.h>
#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define BYTES(text) text, sizeof text - 1

static const struct {
    const char *format;
    size_t offset;
    const char *bytes;
    size_t length;
} MAGIC_NUMBERS[] = {
    {"an Exodus or other NetCDF file", 0, BYTES("CDF\1")},
    {"an Exodus or other NetCDF file", 0, BYTES("CDF\2")},
    {"an Exodus or other NetCDF file", 0, BYTES("CDF\5")},
    {"an Exodus or other HDF5 file", 0, BYTES("\211HDF")},
    {"a GROMACS xtc file", 0, BYTES("\0\0\7\313")},
    {"a GROMACS trr file", 0, BYTES("\0\0\7\311")},
    {"a GROMACS tpr file", 7, BYTES("VERSION ")},
    {"a GROMACS tpr file", 8, BYTES("VERSION ")},
    {"a LAMMPS restart file", 0, BYTES("LammpS RestartT")},
    {"a binary LAMMPS dump", 8, BYTES("DUMPATOM")},
    {"a binary LAMMPS dump", 8, BYTES("DUMPCUSTOM")},
    {"a DCD trajectory", 0, BYTES("T\0\0\0CORD")},
    {"an ASE trajectory", 0, BYTES("- of Ulm")},
    {"a NumPy array", 0, BYTES("\223NUMPY")},
    {"a gzip archive", 0, BYTES("\37\213")},
    {"a workbook or another zip archive", 0, BYTES("PK\3\4")},
};

/* A pattern is a format of sscanf for the start of a line, which ends in '|'. */
typedef struct {
    const char *format, *pattern;
} signature;

/* Lines that plain columns do not hold. Some of these files would pass for columns. */
static const signature SURE_SIGNS[] = {
    {"a LAMMPS dump", "ITEM: TIME"},
    {"a LAMMPS dump", "ITEM: NUMBER OF"},
    {"a LAMMPS dump", "ITEM: BOX BOUNDS"},
    {"a LAMMPS dump", "ITEM: ATOMS %*[it]"},
    {"a LAMMPS data file", "%*f %*f xlo xhi"},
    {"a LAMMPS data file", "%*d atom types"},
    {"a LAMMPS data file", "Atoms # %*[a-z/] |"},
    {"an LS-DYNA keyword file", "*KEYWORD"},
    {"an Abaqus input file", "*%*1[Nn]%*1[Oo]%*1[Dd]%*1[Ee] %*1[,|]"},
    {"a Nastran input file", "GRID%*[*, ]%*d,,"},
    {"a Nastran input file", "BEGIN BULK"},
    {"an Ansys archive", "NBLOCK,"},
    {"a Gmsh mesh", "$MeshFormat"},
    {"a Gmsh mesh", "$N%*1[Oo]%*1[Dd]"},
    {"a VTK file", "# vtk DataFile Version"},
    {"a VTK file", "<VTKFile"},
    {"an OFF mesh", "OFF |"},
    {"a CIF file", "_cell%*1[_.]length_a"},
    {"a CIF file", "_atom_site"},
    {"an FHI-aims geometry", "lattice_vector %*f"},
    {"a V_Sim file", "===== v_sim"},
};

/* Lines that could also be a title. They only explain why a file was refused. */
static const signature LIKELY_SIGNS[] = {
    {"a LAMMPS dump", "creator: LAMMPS"},
    {"a VTK file", "<?xml %*[^>]> <VTKFile"},
    {"a GROMACS gro file", "%*d%*[A-Z]%*s %*s %*d %*d.%*d %*d.%*d %*d.%*d"},
    {"a GROMACS gro file", "%*d%*[A-Za-z] %*s %*d %*d.%*d %*d.%*d %*d.%*d"},
    {"a GROMACS g96 file", "POSITION%*[RED |]"},
    {"an Abaqus input file", "*H%*1[Ee]%*1[Aa]%*1[Dd]"},
    {"a Gmsh geometry", "Point (%*d) ="},
    {"an XDMF file", "<Xdmf"},
    {"a PDB file", "CRYST1 "},
    {"a PDB file", "ATOM %*d %*[A-Za-z]"},
    {"a PDB file", "HETATM%*d"},
    {"a VASP POSCAR file", "Direct |"},
    {"a VASP POSCAR file", "Cartesian |"},
    {"an XSF file", "PRIMVEC"},
    {"a PLY mesh", "ply |"},
    {"an STL mesh", "solid |"},
    {"an STL mesh", "facet normal"},
};

static bool refuse_format(mesh *m, size_t line, const char *format) {
    return refuse(m, line, "this is %s, which the demo does not read: save the points as plain "
                  "columns or as XYZ", format);
}

static bool matches(span line, const char *pattern) {
    char text[128], format[128];
    int matched = 0, length = line.end - line.begin < 120 ? (int)(line.end - line.begin) : 120;
    snprintf(text, sizeof text, "%.*s|", length, line.begin);
    snprintf(format, sizeof format, " %s%%n", pattern);
    sscanf(text, format, &matched);
    return matched > 0;
}

/* Only the first lines are searched, as a file with more text before its points is refused anyway. */
static bool has_none_of(const signature *signs, size_t count, cursor at, mesh *m) {
    for (span line; at.line < 200 && text_next_line(&at, &line);)
        for (size_t s = 0; s < count; s++)
            if (matches(line, signs[s].pattern)) return refuse_format(m, at.line, signs[s].format);
    return true;
}

/* "COUNT 3 ATTRIBUTES MARKERS", and then that many rows, numbered from 0 or 1. */
static bool is_tetgen(cursor at) {
    row r;
    if (!row_next_filled(&at, &r) || r.filled != 4 || r.numbers != 4 || r.fields[1].value != 3 ||
        !field_is_whole(r.fields[2]) || r.fields[3].value > 1)
        return false;
    double count = r.fields[0].value, rows = 0, first = 0;
    for (; row_next_filled(&at, &r); rows++) {
        if (rows == 0) first = r.fields[0].value;
        if (first > 1 || r.fields[0].value != first + rows) return false;
    }
    return rows == count && rows >= 4;
}

bool formats_check_bytes(const char *bytes, size_t size, mesh *m) {
    for (size_t k = 0; k < LENGTH(MAGIC_NUMBERS); k++) {
        size_t offset = MAGIC_NUMBERS[k].offset, length = MAGIC_NUMBERS[k].length;
        if (size >= offset + length && !memcmp(bytes + offset, MAGIC_NUMBERS[k].bytes, length))
            return refuse_format(m, 0, MAGIC_NUMBERS[k].format);
    }
    return true;
}

bool formats_check_text(const char *text, mesh *m) {
    cursor at = {text, 0};
    if (!has_none_of(SURE_SIGNS, LENGTH(SURE_SIGNS), at, m)) return false;
    if (strstr(text, "\nv ") && (strstr(text, "\nf ") || strstr(text, "\nvn ")))
        return refuse_format(m, 0, "an OBJ mesh");
    return !is_tetgen(at) || refuse_format(m, 0, "a TetGen node file");
}

void formats_explain(const char *text, mesh *m) {
    has_none_of(LIKELY_SIGNS, LENGTH(LIKELY_SIGNS), (cursor){text, 0}, m);
}
