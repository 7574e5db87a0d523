// Fuzzes the demo's mesh reader. Each seed writes a mesh, and reads it three times:
// as it is, which must give its points; with one coordinate spoiled, which must be refused;
// and with bytes changed at random, which must give finite points or a message.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <ctime>

#include "writer.hpp"

extern "C" {
#include "mesh/mesh.h"
}

namespace {

struct Reading {
    bool passed;
    size_t dimension;
    std::vector<double> xyz, cell;
    std::string message;
};

Reading read_mesh(const std::string &bytes) {
    static const int file = memfd_create("mesh", 0);
    if (ftruncate(file, 0) != 0 ||
        pwrite(file, bytes.data(), bytes.size(), 0) != ssize_t(bytes.size())) {
        std::perror("the mesh cannot be written");
        std::exit(2);
    }
    alarm(60);
    mesh m;
    bool passed = mesh_read(("/dev/fd/" + std::to_string(file)).c_str(), &m);
    Reading reading{passed, size_t(m.dimension), {m.xyz, m.xyz + 3 * m.count}, {m.cell, m.cell + 9},
                    passed ? m.notes : m.error};
    mesh_free(&m);
    return reading;
}

std::string mangled(std::string text, Random &random) {
    for (int changes = random.pick({1, 1, 2, 5, 30}); changes > 0; changes--) {
        size_t at = random.below(text.size() + 1), span = random.pick({1, 1, 3, 40});
        std::string piece = random.pick<std::string>(
            {std::string(1, char(random.next())),
             std::string(1, "\"'#!%/,;.:=-+eD()[ \t\r\n"[random.below(23)]),
             text.substr(random.below(text.size() + 1), span),
             random.pick({"nan", "1e999", "#DIV/0!", "\xEF\xBB\xBF", "\xE2\x88\x92", "\xFF\xFE",
                          "\x1A", "x y z\n", "id ", "Points:0", "x_mm", "total ",
                          "columns: ", "2\n", "Lattice=", "pbc=", "Properties=", "\\"})});
        switch (random.below(8)) {
        case 0: text.resize(at); break;
        case 1: text.erase(at, span); break;
        case 2:
            for (int k = random.pick({30, 300, 450}); k > 0; k--) text.insert(at, piece);
            break;
        default: text.replace(at, random.below(2), piece);
        }
    }
    return text;
}

// Returns what went wrong, or NULL. It leaves the latest file in `text`.
const char *run(Random &random, std::string &text, Reading &reading) {
    Writer writer(random);
    reading = read_mesh(writer.encode(text = writer.text()));
    bool is_right = reading.xyz == writer.xyz && reading.dimension == writer.dimension &&
                    reading.cell == writer.cell;
    // A count and a title above whole numbers are also XYZ, and then the reader says what it chose.
    is_right |= reading.message.find("may be x or an element") != std::string::npos;
    if (reading.passed && !is_right) return "a sound mesh is misread";
    bool is_ambiguous =
        writer.is_ambiguous && reading.message.find("thousands") != std::string::npos;
    if (!reading.passed && !is_ambiguous) return "a sound mesh is refused";

    std::string sound = text;
    if (writer.rows.size() >= 3) {
        size_t column = writer.x_column + random.below(writer.dimension);
        // In one dimension, a row without its coordinate is a blank line or a title.
        const char *lost = writer.dimension > 1 ? "" : "NA";
        writer.rows[random.below(writer.rows.size())][column] =
            random.pick({lost, "NaN", "-inf", "1e999", "1.2.3", "5mm", "#N/A", "*****", "0x10", "1e",
                         "--1", "1.5-2.5", "1/2"});
        reading = read_mesh(writer.encode(text = writer.text()));
        if (reading.passed) return "a spoiled coordinate is let through";
    }

    text = random.chance(0.8) ? mangled(sound, random) : mangled(writer.encode(sound), random);
    reading = read_mesh(text);
    if (!reading.passed)
        return reading.message.empty() || !reading.xyz.empty() ? "a refusal is unclear" : nullptr;
    bool is_finite = std::all_of(reading.xyz.begin(), reading.xyz.end(),
                                 [](double x) { return std::isfinite(x); });
    return is_finite && !reading.xyz.empty() ? nullptr : "no points, or some that are not finite";
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 4) {
        std::fprintf(stderr,
                     "usage: %s FIRST_SEED MOST_SEEDS MOST_CPU_SECONDS\n"
                     "A single seed prints the file at fault.\n",
                     argv[0]);
        return 2;
    }
    long long first = std::atoll(argv[1]), most = std::atoll(argv[2]), seeds = 0, findings = 0;
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    for (; seeds < most && findings < 20 && std::clock() / CLOCKS_PER_SEC < std::atol(argv[3]);
         seeds++) {
        Random random(uint64_t(first + seeds));
        std::string text;
        Reading reading;
        const char *fault = run(random, text, reading);
        if (!fault) continue;
        if (most == 1) std::printf("%s\n-- %s\n", text.c_str(), reading.message.c_str());
        std::printf("FINDING: seed %lld: %s\n", first + seeds, fault);
        findings++;
    }
    std::printf("%lld seeds in %ld s; %lld findings\n", seeds, long(std::clock() / CLOCKS_PER_SEC),
                findings);
    return findings > 0 || seeds == 0;
}
