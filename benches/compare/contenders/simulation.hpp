// A LAMMPS simulation on one rank, from an input in benches/lammps.
#pragma once

#include <cstdint>
#include <string>

class Simulation {
public:
    /// What LAMMPS's own timers show, in seconds, and the lists that it had built.
    struct Times {
        double neigh = 0, pair = 0, whole = 0;
        int64_t builds = 0;

        void operator+=(const Times &other);
    };

    /// `preamble` runs before the input, which reads the variable `cells`.
    Simulation(const std::string &preamble, const std::string &input, int cells);
    Simulation(const Simulation &) = delete;
    ~Simulation();

    /// Goes on from the last step, with no new setup.
    Times advance(int steps);

    int64_t atoms() const;
    /// The entries of the pair style's half list.
    int64_t pairs() const;

private:
    void run(const std::string &script);

    void *handle_;
};
