#include "scenarios/reading/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "scenarios/reading/cell.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

constexpr char no_separator = '\n';

// Exports write ="007" to keep a spreadsheet from making a number or a date of it.
std::string_view without_formula(std::string_view cell) {
    return cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"') ? cell.substr(2, cell.size() - 3) : cell;
}

// Splits as RFC 4180 says, but takes quotes that do not enclose a whole cell as text.
class Splitter {
public:
    /// A trial run, without a source, refuses nothing.
    Splitter(std::string text, char separator, const Source* source) : separator_{separator}, source_{source} {
        cells_.text = std::move(text);
        for (const char stop : {'\0', '\n', separator, separator == ' ' ? '\t' : separator}) {
            stops_[static_cast<unsigned char>(stop)] = true;
        }
    }

    Cells split() && {
        while (at_ < cells_.text.size()) {
            row();
        }
        return std::move(cells_);
    }

private:
    [[nodiscard]] bool ends_cell(std::size_t at) const { return stops_[static_cast<unsigned char>(cells_.text[at])]; }

    [[nodiscard]] std::size_t after_blanks(std::size_t at) const {
        while ((cells_.text[at] == ' ' || cells_.text[at] == '\t') && cells_.text[at] != separator_) {
            ++at;
        }
        return at;
    }

    void row() {
        const int first_line = line_;
        bool filled = false;
        for (bool more = true; more;) {
            at_ = after_blanks(at_);
            const auto quoted = cells_.text[at_] == '"' ? quoted_cell() : std::nullopt;
            const std::string_view cell = without_formula(trim(quoted ? *quoted : bare_cell()));
            if (separator_ != ' ' || quoted || !cell.empty()) {
                cells_.add(cell.data() - cells_.text.data(), cell.size());
            }
            filled = filled || !cell.empty();
            more = at_ < cells_.text.size() && cells_.text[at_] != '\n';
            ++at_;
            if (source_ != nullptr) {
                check_table_size(cells_.open_width(), cells_.size(), *source_, first_line);
            }
        }
        ++line_;
        if (filled) {
            cells_.close_row(first_line);
        } else {
            cells_.drop_open_row();
        }
    }

    std::string_view bare_cell() {
        const char* const from = cells_.text.data() + at_;
        const char* to = from;
        // Decoded text holds no NUL but the one that ends it.
        while (!stops_[static_cast<unsigned char>(*to)]) {
            ++to;
        }
        at_ += to - from;
        return {from, to};
    }

    std::optional<std::string_view> quoted_cell() {
        std::string& text = cells_.text;
        std::size_t close = text.find('"', at_ + 1);
        while (close != std::string_view::npos && text[close + 1] == '"') {
            close = text.find('"', close + 2);
        }
        if (close == std::string_view::npos && source_ != nullptr) {
            source_->fail(line_, "a quote opens on this line and never closes. Close it or remove it.");
        }
        if (close == std::string_view::npos || !ends_cell(after_blanks(close + 1))) {
            return std::nullopt;
        }
        const std::size_t from = at_ + 1;
        std::size_t kept = from;
        for (std::size_t read = from; read < close; ++read) {
            line_ += text[read] == '\n' ? 1 : 0;
            read += text[read] == '"' ? 1 : 0;
            text[kept++] = text[read];
        }
        at_ = after_blanks(close + 1);
        return std::string_view{text.data() + from, kept - from};
    }

    Cells cells_;
    char separator_;
    std::array<bool, 256> stops_{};  ///< the bytes that end a cell
    const Source* source_;
    std::size_t at_ = 0;
    int line_ = 1;
};

struct Trial {
    std::size_t values = 0;       ///< numbers and times in the rows of the best width
    std::size_t lone_values = 0;  ///< those in rows of one cell
    bool splits_header = false;   ///< the row above the first value, or else the first row
};

Trial try_separator(std::string_view sample, char separator) {
    constexpr std::size_t most_rows = 200;
    const Cells cells = Splitter{std::string{sample}, separator, nullptr}.split();
    std::map<std::size_t, std::size_t> values_by_width;
    std::optional<std::size_t> header;
    for (std::size_t row = 0; row < std::min(cells.rows(), most_rows); ++row) {
        for (std::size_t column = 0; column < std::min(cells.width(row), max_columns); ++column) {
            const CellKind kind = kind_of(cells.at(row, column));
            if (kind == CellKind::number || kind == CellKind::time) {
                ++values_by_width[cells.width(row)];
                header = header.value_or(row == 0 ? 0 : row - 1);
            }
        }
    }
    Trial trial{.lone_values = values_by_width[1],
                .splits_header = cells.rows() > 0 && cells.width(header.value_or(0)) > 1};
    for (const auto& [width, values] : values_by_width) {
        trial.values = std::max(trial.values, width > 1 ? values : 0);
    }
    return trial;
}

