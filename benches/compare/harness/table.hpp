// Markdown tables, printed a row at a time so that a long run shows its progress.
#pragma once

#include "harness/measurement.hpp"

#include <string>
#include <vector>

class Table {
public:
    struct Column {
        std::string name;
        int width; ///< negative to align left, as in printf
    };

    Table(const std::string &title, std::vector<Column> columns);
    void row(const std::vector<std::string> &cells) const;

private:
    std::vector<Column> columns_;
};

/// Three significant figures, or a whole number.
std::string figure(double value);
/// With a unit from ns to s.
std::string duration(double seconds);
/// With commas between thousands.
std::string grouped(int64_t number);
/// The warm time, or why there is none.
std::string warm_time(const Measurement &measurement);
