// The sections of the report. Each measures what it needs and prints its table.
#pragma once

#include "harness/bench.hpp"

namespace sections {

// families.cpp
void lattice(Bench &bench);
void wide(Bench &bench);
void liquid(Bench &bench);
void cloud(Bench &bench);
void plummer(Bench &bench);
void small(Bench &bench);
void graded(Bench &bench);
void first(Bench &bench);
void trees(Bench &bench);
void nearest(Bench &bench);
void others(Bench &bench);

// costs.cpp
void threads(Bench &bench);
void sorted(Bench &bench);
void scaling(Bench &bench);
void memory(Bench &bench);

// growth.cpp
void growth(Bench &bench);
void growth_large(Bench &bench);

// fortran.cpp
void fortran(Bench &bench);

// stepping.cpp
void skin(Bench &bench);
void rules(Bench &bench);

// plugin.cpp
void plugin(Bench &bench);

// spheres.cpp
void moving(Bench &bench);
void rtree(Bench &bench);
void single(Bench &bench);

// engines.cpp
void automatic(Bench &bench);
void paper(Bench &bench);
void paper_large(Bench &bench);

// peridynamics.cpp
void peridynamics(Bench &bench);

// mpi.cpp
void mpi(Bench &bench);

struct Section {
    const char *name;
    void (*run)(Bench &);
    bool by_default = true;
};

inline constexpr Section all[] = {
    {"lattice", lattice}, {"wide", wide},          {"liquid", liquid},        {"cloud", cloud},
    {"plummer", plummer}, {"small", small},        {"threads", threads},      {"sorted", sorted},
    {"scaling", scaling}, {"memory", memory},      {"graded", graded},        {"trees", trees},
    {"nearest", nearest}, {"moving", moving},      {"rtree", rtree},          {"single", single},
    {"skin", skin},       {"rules", rules},        {"first", first},
    {"auto", automatic},  {"paper", paper, false}, {"others", others, false},
    {"fortran", fortran}, {"lammps", plugin},
    {"peridynamics", peridynamics},
    {"mpi", mpi},
    {"growth", growth},   {"growth-large", growth_large, false},
    {"paper-large", paper_large, false},
};

} // namespace sections
