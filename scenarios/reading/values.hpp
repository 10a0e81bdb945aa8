// Single values as a scenario or a command line spells them. Each reader returns nothing for text that it cannot read.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "scenarios/reading/clock.hpp"

namespace plugsim::scenarios {

/// A finite number with a decimal point, in any locale: "7.4", "-1e3", "+2".
std::optional<double> parse_number(std::string_view text);

/// "200ms", "2min", "1.5 h", "1h30min", "7d", "-5s" or "0". The units are us, ms, s, min, h and d, or their names.
/// Spans of more than 200 years are refused.
std::optional<Duration> parse_duration(std::string_view text);
/// The shortest exact text that `parse_duration` reads back.
std::string format_duration(Duration span);

/// "18:00", "7:30:15", "6:30 pm" or "24:00", as the time since midnight.
std::optional<Duration> parse_time_of_day(std::string_view text);

struct DateTime {
    WallTime wall;
    std::optional<std::chrono::seconds> offset;  ///< from UTC, if the text gives one

    /// The instant, by `clock` unless it has an offset of its own.
    [[nodiscard]] Time on(const Clock& clock) const {
        return offset ? Time{wall.time_since_epoch() - *offset} : clock.instant(wall);
    }
};
/// A date, with or without a time, in any spelling whose order of day and month is beyond doubt.
std::optional<DateTime> parse_date_time(std::string_view text);

}  // namespace plugsim::scenarios
