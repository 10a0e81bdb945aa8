#include "scenarios/reading/column.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenarios/reading/cell.hpp"
#include "scenarios/reading/stamp.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"

namespace plugsim::scenarios {
namespace {

struct Sample {
    std::vector<std::string_view> cells;
    double filled_share = 0;
};

// One cell that is not missing from each of some stretches of rows.
Sample sample(const Table& table, const Column& column) {
    const std::size_t stretches = std::min<std::size_t>(table.size(), 200);
    Sample found;
    // The search is bounded, so that a wide and sparse table costs no more than its cells.
    const std::size_t reach = std::max<std::size_t>(1, 50'000 / table.names.size());
    for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
        const std::size_t first = stretch * table.size() / stretches;
        const std::size_t end = std::min(first + reach, (stretch + 1) * table.size() / stretches);
        for (std::size_t row = first; row < end; ++row) {
            if (const std::string_view cell = table.at(row, column.index); !is_missing(cell)) {
                found.cells.push_back(cell);
                found.filled_share += row == first ? 1 / static_cast<double>(stretches) : 0;
                break;
            }
        }
    }
    return found;
}

void describe_numbers(const std::vector<std::string_view>& cells, Column& column) {
    std::vector<double> values;
    for (const std::string_view cell : cells) {
        const auto figure = parse_figure(cell);
        const auto unit = figure && !figure->unit.empty() ? parse_unit(figure->unit) : std::nullopt;
        if (figure && (figure->unit.empty() || unit)) {
            values.push_back(figure->with_point ? *figure->with_point : *figure->with_comma);
            column.whole_numbers = column.whole_numbers && values.back() == std::floor(values.back());
            column.unit = column.unit ? column.unit : unit;
        }
    }
    column.numbers = values.size() * 2 > cells.size();
    std::erase(values, 0.0);
    std::ranges::sort(values);
    column.median = values.empty() ? 0 : values[values.size() / 2];
    column.smallest = values.empty() ? 0 : values.front();
    column.largest = values.empty() ? 0 : values.back();
}

void describe_times(const std::vector<std::string_view>& cells, Column& column) {
    std::size_t dates = 0;
    std::size_t times = 0;
    std::size_t spans = 0;
    for (const std::string_view cell : cells) {
        spans += parse_span(cell) ? 1 : 0;
        if (const auto stamp = parse_stamp_or_interval(cell)) {
            ++(stamp->has_date() ? dates : times);
            column.has_clock_times = column.has_clock_times || (stamp->has_date() && stamp->time_of_day != Duration{});
            column.has_offsets = column.has_offsets || stamp->offset;
        }
    }
    // Some plain numbers look like 20240131 by chance.
    column.dates = column.numbers ? dates * 10 > cells.size() * 9 : dates * 2 > cells.size();
    column.times_of_day = times * 2 > cells.size();
    column.spans = spans * 2 > cells.size();
}

// Numbers are dates only where the name allows it: identifiers and meter readings come in the same sizes.
DateCode date_code_in(const Column& column) {
    using namespace sense;
    const Heading& heading = column.heading;
    const DateCode code = column.numbers && !column.dates ? date_code_of(column.median) : DateCode::none;
    if (heading.has(id | meter | energy | duration | power | price) ||
        (column.unit && !measures(column.unit, Dimension::time))) {
        return DateCode::none;
    }
    const bool named =
        heading.has(start | end | from | to | date | time | connected) || heading.says("t utc online offline");
    if (code == DateCode::serial_days) {
        // "Connection time" may be a duration in seconds, but those would spread wider than a log's days do.
        constexpr double ten_years = 3653;
        const bool moment = heading.has(start | end | from | to) || !heading.has(connected | charging | total) ||
                            column.largest - column.smallest < ten_years;
        return named && (heading.has(date) || (!column.whole_numbers && moment)) && !column.unit ? code
                                                                                                 : DateCode::none;
    }
    return named || heading.words.empty() ? code : DateCode::none;
}

bool is_dotted_time(std::string_view cell) {
    std::string text{cell};
    std::ranges::replace(text, '.', ':');
    return text != cell && parse_time_of_day(text);
}

// Whether "8.50" in this column is eight and a half: by the mark of the other numbers, or else by whole quarters.
bool holds_decimals(const Table& table, const Columns& columns, const Column& column,
                    const std::vector<std::string_view>& cells) {
    if (!column.numbers || column.whole_numbers) {
        return false;
    }
    for (const Column& other : columns) {
        if (other.numbers && !other.whole_numbers && !other.heading.has(sense::time | sense::start | sense::end)) {
            return std::ranges::none_of(sample(table, other).cells,
                                        [](std::string_view cell) { return cell.find(',') != std::string_view::npos; });
        }
    }
    return std::ranges::all_of(cells, [](std::string_view cell) {
        return cell.ends_with(".00") || cell.ends_with(".25") || cell.ends_with(".50");
    });
}

// Alone, "18.15" is a number and "18.15.00" a date. Beside bare dates, and where numbers take a comma, they are times.
void find_dotted_times(const Table& table, Columns& columns) {
    const auto holds_days = [](const Column& column) {
        return column.dates && !column.has_clock_times && column.heading.has(sense::date);
    };
    if (table.separator == ',' || std::ranges::none_of(columns, holds_days)) {
        return;
    }
    for (Column& column : columns) {
        using namespace sense;
        const Heading& heading = column.heading;
        if (!heading.has(time | start | end) || heading.has(date | duration | total | meter | energy) || column.unit ||
            (heading.has(connected | charging) && !heading.has(start | end | from | to)) || column.example.empty()) {
            continue;
        }
        const std::vector<std::string_view> cells = sample(table, column).cells;
        if (std::ranges::all_of(cells, is_dotted_time) && !holds_decimals(table, columns, column, cells)) {
            column.dotted_times = column.times_of_day = true;
            column.numbers = column.dates = false;
        }
    }
}

std::string folded(std::string_view name) {
    std::string letters = lower(plain_letters(name));
    std::erase_if(letters, [](char letter) { return is_ascii(letter) && !is_letter(letter) && !is_digit(letter); });
    return letters;
}

}  // namespace

DateCode date_code_of(double number) {
    // From 1980 to 2100.
    if (number >= 29221 && number < 73051) {
        return DateCode::serial_days;
    }
    for (const DateCode code : {DateCode::unix_seconds, DateCode::unix_milliseconds, DateCode::unix_microseconds,
                                DateCode::unix_nanoseconds}) {
        if (number >= 3.15e8 && number < 4.1e9) {
            return code;
        }
        number /= 1000;
    }
    return DateCode::none;
}

Columns describe_columns(const Table& table) {
    Columns columns;
    for (const std::string& name : table.names) {
        Column column{.index = columns.size(),
                      .label = name.empty() ? fmt::format("column {}", columns.size() + 1) : in_quotes(name),
                      .heading = Heading{name},
                      .unit = find_unit(name)};
        const auto [cells, filled_share] = sample(table, column);
        column.filled_share = filled_share;
        column.example = cells.empty() ? std::string_view{} : cells[0];
        describe_numbers(cells, column);
        describe_times(cells, column);
        column.date_code = date_code_in(column);
        if (column.date_code != DateCode::none) {
            column.has_clock_times = column.date_code != DateCode::serial_days || !column.whole_numbers;
        }
        columns.push_back(std::move(column));
    }
    find_dotted_times(table, columns);
    return columns;
}

const Column& named_column(const Table& table, const Columns& columns, std::string_view option, std::string_view name,
                           const Source& source) {
    const auto number = parse_number(name);
    const bool numbered =
        number && *number >= 1 && *number <= static_cast<double>(columns.size()) && *number == std::floor(*number);
    // From the strictest match to the loosest: as written, by its letters alone, and without a unit in brackets.
    const std::string letters = folded(name);
    for (int looseness = 0; looseness < 3; ++looseness) {
        Choice matches;
        for (const Column& column : columns) {
            const std::string& own = table.names[column.index];
            const std::string stem = looseness == 2 ? own.substr(0, own.find_last_of("([")) : own;
            if (looseness == 0 ? own == name : !letters.empty() && folded(stem) == letters) {
                matches.push_back(&column);
            }
        }
        if (matches.size() == 1) {
            return *matches[0];
        }
        if (numbered) {
            return columns[static_cast<std::size_t>(*number) - 1];
        }
        if (!matches.empty()) {
            source.fail_option(option, name,
                               fmt::format("Columns {} and {} of {} both have that name. Give the number.",
                                           matches[0]->index + 1, matches[1]->index + 1, source.file()));
        }
    }
    std::vector<std::string> names;
    for (const Column& column : columns) {
        const std::string& own = table.names[column.index];
        names.push_back(own.empty() ? std::to_string(column.index + 1) : printable(own));
    }
    source.fail_option(option, name, fmt::format("{} has no such column. {}", source.file(), suggest(name, names)));
}

std::string list_of(const Choice& columns) {
    constexpr std::size_t most_listed = 30;
    std::string list;
    for (std::size_t i = 0; i < std::min(columns.size(), most_listed); ++i) {
        list += (i == 0 ? "" : ", ") + columns[i]->label;
    }
    return columns.size() > most_listed ? list + ", ..." : list;
}

std::string list_of(const Columns& columns) {
    Choice all;
    for (const Column& column : columns) {
        all.push_back(&column);
    }
    return list_of(all);
}

void refuse_if_mostly(const Tally& unreadable, std::size_t readable, const Table& table, const Column& column,
                      std::string_view wanted, std::string_view remedy, const Source& source) {
    if (unreadable.count > readable) {
        source.fail(table.line(unreadable.first_row),
                    fmt::format("{} should hold {}, but {} such as {} cannot be read so. {}", column.label, wanted,
                                counted(unreadable.count, "value"),
                                in_quotes(table.at(unreadable.first_row, column.index)), remedy));
    }
}

}  // namespace plugsim::scenarios
