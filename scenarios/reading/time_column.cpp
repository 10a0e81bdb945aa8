#include "scenarios/reading/time_column.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "scenarios/reading/cell.hpp"
#include "scenarios/reading/number_column.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

namespace chrono = std::chrono;
using namespace std::chrono_literals;

struct Coding {
    std::string_view name;
    double seconds;  ///< in one count
};

Coding coding_of(DateCode code) {
    switch (code) {
        case DateCode::serial_days:
            return {"spreadsheet serial dates", 86400};
        case DateCode::unix_milliseconds:
            return {"Unix time in milliseconds", 1e-3};
        case DateCode::unix_microseconds:
            return {"Unix time in microseconds", 1e-6};
        case DateCode::unix_nanoseconds:
            return {"Unix time in nanoseconds", 1e-9};
        default:
            return {"Unix time in seconds", 1};
    }
}

Stamp decode(double number, DateCode code) {
    if (date_code_of(number) != code) {
        return {};
    }
    const bool serial = code == DateCode::serial_days;
    const double seconds = number * coding_of(code).seconds;
    // Serial dates are written with too few digits to carry fractions of a second.
    const Time time = serial
                          ? chrono::sys_days{chrono::year{1899} / 12 / 30} + engine::from_seconds(std::round(seconds))
                          : Time{engine::from_seconds(seconds)};
    const auto day = chrono::floor<chrono::days>(time);
    const chrono::year_month_day date{day};
    Stamp stamp{.time_of_day = time - day,
                .parts = {static_cast<std::int16_t>(static_cast<int>(date.year())),
                          static_cast<std::int16_t>(static_cast<unsigned>(date.month())),
                          static_cast<std::int16_t>(static_cast<unsigned>(date.day()))},
                .layout = Stamp::Layout::settled,
                .has_time = true};
    if (!serial) {
        stamp.offset.emplace(0);
    }
    return stamp;
}

// Applies "AM" and "PM" from the next column, if all times are those of a twelve-hour clock.
void apply_halves(const Table& table, TimeColumn& times) {
    const auto half = [&](std::size_t row) { return lower(table.at(row, times.column->index + 1)); };
    for (std::size_t row = 0; row < table.size(); ++row) {
        const Stamp& stamp = times.stamps[row];
        if (stamp.has_time && (stamp.time_of_day < 1h || stamp.time_of_day >= 13h || !is_among(half(row), "am pm"))) {
            return;
        }
    }
    for (std::size_t row = 0; row < table.size(); ++row) {
        if (Stamp& stamp = times.stamps[row]; stamp.has_time) {
            stamp.time_of_day = stamp.time_of_day % 12h + (half(row) == "pm" ? 12h : 0h);
        }
    }
}

std::optional<Stamp> parse_dotted_time(std::string cell) {
    std::ranges::replace(cell, '.', ':');
    return parse_stamp(cell);
}

TimeColumn read_stamps(const Table& table, const Column& column, bool dates, std::string_view remedy,
                       const Source& source) {
    TimeColumn times{&column, std::vector<Stamp>(table.size())};
    if (column.dotted_times) {
        source.fact("times in " + column.label, "hours.minutes");
    }
    Tally unreadable;
    std::size_t readable = 0;
    for (std::size_t row = 0; row < table.size(); ++row) {
        const std::string_view cell = table.at(row, column.index);
        const auto stamp = column.dotted_times ? parse_dotted_time(std::string{cell}) : parse_stamp_or_interval(cell);
        if (stamp && (dates ? stamp->has_date() : stamp->has_time)) {
            times.stamps[row] = *stamp;
            ++readable;
        } else if (!is_missing(cell)) {
            unreadable.add(row);
        }
    }
    refuse_if_mostly(unreadable, readable, table, column, dates ? "dates" : "times of day", remedy, source);
    apply_halves(table, times);
    return times;
}

// A spreadsheet saves a long number as it shows it: "1.70517E+12".
void refuse_rounded_dates(const Table& table, const Column& column, const Source& source) {
    constexpr std::size_t most_shown = 7;
    for (std::size_t row = 0; row < table.size(); ++row) {
        if (const std::string_view cell = table.at(row, column.index);
            !is_missing(cell) && cell.find("E+") > most_shown) {
            return;
        }
    }
    source.fail(table.line(0),
                fmt::format("the times in {}, such as {}, have lost their last digits, as in a spreadsheet. "
                            "Use the original file, or format them as whole numbers and save it again.",
                            column.label, in_quotes(column.example)));
}

bool holds_day_fractions(const Column& column) {
    return column.numbers && !column.whole_numbers && !column.unit && column.median > 0 && column.largest <= 1;
}

}  // namespace

TimeColumn read_dates(const Table& table, const Column& column, std::string_view remedy, const Source& source) {
    const DateCode code = column.numbers && !column.dates ? date_code_of(column.median) : DateCode::none;
    if (code == DateCode::none) {
        return read_stamps(table, column, true, remedy, source);
    }
    refuse_rounded_dates(table, column, source);
    source.fact("dates in " + column.label, std::string{coding_of(code).name});
    TimeColumn times{&column};
    for (const double number : read_numbers(table, column, std::nullopt, remedy, source).values) {
        times.stamps.push_back(decode(number, code));
    }
    return times;
}

bool holds_times_of_day(const Column& column) {
    return column.times_of_day || (holds_day_fractions(column) && !column.heading.has(sense::duration));
}

TimeColumn read_times_of_day(const Table& table, const Column& column, std::string_view remedy, const Source& source) {
    if (!column.numbers || column.largest > 25) {
        return read_stamps(table, column, false, remedy, source);
    }
    const bool fractions = holds_day_fractions(column);
    const std::vector<double> numbers = read_numbers(table, column, std::nullopt, remedy, source).values;
    const bool from_one =
        column.whole_numbers && std::ranges::count(numbers, 0.0) == 0 && std::ranges::count(numbers, 24.0) > 0;
    source.fact("times in " + column.label,
                fractions ? "fractions of a day"
                          : (from_one ? "hours 1 to 24, where 1 opens at midnight" : "hours since midnight"));
    TimeColumn times{&column, std::vector<Stamp>(table.size())};
    for (std::size_t row = 0; row < table.size(); ++row) {
        const double hours = fractions ? numbers[row] * 24 : numbers[row] - (from_one ? 1 : 0);
        if (hours >= 0 && hours <= 24) {
            times.stamps[row] = {.time_of_day = engine::from_seconds(std::round(hours * 3600)), .has_time = true};
        }
    }
    return times;
}

void join(TimeColumn& dates, const TimeColumn& times_of_day) {
    for (std::size_t row = 0; row < dates.stamps.size(); ++row) {
        Stamp& date = dates.stamps[row];
        const Stamp& time = times_of_day.stamps[row];
        date.time_of_day = time.time_of_day;
        date.offset = time.offset;
        date.has_time = true;
        if (!date.has_date() || !time.has_time) {
            date = {};
        }
    }
}

}  // namespace plugsim::scenarios
