// Simulated time: whole microseconds since 1970-01-01 00:00 UTC.
#pragma once

#include <chrono>
#include <cmath>

namespace plugsim {

using Duration = std::chrono::microseconds;
using Time = std::chrono::sys_time<Duration>;
/// What a wall clock shows, before a zone turns it into an instant.
using WallTime = std::chrono::local_time<Duration>;

namespace engine {

/// Later than any run, yet safe to add any duration in a scenario to.
inline constexpr Time never{Duration{std::int64_t{1} << 61}};

constexpr double in_seconds(Duration span) { return static_cast<double>(span.count()) / 1e6; }
constexpr double in_minutes(Duration span) { return static_cast<double>(span.count()) / 60e6; }
constexpr double in_hours(Duration span) { return static_cast<double>(span.count()) / 3600e6; }

/// The nearest whole microsecond. Spans of more than 30,000 years saturate.
inline Duration from_seconds(double seconds) {
    constexpr double limit = 1e18;
    const double count = seconds * 1e6;
    const double bounded = count < limit ? (count > -limit ? count : -limit) : limit;
    return Duration{static_cast<std::int64_t>(bounded + std::copysign(0.5, bounded))};
}
inline Duration from_hours(double hours) { return from_seconds(hours * 3600); }

/// Differences below this are rounding errors in a computed time.
inline constexpr double rounding_s = 1e-9;
/// The first whole microsecond that is not shorter, rounding errors aside.
inline Duration at_least_seconds(double seconds) { return from_seconds(std::ceil((seconds - rounding_s) * 1e6) / 1e6); }

/// The stretch of time from `from` up to, but without, `to`.
struct Interval {
    Time from;
    Time to;
    bool operator==(const Interval&) const = default;
};

}  // namespace engine
}  // namespace plugsim
