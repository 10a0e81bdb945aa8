// Writes CSV rows in which users' text stays text.
#pragma once

#include <functional>
#include <optional>

#include "studies/files/folder.hpp"

namespace plugsim::studies {

class CsvWriter {
public:
    using Sink = std::function<void(std::string_view)>;
    explicit CsvWriter(Sink sink) : sink_{std::move(sink)} {}
    explicit CsvWriter(OutputFile& file) : sink_{[&file](std::string_view row) { file.write(row); }} {}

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
    Sink sink_;
    std::string row_;
};

}  // namespace plugsim::studies
