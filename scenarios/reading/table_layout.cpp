// Finds the header and the data among the rows of delimited text, as table.hpp declares.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "scenarios/reading/cell.hpp"
#include "scenarios/reading/heading.hpp"
#include "scenarios/reading/table.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/units.hpp"

namespace plugsim::scenarios {
namespace {

constexpr std::size_t sampled_rows = 200;

bool is_value(CellKind kind) { return kind == CellKind::number || kind == CellKind::time; }

// What the columns hold in the body of the table, as the first rows show it.
class Shape {
public:
    explicit Shape(const Cells& cells) : cells_{cells} {
        // Rows vote by their number of values, so that titles and notes count for little.
        std::map<std::size_t, std::size_t> widths;
        std::vector<std::map<CellKind, std::size_t>> votes;
        for (std::size_t row = 0; row < std::min(cells.rows(), sampled_rows); ++row) {
            std::vector<CellKind> kinds;
            for (std::size_t column = 0; column < cells.width(row); ++column) {
                kinds.push_back(kind_of(cells.at(row, column)));
            }
            const auto values = static_cast<std::size_t>(std::ranges::count_if(kinds, is_value));
            widths[kinds.size()] += values * values;
            votes.resize(std::max(votes.size(), kinds.size()));
            for (std::size_t column = 0; column < kinds.size(); ++column) {
                votes[column][kinds[column]] += kinds[column] == CellKind::missing ? 0 : values * values;
            }
        }
        const auto winner = [](const auto& tally) {
            return *std::ranges::max_element(tally, {}, [](const auto& entry) { return entry.second; });
        };
        width_ = widths.empty() ? 0 : winner(widths).first;
        for (std::size_t column = 0; column < width_; ++column) {
            if (const auto [kind, weight] = winner(votes[column]); is_value(kind) && weight > 0) {
                value_columns_.emplace_back(column, kind);
            }
        }
    }

    struct Fit {
        std::size_t matches = 0;  ///< cells of their column's kind
        std::size_t times = 0;    ///< those of them that are times
        std::size_t words = 0;    ///< text in a column of values
    };

    [[nodiscard]] Fit fit(std::size_t row) const {
        Fit fit;
        for (const auto& [column, kind] : value_columns_) {
            const CellKind found = kind_of(cells_.at(row, column));
            fit.matches += found == kind ? 1 : 0;
            fit.times += found == kind && kind == CellKind::time ? 1 : 0;
            fit.words += found == CellKind::text ? 1 : 0;
        }
        return fit;
    }