char guess_separator(std::string_view text, const Source& source) {
    constexpr std::size_t sample_bytes = 1 << 18;
    const std::string_view sample = text.substr(0, sample_bytes);
    const std::size_t whole_lines = try_separator(sample, no_separator).lone_values;
    char best = no_separator;
    std::size_t most = 0;
    // The comma comes last, because in a tie it is the decimal mark.
    for (const char separator : {'\t', ';', '|', ','}) {
        const Trial trial =
            sample.find(separator) == std::string_view::npos ? Trial{} : try_separator(sample, separator);
        const bool decimal_commas = separator == ',' && whole_lines > 0 && whole_lines * 2 >= trial.values &&
                                    (source.options().decimal == "," || !trial.splits_header);
        const std::size_t score = trial.values + (trial.splits_header ? 1 : 0);
        if (score > most && trial.values >= trial.lone_values && !decimal_commas) {
            best = separator;
            most = score;
        }
    }
    return best == no_separator && whole_lines == 0 && try_separator(sample, ' ').values > 0 ? ' ' : best;
}

// Blanks the line by which spreadsheets name the separator.
std::optional<char> take_declared_separator(std::string& text) {
    const std::size_t at = text.starts_with('"') ? 1 : 0;
    if (lower(text.substr(at, 4)) != "sep=" || text.size() < at + 5 || !is_ascii(text[at + 4])) {
        return std::nullopt;
    }
    const char separator = text[at + 4];
    text.erase(0, text.find('\n'));
    return separator;
}

// A spreadsheet that expects another separator takes a whole row for one cell, and saves it in quotes.
std::optional<std::string> unwrapped(std::string_view line) {
    line = line.substr(0, line.find_last_not_of(";,") + 1);
    if (line.size() < 2 || !line.starts_with('"') || !line.ends_with('"')) {
        return std::nullopt;
    }
    std::string row;
    for (std::size_t at = 1; at + 1 < line.size(); ++at) {
        if (line[at] == '"' && line[++at] != '"') {
            return std::nullopt;
        }
        row += line[at];
    }
    return row;
}

bool has_wrapped_rows(std::string_view text) {
    constexpr std::size_t most_lines = 20;
    std::size_t lines = 0;
    std::size_t wrapped = 0;
    for (; lines < most_lines && !text.empty(); ++lines) {
        const auto row = unwrapped(take_line(text));
        wrapped += row && row->find_first_of(",;\t") != std::string::npos && kind_of(*row) == CellKind::text &&
                           std::ranges::count_if(*row, is_digit) > 0
                       ? 1
                       : 0;
    }
    return wrapped > 0 && wrapped * 2 >= lines;
}

std::string unwrap_rows(std::string_view text) {
    std::string rows;
    while (!text.empty()) {
        const std::string_view line = take_line(text);
        rows.append(unwrapped(line).value_or(std::string{line})).append("\n");
    }
    return rows;
}

// A cell takes more memory than its text may, so they are counted first. Quoted separators count too.
std::size_t count_cells(std::string_view text, char separator) {
    std::size_t cells = 0;
    char before = '\n';
    for (const char letter : text) {
        cells += static_cast<std::size_t>(letter == '\n' || (letter == separator && (letter != ' ' || before != ' ')));
        before = letter;
    }
    return cells;
}

char named_separator(const Source& source) {
    const std::string& given = source.options().separator;
    if (is_among(lower(given), "tab \\t space")) {
        return lower(given) == "space" ? ' ' : '\t';
    }
    if (given.size() != 1 || given == "\"" || !is_ascii(given[0])) {
        source.fail_option("separator", given, "Give one ASCII character, tab or space.");
    }
    return given[0];
}

}  // namespace

void check_table_size(std::size_t columns, std::size_t cells, const Source& source, int line) {
    if (columns > max_columns) {
        source.fail(line, fmt::format("the table has more than {} columns. Keep those that are needed.", max_columns));
    }
    if (cells > max_cells) {
        source.fail(line, fmt::format("the table has more than {} cells. Use a smaller part of it.", max_cells));
    }
}

DelimitedText split_delimited(std::string text, const Source& source) {
    std::optional<char> separator = take_declared_separator(text);
    if (has_wrapped_rows(text)) {
        source.fact("rows", "each was in quotes as a whole");
        text = unwrap_rows(text);
    }
    if (!source.options().separator.empty()) {
        separator = named_separator(source);
    } else if (!separator) {
        separator = guess_separator(text, source);
    }
    if (text.size() > max_cells) {
        check_table_size(0, count_cells(text, *separator), source, 0);
    }
    const std::map<char, std::string> names{{'\t', "tab"}, {' ', "space"}, {no_separator, "none (one column)"}};
    source.fact("separator", names.contains(*separator) ? names.at(*separator) : in_quotes({&*separator, 1}));
    return {Splitter{std::move(text), *separator, &source}.split(), *separator};
}

}  // namespace plugsim::scenarios
