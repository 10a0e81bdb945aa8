// Writes CSV rows in which users' text stays text.
#pragma once

#include <optional>

#include "studies/output/folder.hpp"

namespace plugsim::studies {

class CsvWriter {
public:
    explicit CsvWriter(OutputFile& file) : file_{file} {}

    /// Text that a spreadsheet would run as a formula gets an apostrophe in front.
    CsvWriter& operator<<(std::string_view text);
    CsvWriter& operator<<(double number);
    /// An empty cell if there is no number.
    CsvWriter& operator<<(std::optional<double> number);
    void end_row();

    template <typename... Cells>
    void row(const Cells&... cells) {
        (*this << ... << cells).end_row();
    }

private:
    OutputFile& file_;
    std::string row_;
};

}  // namespace plugsim::studies