    [[nodiscard]] bool is_data(std::size_t row) const {
        const Fit found = fit(row);
        return !cells_.at(row, 0).starts_with("# ") && found.matches > found.words &&
               found.matches * 2 >= value_columns_.size() && (found.times > 0 || found.words == 0) &&
               (found.matches > 1 || found.times > 0 || !has_times());
    }
    [[nodiscard]] bool is_heading(std::size_t row) const {
        const Fit found = fit(row);
        return found.matches == 0 && found.words * 2 >= value_columns_.size();
    }
    [[nodiscard]] bool has_times() const {
        return std::ranges::any_of(value_columns_, [](const auto& entry) { return entry.second == CellKind::time; });
    }
    [[nodiscard]] std::size_t width() const { return width_; }

private:
    const Cells& cells_;
    std::size_t width_ = 0;
    std::vector<std::pair<std::size_t, CellKind>> value_columns_;
};

std::vector<std::string> texts_of(const Cells& cells, std::size_t row) {
    std::vector<std::string> texts;
    for (std::size_t column = 0; column < cells.width(row); ++column) {
        texts.emplace_back(cells.at(row, column));
    }
    return texts;
}

std::ptrdiff_t count_known(const std::vector<std::string>& texts) {
    return std::ranges::count_if(texts,
                                 [](const std::string& text) { return (Heading{text}.senses & ~sense::unit) != 0; });
}

std::ptrdiff_t count_filled(const std::vector<std::string>& texts) {
    return std::ranges::count_if(texts, [](const std::string& text) { return !is_missing(text); });
}

bool is_unit(const std::string& text) {
    return parse_unit(text) || text.starts_with('[') || text.starts_with('(') || Heading{text}.says("yyyy hh");
}

// Whether `lower` gives the units or formats of the names in `upper`.
bool gives_units(const std::vector<std::string>& upper, const std::vector<std::string>& lower) {
    bool any = false;
    for (std::size_t column = 0; column < lower.size(); ++column) {
        const std::string& text = lower[column];
        if (is_unit(text)) {
            if (column >= upper.size() || upper[column].empty()) {
                return false;
            }
            any = true;
        }
    }
    // Names that are units, as in "seconds,kW", are the header itself, whatever stands above them.
    const bool names_time = std::ranges::any_of(upper, [](const std::string& text) {
        return Heading{text}.has(sense::date | sense::time | sense::start | sense::from) || text == "t";
    });
    return count_filled(upper) >= count_filled(lower) &&
           (any ? count_known(upper) > count_known(lower) || (names_time && count_known(upper) == count_known(lower))
                : count_known(lower) == 0 && count_known(upper) > 1);
}

// Puts the names of groups before the names that do not tell their columns apart: "Date" under "Start" and "End".
void add_groups(std::vector<std::string>& names, const std::vector<std::string>& groups) {
    const std::multiset<std::string> all(names.begin(), names.end());
    names.resize(std::max(names.size(), groups.size()));
    std::string group;
    for (std::size_t column = 0; column < names.size(); ++column) {
        const bool own = column < groups.size() && !groups[column].empty();
        group = own ? groups[column].substr(0, 200) : group;
        if (names[column].empty() ? own : all.count(names[column]) > 1) {
            names[column] = std::string{trim(group + ' ' + names[column])};
        }
    }
}

// The last row of the header, if there is one.
std::optional<std::size_t> find_header(const Cells& cells, const Shape& shape, std::size_t first_data) {
    for (std::size_t row = first_data; row-- > 0;) {
        if (shape.is_heading(row)) {
            // A row of units may be too sparse to pass for a heading.
            const bool units_follow = row + 1 < first_data && shape.fit(row + 1).matches == 0 &&
                                      std::ranges::any_of(texts_of(cells, row + 1), is_unit) &&
                                      gives_units(texts_of(cells, row), texts_of(cells, row + 1));
            return units_follow ? row + 1 : row;
        }
    }
    // Columns may be named by numbers: "time,1,2".
    const bool named = first_data > 0 && shape.fit(first_data - 1).times == 0 && shape.fit(first_data - 1).words > 0 &&
                       cells.width(first_data - 1) >= shape.width();
    return named ? std::optional{first_data - 1} : std::nullopt;
}

// Fills in the names, and returns the row that holds them.
std::size_t read_header(Table& table, std::size_t last, const Source& source) {
    const Cells& cells = table.cells;
    const auto adjoins = [&](std::size_t row) { return row > 0 && cells.line(row - 1) + 1 == cells.line(row); };
    std::size_t row = last;
    table.names = texts_of(cells, row);
    if (adjoins(row) && gives_units(texts_of(cells, row - 1), table.names)) {
        table.names = texts_of(cells, --row);
        for (std::size_t column = 0; column < table.names.size(); ++column) {
            const std::string_view unit = cells.at(last, column);
            if (!is_missing(unit) && table.names[column].find(unit) == std::string::npos) {
                table.names[column] +=
                    unit[0] == '[' || unit[0] == '(' ? fmt::format(" {}", unit) : fmt::format(" ({})", unit);
            }
        }
        source.fact("units row", fmt::format("line {}", cells.line(last)));
    }
    if (adjoins(row) && count_filled(texts_of(cells, row - 1)) > 1) {
        add_groups(table.names, texts_of(cells, row - 1));
    }
    table.header_line = cells.line(row);
    return row;
}

bool is_rule(const std::string& text) { return text.find_first_not_of("-=:") == std::string::npos; }

// A row of totals or a note below the data.
bool is_footer(const Cells& cells, const Shape& shape, std::size_t row) {
    const std::vector<std::string> texts = texts_of(cells, row);
    const Shape::Fit fit = shape.fit(row);
    const auto label = std::ranges::find_if(texts, [](const std::string& text) { return !text.empty(); });
    const bool sums = Heading{*label}.has(sense::total) || Heading{*label}.says("average mean");
    const bool note =
        shape.width() > 1 && fit.matches == 0 && count_filled(texts) == 1 && kind_of(*label) == CellKind::text;
    return fit.times == 0 && (sums || note);
}

bool same_cells(const Cells& cells, std::size_t row, std::size_t other) {
    for (std::size_t column = 0; column < cells.width(other); ++column) {
        if (cells.at(row, column) != cells.at(other, column)) {
            return false;
        }
    }
    return true;
}

}  // namespace

Table lay_out(DelimitedText delimited, const Source& source) {
    Table table{.cells = std::move(delimited.cells), .separator = delimited.separator};
    const Cells& cells = table.cells;
    const Shape shape{cells};
    std::size_t first = 0;
    while (first < std::min(cells.rows(), sampled_rows) && !shape.is_data(first)) {
        ++first;
    }
    if (first == std::min(cells.rows(), sampled_rows)) {
        if (cells.rows() > 1) {
            source.fail(cells.line(1),
                        fmt::format("no rows of times or numbers were found in the first {}; this one opens with {}. "
                                    "Check that the file is a table, or set {}.",
                                    sampled_rows, in_quotes(cells.at(1, 0)), source.option("separator")));
        }
        return table;
    }
    std::optional<std::size_t> names_row;
    if (const auto last = find_header(cells, shape, first)) {
        names_row = read_header(table, *last, source);
        first = *last + 1;
        // Dashes under the names are a rule, or a row of units that gives none.
        if (shape.width() > 1 && std::ranges::all_of(texts_of(cells, first), is_rule)) {
            ++first;
        }
    } else {
        table.names.resize(shape.width());
        while (first > 0 && shape.fit(first - 1).matches > 0 && cells.width(first - 1) == shape.width()) {
            --first;
        }
    }
    source.fact("header", names_row ? fmt::format("line {}", table.header_line)
                                    : fmt::format("none; the data opens on line {}", cells.line(first)));
    std::size_t end = cells.rows();
    while (end > first && cells.rows() - end < sampled_rows && is_footer(cells, shape, end - 1)) {
        --end;
    }
    if (end < cells.rows()) {
        source.fact("totals and notes",
                    fmt::format("{} left out, from line {}", counted(cells.rows() - end, "row"), cells.line(end)));
    }
    for (std::size_t row = first; row < end; ++row) {
        if (!names_row || !same_cells(cells, row, *names_row)) {
            table.data_rows.push_back(static_cast<std::uint32_t>(row));
        }
    }
    if (table.size() < end - first) {
        source.fact("repeated headers", counted(end - first - table.size(), "row") + " left out");
    }
    return table;
}

}  // namespace plugsim::scenarios
