// Rows of cells, kept as places in one buffer.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "scenarios/reading/source.hpp"

namespace plugsim::scenarios {

inline constexpr std::size_t max_columns = 10'000;
inline constexpr std::size_t max_cells = 200'000'000;

/// Refuses more columns or cells than the limits allow.
void check_table_size(std::size_t columns, std::size_t cells, const Source& source, int line);

class Cells {
public:
    std::string text;

    /// Adds a part of `text` to the open row.
    void add(std::size_t at, std::size_t size) {
        places_.push_back({static_cast<std::uint32_t>(at), static_cast<std::uint32_t>(size)});
    }
    [[nodiscard]] std::size_t open_width() const { return places_.size() - starts_.back(); }
    void close_row(int line) {
        starts_.push_back(static_cast<std::uint32_t>(places_.size()));
        lines_.push_back(line);
    }
    void drop_open_row() { places_.resize(starts_.back()); }
    [[nodiscard]] std::size_t size() const { return places_.size(); }

    [[nodiscard]] std::size_t rows() const { return lines_.size(); }
    [[nodiscard]] int line(std::size_t row) const { return lines_[row]; }
    [[nodiscard]] std::size_t width(std::size_t row) const { return starts_[row + 1] - starts_[row]; }
    /// Empty beyond the end of the row.
    [[nodiscard]] std::string_view at(std::size_t row, std::size_t column) const {
        if (column >= width(row)) {
            return {};
        }
        const Place place = places_[starts_[row] + column];
        return {text.data() + place.at, place.size};
    }

private:
    struct Place {
        std::uint32_t at;
        std::uint32_t size;
    };
    std::vector<Place> places_;
    std::vector<std::uint32_t> starts_{0};
    std::vector<int> lines_;
};

struct DelimitedText {
    Cells cells;     ///< trimmed and unquoted, without the rows that are empty
    char separator;  ///< '\n' for a single column
};

/// Splits `text` at the separator that the user or a "sep=" line names, or else at the one that gives most values.
DelimitedText split_delimited(std::string text, const Source& source);

}  // namespace plugsim::scenarios
