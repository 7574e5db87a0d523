#include "harness/table.hpp"

#include <algorithm>
#include <cstdio>

Table::Table(const std::string &title, std::vector<Column> columns) : columns_(std::move(columns)) {
    std::printf("\n### %s\n\n", title.c_str());
    std::vector<std::string> names, rules;
    for (const Column &column : columns_) {
        names.push_back(column.name);
        rules.emplace_back(std::abs(column.width), '-');
        if (column.width > 0) rules.back().back() = ':';
    }
    row(names);
    row(rules);
}

void Table::row(const std::vector<std::string> &cells) const {
    for (size_t i = 0; i < columns_.size(); ++i) {
        const std::string &cell = cells.at(i);
        // printf pads by bytes, and UTF-8 continuation bytes take no room.
        const int hidden = std::ranges::count_if(cell, [](char c) { return (c & 0xc0) == 0x80; });
        const int width = columns_[i].width;
        std::printf("| %*s ", width < 0 ? width - hidden : width + hidden, cell.c_str());
    }
    std::puts("|");
    std::fflush(stdout);
}

std::string figure(double value) {
    char text[32];
    std::snprintf(text, sizeof text, "%.*f", value < 9.995 ? 2 : value < 99.95 ? 1 : 0, value);
    return text;
}

std::string duration(double seconds) {
    if (seconds >= 1) return figure(seconds) + " s";
    if (seconds >= 1e-3) return figure(seconds * 1e3) + " ms";
    if (seconds >= 1e-6) return figure(seconds * 1e6) + " µs";
    return figure(seconds * 1e9) + " ns";
}

std::string grouped(int64_t number) {
    std::string text = std::to_string(number);
    for (auto at = std::ssize(text) - 3; at > 0; at -= 3) text.insert(at, 1, ',');
    return text;
}

std::string warm_time(const Measurement &measurement) {
    switch (measurement.status) {
    case Status::measured: return duration(measurement.warm);
    case Status::unavailable: return "unavailable";
    case Status::failed: return "FAILED";
    case Status::skipped: break;
    }
    return "";
}
