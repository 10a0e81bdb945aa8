#include "scenarios/reading/table.hpp"

#include <fmt/format.h>

#include "scenarios/reading/text.hpp"
#include "scenarios/reading/text_file.hpp"

namespace plugsim::scenarios {
namespace {

// Blanks the comments that some tools write above JSON. Lines keep their numbers.
void blank_comments(std::string& text) {
    for (std::size_t at = text.find_first_not_of(" \n"); at != std::string::npos && text.compare(at, 2, "//") == 0;
         at = text.find_first_not_of(" \n", at)) {
        const std::size_t size = std::min(text.find('\n', at), text.size()) - at;
        text.replace(at, size, size, ' ');
    }
}

// A header may open with a bracket too: "[s],[kW]".
bool looks_like_json(std::string_view text) {
    text = trim(text);
    const std::string_view inside = trim(text.substr(1));
    return text.starts_with('{') ||
           (text.starts_with('[') && (inside.empty() || inside[0] == '{' || inside[0] == '[' || inside[0] == ']'));
}

}  // namespace

bool Table::overfull(std::size_t row) const {
    for (std::size_t column = names.size(); column < cells.width(data_rows[row]); ++column) {
        if (!at(row, column).empty()) {
            return true;
        }
    }
    return false;
}

Table read_table(const std::filesystem::path& path, const Source& source) {
    Text text = decode_text(read_bytes(path, source.options().named_at), source.file(), source.options().encoding);
    source.fact("encoding", printable(text.encoding));
    if (text.guessed_at_line > 0) {
        source.warn(text.guessed_at_line, fmt::format("this line is not UTF-8, so the file was read as {}. If names "
                                                      "look wrong, set {}.",
                                                      text.encoding, source.option("encoding")));
    }
    blank_comments(text.utf8);
    if (trim(text.utf8).empty()) {
        source.fail(0, "the file is empty. Export it again.");
    }
    if (const std::string opening = lower(trim(text.utf8).substr(0, 9));
        opening.starts_with("<?xml") || opening.starts_with("<html") || opening == "<!doctype") {
        source.fail(0, "this is a web page or XML, not a table. Export it as CSV.");
    }
    Table table = looks_like_json(text.utf8) ? tabulate_json(std::move(text.utf8), source)
                                             : lay_out(split_delimited(std::move(text.utf8), source), source);
    if (table.size() == 0) {
        source.fail(0, "the file has no rows of data. Export it again, for a period that has some.");
    }
    Tally overfull;
    for (std::size_t row = 0; row < table.size(); ++row) {
        if (table.overfull(row)) {
            overfull.add(row);
        }
    }
    if (overfull.count * 2 > table.size()) {
        source.fail(table.line(overfull.first_row),
                    fmt::format("most rows have more cells than the header's {}. Name every column, put quotes around "
                                "values that hold the separator, or set {}.",
                                table.names.size(), source.option("separator")));
    }
    return table;
}

}  // namespace plugsim::scenarios
