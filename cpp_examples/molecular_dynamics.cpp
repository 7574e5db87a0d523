// A Lennard-Jones crystal melts, and a skin spares most of the searches:
// molecular_dynamics_cpp [STEPS [SKIN [SCALE [FILE]]]].
//
// Over the run the box's side changes by the factor SCALE. FILE gets the last positions.
#include <nearkin.hpp>

#include <array>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <random>
#include <sstream>
#include <string>
#include <vector>

namespace {

constexpr int cells = 5;
constexpr std::size_t atoms = 4 * cells * cells * cells;
constexpr double density = 0.8442, cutoff = 2.5, time_step = 0.005;

using Vectors = std::vector<std::array<double, 3>>;

struct Liquid {
    double side = std::cbrt(atoms / density), potential = 0;
    Vectors position = Vectors(atoms), velocity = Vectors(atoms), force = Vectors(atoms);

    // It begins as a warm fcc crystal.
    Liquid() {
        std::mt19937 random;
        for (std::size_t i = 0; i < atoms; i++)
            for (std::size_t axis = 0, cell = i / 4; axis < 3; axis++, cell /= cells) {
                const double face = i % 4 != 3 && i % 4 != axis ? 0.5 : 0;
                position[i][axis] = (cell % cells + face) * side / cells;
                velocity[i][axis] = 4.0 * random() / random.max() - 2;
            }
    }

    nearkin::Box box() const { return nearkin::Box::cuboid({side, side, side}); }

    // The potential is shifted to be zero at the cutoff.
    void find_forces(const nearkin::List &pairs) {
        const double at_cutoff = 4 * (std::pow(cutoff, -12) - std::pow(cutoff, -6));
        potential = 0;
        force.assign(atoms, {});
        for (const nearkin::Row row : pairs)
            for (std::size_t k = 0; k < row.size(); k++) {
                const auto d = row.vector(k);
                const double r2 = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
                if (r2 > cutoff * cutoff) continue; // the list also holds the pairs in the skin
                const double r6 = 1 / (r2 * r2 * r2), push = 24 * r6 * (2 * r6 - 1) / r2;
                potential += 4 * r6 * (r6 - 1) - at_cutoff;
                for (int axis = 0; axis < 3; axis++) {
                    force[row.id()][axis] -= push * d[axis];
                    force[row[k]][axis] += push * d[axis];
                }
            }
    }

    // Half a step of the velocities.
    void kick() {
        for (std::size_t i = 0; i < atoms; i++)
            for (int axis = 0; axis < 3; axis++) velocity[i][axis] += time_step / 2 * force[i][axis];
    }

    // A step of the positions and the box. Returns how many coordinates were wrapped back into it.
    int drift(double scale) {
        int wrapped = 0;
        side *= scale;
        for (std::size_t i = 0; i < atoms; i++)
            for (int axis = 0; axis < 3; axis++) {
                const double x = (position[i][axis] + time_step * velocity[i][axis]) * scale;
                position[i][axis] = x - side * std::floor(x / side);
                wrapped += position[i][axis] != x;
            }
        return wrapped;
    }

    double energy() const {
        double sum = potential;
        for (const auto &[x, y, z] : velocity) sum += (x * x + y * y + z * z) / 2;
        return sum;
    }

    void write(const std::string &path) const {
        std::ofstream file(path);
        file << std::setprecision(17);
        for (const auto &[x, y, z] : position) file << x << ' ' << y << ' ' << z << '\n';
        if (!file.flush()) throw std::runtime_error(path + ": cannot be written");
    }
};

Liquid simulate(double steps, double skin, double scale) {
    Liquid liquid;
    nearkin::Index index;
    index.set_box(liquid.box());
    index.insert(liquid.position);

    // Sorted rows add the forces in one order, so the skin changes no digit of the result.
    nearkin::Search search(cutoff, NEARKIN_HALF | NEARKIN_VECTORS | NEARKIN_SORTED);
    search.skin = skin;
    nearkin::List pairs = index.family_search(search);
    liquid.find_forces(pairs);
    std::cout << std::setprecision(15) << "atoms: " << atoms << "\nfirst energy: " << liquid.energy();

    long long kept = 0, wrapped = 0;
    for (double step = 0; step < steps; step++) {
        liquid.kick();
        wrapped += liquid.drift(std::pow(scale, 1 / steps));
        // The same calls at every step: the library decides when the list must be rebuilt.
        index.set_box(liquid.box());
        index.update(liquid.position);
        index.family_search(search, pairs);
        kept += !pairs.rebuilt();
        liquid.find_forces(pairs);
        liquid.kick();
    }
    std::cout << "\nlast energy: " << liquid.energy() << "\npotential: " << liquid.potential
              << "\nside: " << std::setprecision(17) << liquid.side << "\nwrapped: " << wrapped
              << "\nsteps that kept the list: " << kept << '\n';
    return liquid;
}

double number(const std::string &name, const std::string &text) {
    std::istringstream stream(text);
    double value = 0;
    if (stream >> value && stream.eof() && value >= 0) return value;
    throw std::runtime_error(name + " is \"" + text + "\": expected a number, zero or more");
}

} // namespace

int main(int argc, char **argv) try {
    if (argc > 5)
        throw std::runtime_error("usage: molecular_dynamics_cpp [STEPS [SKIN [SCALE [FILE]]]]");
    const Liquid liquid = simulate(argc > 1 ? std::floor(number("STEPS", argv[1])) : 1000,
                                   argc > 2 ? number("SKIN", argv[2]) : 0.3,
                                   argc > 3 ? number("SCALE", argv[3]) : 1);
    if (argc > 4) liquid.write(argv[4]);
} catch (const std::exception &error) { // nearkin::Error is one
    std::cerr << error.what() << '\n';
    return 1;
}
