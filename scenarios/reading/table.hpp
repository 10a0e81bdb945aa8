// A file as a table: named columns and the rows that hold data.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "scenarios/reading/cells.hpp"

namespace plugsim::scenarios {

struct Table {
    Cells cells;
    std::vector<std::uint32_t> data_rows;  ///< indices into `cells`
    std::vector<std::string> names;        ///< one a column, and empty where the file gives none
    int header_line = 0;                   ///< 0 without a header
    char separator = 0;                    ///< 0 for JSON

    [[nodiscard]] std::size_t size() const { return data_rows.size(); }
    [[nodiscard]] int line(std::size_t row) const { return cells.line(data_rows[row]); }
    [[nodiscard]] std::string_view at(std::size_t row, std::size_t column) const {
        return cells.at(data_rows[row], column);
    }
    /// Whether the row has values beyond the last column, so that its cells may have slipped.
    [[nodiscard]] bool overfull(std::size_t row) const;
};

/// Reads delimited text or JSON records. The table has at least one row.
Table read_table(const std::filesystem::path& path, const Source& source);

/// Tells the header and the data from titles, notes and totals.
Table lay_out(DelimitedText delimited, const Source& source);

/// A row for each object in the document's list of records, and a column for each key.
Table tabulate_json(std::string text, const Source& source);

}  // namespace plugsim::scenarios
