// Writes known points as a mesh file, in one of the dialects that the reader is documented to take.
#pragma once

#include <algorithm>
#include <cstdio>
#include <string>

#include "../random.hpp"

class Writer {
public:
    std::vector<double> xyz;
    std::vector<std::vector<std::string>> rows;
    size_t x_column = 0, dimension = 3;
    std::vector<double> cell = std::vector<double>(9);
    // Whether some coordinate has a decimal mark, and each such mark could separate thousands.
    bool is_ambiguous = false;

    explicit Writer(Random &random) : random_(random) {
        separator_ = random.pick({" ", "   ", "\t", ",", ", ", ";", "; "});
        has_decimal_commas_ = separator_[0] != ',' && random.chance(0.2);
        format_ = random.pick({"%g", "%.17g", "%.0f", "%.3f", "%+.6f", "%.7E"});
        if (!has_decimal_commas_ && random.chance(0.1)) format_ = "%#.0f";
        exponent_ = random.pick({'E', 'E', 'D', 'd'});
        is_quoted_ = random.chance(0.1);
        bool has_ids = random.chance(0.2), has_labels = !has_ids && random.chance(0.2);
        bool has_volumes = random.chance(0.3);
        is_xyz_ = random.chance(0.2);
        if (is_xyz_) {
            separator_ = random.pick({" ", "   ", "\t"});
            has_decimal_commas_ = is_quoted_ = has_ids = false;
            has_labels = true;
        } else {
            dimension = random.pick({1, 2, 3, 3});
            has_decimal_commas_ &= dimension + has_volumes > 1 && dimension + has_ids + has_labels > 1;
        }
        x_column = has_ids || has_labels;
        bool numbers_for_elements = is_xyz_ && random.chance(0.5);
        if (has_ids || dimension < 3 || random.chance(0.4)) names_ = {"x", "y", "z"};
        if (!names_.empty()) names_.resize(dimension);
        if (!names_.empty() && x_column) names_.insert(names_.begin(), has_ids ? "id" : "type");
        if (!names_.empty() && has_volumes) names_.push_back("volume");

        bool is_decimal = false;
        double scale = random.pick({1.0, 10.0, 3000.0, random.decades(-12, 12)});
        for (int i = 0, count = random.pick({1, 2, 3, 8, 40}); i < count; i++) {
            rows.emplace_back();
            if (x_column)
                rows.back().push_back(has_ids                ? std::to_string(i + 1)
                                      : numbers_for_elements ? random.pick({"1", "2", "26"})
                                                             : random.pick({"Ar", "Na", "steel"}));
            for (size_t column = 0; column < dimension + has_volumes; column++) {
                double value =
                    scale * random.pick({0.0, random.real(-1, 1), random.from(-8, 8) / 8.0});
                rows.back().push_back(spell(value));
                if (column == dimension) continue;
                xyz.push_back(value);
                std::string text = rows.back().back();
                size_t mark = text.find_first_of(".,");
                if (mark == std::string::npos) continue;
                is_ambiguous = true;
                is_decimal |= text.size() - is_quoted_ != mark + 4 || std::abs(value) < 1 ||
                              std::abs(value) >= 1000;
            }
            xyz.resize(3 * rows.size());
        }
        is_ambiguous &= !is_decimal && !is_xyz_;
        if (is_xyz_ && random.chance(0.5))
            for (double &number : cell) number = random.from(-80, 80) / 8.0;
    }

    std::string text() {
        std::string end = random_.pick({"\n", "\n", "\r\n", "\r"}), all;
        if (is_xyz_) {
            all = std::to_string(rows.size()) + end + xyz_title() + end;
            for (const auto &row : rows) all += join(row) + end;
            return random_.chance(0.3) ? all + "1" + end + end + "H 1 2 3" + end : all;
        }
        if (rows.size() * dimension > 1 && random_.chance(0.1))
            all += std::to_string(rows.size()) + end;
        // Above labelled rows, a title with a number may be a damaged point, and is refused.
        const char *title = x_column || dimension < 3 ? "A plate with a hole" : "Mesh 2 of the bar";
        if (random_.chance(0.2)) all += random_.pick({title, "# 1 2 3"}) + end;
        if (!names_.empty()) all += random_.pick({"", "", "# "}) + join(names_) + end;
        for (const auto &row : rows) {
            if (random_.chance(0.05))
                all += random_.pick({"", "  ", "# a, b; c", "! 4 5 6", "// d"}) + end;
            all += join(row) +
                   (random_.chance(0.05) ? random_.pick({" ", " # 7, 8", " ! e"}) : "") + end;
        }
        return random_.chance(0.2) ? all.substr(0, all.size() - end.size()) : all;
    }

    // Text in UTF-8, UTF-16 or UTF-32.
    std::string encode(const std::string &ascii) {
        int unit = random_.pick({1, 1, 1, 2, 4});
        bool is_big_endian = random_.chance(0.5), is_marked = unit == 4 || random_.chance(0.5);
        if (unit == 1) return (is_marked ? "\xEF\xBB\xBF" : "") + ascii;
        std::string bytes;
        auto put = [&](uint32_t c) {
            for (int k = 0; k < unit; k++)
                bytes += char(c >> 8 * (is_big_endian ? unit - 1 - k : k));
        };
        if (is_marked) put(0xFEFF);
        for (unsigned char c : ascii) put(c);
        return bytes;
    }

private:
    Random &random_;
    std::string separator_;
    std::vector<std::string> names_;
    const char *format_;
    char exponent_;
    bool is_quoted_, has_decimal_commas_, is_xyz_;

    std::string xyz_title() {
        if (cell == std::vector<double>(9)) return "Atoms. Timestep: 100";
        std::string title = random_.pick({"", "energy=-1.5 ", "note=\"pbc=F\" "}), numbers;
        for (double number : cell) numbers += std::to_string(number) + " ";
        title += "Lattice=\"" + numbers + "\"";
        std::string volume = rows[0].size() > 4 ? ":volume:R:1" : "";
        if (random_.chance(0.5)) title += " Properties=species:S:1:pos:R:3" + volume;
        return title + random_.pick({"", " pbc=\"T T T\""});
    }

    // Also rounds `value` to the digits that are written.
    std::string spell(double &value) const {
        char plain[64];
        std::snprintf(plain, sizeof plain, format_, value);
        std::sscanf(plain, "%lf", &value);
        std::string text = plain;
        std::replace(text.begin(), text.end(), 'E', exponent_);
        if (has_decimal_commas_) std::replace(text.begin(), text.end(), '.', ',');
        return is_quoted_ ? '"' + text + '"' : text;
    }

    std::string join(const std::vector<std::string> &fields) const {
        std::string line = fields[0];
        for (size_t k = 1; k < fields.size(); k++) line += separator_ + fields[k];
        return line;
    }
};
