#include "scenarios/reading/number_column.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "scenarios/reading/cell.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
// Far above any real quantity or Unix time, and far enough below the largest double that sums stay finite.
constexpr double largest_value = 1e30;

// The decimal marks that cells prove, being readable with only one.
struct Marks {
    bool point = false;
    bool comma = false;

    void add(const Figure& figure) {
        point = point || !figure.with_comma;
        comma = comma || !figure.with_point;
    }
    [[nodiscard]] char only() const { return point == comma ? '\0' : (point ? '.' : ','); }
};

Marks marks_in_table(const Table& table) {
    Marks marks;
    const std::size_t stride = 1 + table.size() * table.names.size() / 20'000;
    for (std::size_t row = 0; row < table.size(); row += stride) {
        for (std::size_t column = 0; column < table.names.size(); ++column) {
            if (kind_of(table.at(row, column)) == CellKind::number) {
                marks.add(*parse_figure(table.at(row, column)));
            }
        }
    }
    return marks;
}

// Whether the column reads like whole numbers, as "900" beside "1.500" does: a program that drops ".000" drops the
// zeros of "1.500" too.
bool looks_whole(const Table& table, const Column& column) {
    bool unmarked = false;
    bool telling = false;
    for (std::size_t row = 0; row < table.size(); ++row) {
        const std::string_view cell = table.at(row, column.index);
        const bool marked = cell.find_first_of(".,") != std::string_view::npos;
        const bool bare = !marked && cell != "0" && !is_missing(cell);
        unmarked = unmarked || bare;
        telling = telling || (marked && cell.ends_with('0')) || (bare && cell.size() == 3);
    }
    return unmarked && telling;
}

// Decides how to read "1.234" or "1,234" in `row`: by its column, by the other columns, or by the separator.
char settle_mark(const Table& table, const Column& column, std::size_t row, Marks own, const Source& source) {
    if (own.only() != 0) {
        return own.only();
    }
    const std::string_view cell = table.at(row, column.index);
    const char mark = cell.find(',') == std::string_view::npos ? '.' : ',';
    if (table.separator == 0 && mark == '.') {
        return mark;
    }
    const Marks all = own.point ? own : marks_in_table(table);
    if (all.only() != 0) {
        return all.only();
    }
    const std::string doubt =
        fmt::format("in {} of {}, \"{}\" could mark decimals or thousands, and no row settles it.", in_quotes(cell),
                    column.label, mark);
    const char usual = table.separator == ';' ? ',' : '.';
    if (own.point || (mark == ',' && usual == '.') || (table.separator != ',' && looks_whole(table, column))) {
        source.fail(table.line(row), fmt::format(R"({} Set {} to "." or ",".)", doubt, source.option("decimal")));
    }
    if (mark != usual) {
        source.warn(table.line(row),
                    fmt::format("{} It was read as the decimal mark. If that is wrong, set {} to \",\".", doubt,
                                source.option("decimal")));
    }
    return mark;
}

// Converts from the unit beside a number. Most columns repeat one, so the last is remembered.
class CellUnits {
public:
    explicit CellUnits(std::optional<Unit>& common) : common_{common} {}

    double factor(const std::string& text) {
        if (text.empty()) {
            return 1;
        }
        if (text != last_text_) {
            const auto own = parse_unit(text);
            common_ = common_ ? common_ : own;
            last_text_ = text;
            last_factor_ = no_value;
            if (measures(own, common_ ? common_->dimension : Dimension::other)) {
                last_factor_ = own->factor / common_->factor;
            } else if (measures(own, Dimension::money) && measures(common_, Dimension::price)) {
                last_factor_ = 1;
            }
        }
        return last_factor_;
    }

private:
    std::optional<Unit>& common_;
    std::string last_text_;
    double last_factor_ = 1;
};

}  // namespace

NumberColumn read_numbers(const Table& table, const Column& column, std::optional<Unit> unit, std::string_view remedy,
                          const Source& source) {
    const std::string& given = source.options().decimal;
    NumberColumn numbers{std::vector<double>(table.size(), no_value), std::move(unit), given.empty() ? '\0' : given[0]};
    CellUnits units{numbers.unit};
    Marks marks;
    Tally unreadable;
    std::size_t readable = 0;
    std::vector<std::pair<std::size_t, double>> comma_readings;  // of the cells that can be read both ways
    for (std::size_t row = 0; row < table.size(); ++row) {
        const std::string_view cell = table.at(row, column.index);
        if (is_missing(cell)) {
            continue;
        }
        const Figure figure = parse_figure(cell).value_or(Figure{});
        const bool comma = given.empty() ? !figure.with_point : given == ",";
        const double factor = units.factor(figure.unit);
        const double value = (comma ? figure.with_comma : figure.with_point).value_or(no_value) * factor;
        if (std::isnan(value) || std::abs(value) > largest_value) {
            unreadable.add(row);
            continue;
        }
        ++readable;
        numbers.values[row] = value;
        marks.add(figure);
        if (given.empty() && figure.with_point && figure.with_comma && figure.with_point != figure.with_comma) {
            comma_readings.emplace_back(row, *figure.with_comma * factor);
        }
    }
    refuse_if_mostly(
        unreadable, readable, table, column, "numbers",
        given.empty() ? std::string{remedy} : fmt::format("Check {}. {}", source.option("decimal"), remedy), source);
    if (given.empty()) {
        numbers.decimal =
            comma_readings.empty() ? marks.only() : settle_mark(table, column, comma_readings[0].first, marks, source);
    }
    if (numbers.decimal == ',') {
        for (const auto& [row, value] : comma_readings) {
            numbers.values[row] = value;
        }
    }
    return numbers;
}

std::vector<double> scaled(std::vector<double> values, double factor) {
    // Dividing by 1000 is exact more often than multiplying by 0.001.
    const double divisor = factor < 1 ? std::round(1 / factor) : 1;
    for (double& value : values) {
        value = factor < 1 ? value / divisor : value * factor;
    }
    return values;
}

void state_decimal(const NumberColumn& numbers, const Source& source) {
    if (numbers.decimal != 0) {
        source.fact("decimal mark", in_quotes({&numbers.decimal, 1}));
    }
}

}  // namespace plugsim::scenarios
