#include "studies/files/csv.hpp"

#include <fmt/format.h>

namespace plugsim::studies {

CsvWriter& CsvWriter::operator<<(std::string_view text) {
    const bool formula = !text.empty() && std::string_view{"=+-@\t\r"}.find(text.front()) != std::string_view::npos;
    const bool quoted = formula || text.find_first_of(",;\"\n\r\t") != std::string_view::npos;
    row_ += quoted ? "\"" : "";
    row_ += formula ? "'" : "";
    for (const char letter : text) {
        row_.append(letter == '"' ? 2 : 1, letter);
    }
    row_ += quoted ? "\"," : ",";
    return *this;
}

CsvWriter& CsvWriter::operator<<(double number) {
    fmt::format_to(std::back_inserter(row_), "{:.14g},", number + 0.0);
    return *this;
}

CsvWriter& CsvWriter::operator<<(std::optional<double> number) { return number ? *this << *number : *this << ""; }

void CsvWriter::end_row() {
    row_.back() = '\n';
    sink_(row_);
    row_.clear();
}

}  // namespace plugsim::studies
