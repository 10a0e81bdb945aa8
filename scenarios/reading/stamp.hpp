// One date or time as a file spells it, before the order of its day and month is known.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "engine/time.hpp"

namespace plugsim::scenarios {

inline constexpr int earliest_year = 1900;
inline constexpr int latest_year = 2200;

inline bool within_known_years(Time time) {
    using std::chrono::sys_days;
    using std::chrono::year;
    return time >= sys_days{year{earliest_year} / 1 / 1} && time < sys_days{year{latest_year + 1} / 1 / 1};
}

enum class DateOrder { dmy, mdy, ymd, ydm };

struct Stamp {
    enum class Layout : std::uint8_t {
        no_date,
        settled,     ///< `parts` are year, month and day, whatever the order: the month had a name
        year_first,  ///< 2024-01-31
        year_last,   ///< 31/01/2024
        all_short,   ///< 31/01/24
    };
    Duration time_of_day{};
    std::optional<std::chrono::duration<std::int32_t>> offset;  ///< from UTC
    std::array<std::int16_t, 3> parts{};
    Layout layout = Layout::no_date;
    char mark = 0;  ///< what follows the first part of the date
    bool has_time = false;
    bool short_year = false;  ///< the year is below 100, and stands for one from 1970 to 2069

    [[nodiscard]] bool has_date() const { return layout != Layout::no_date; }
    /// The date and time if they exist in this order. A year of four digits keeps its place in any order.
    [[nodiscard]] std::optional<WallTime> wall(DateOrder order) const;
};

/// A date, a time of day or both, in figures or with the month's name, with or without a zone.
std::optional<Stamp> parse_stamp(std::string_view text);
/// As `parse_stamp`, but "A - B" is read too, as A.
std::optional<Stamp> parse_stamp_or_interval(std::string_view text);
bool is_interval(std::string_view text);

/// "+02:00", "-0700", "UTC+1", "Z" or a common abbreviation such as "CEST".
std::optional<std::chrono::seconds> parse_offset(std::string_view text);

}  // namespace plugsim::scenarios
