// The wall clock of a place: its offset from UTC over time.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/time.hpp"

namespace plugsim::scenarios {

class Clock {
public:
    /// The offset that holds from an instant on. The first one also holds before its instant.
    struct Shift {
        Time from;
        std::chrono::seconds offset;
        bool operator==(const Shift&) const = default;
    };

    /// A clock with no zone: times are taken, and printed, as written.
    Clock() = default;
    /// `shifts` are in order of time.
    explicit Clock(std::vector<Shift> shifts) : shifts_{std::move(shifts)} {}
    /// The clock of an IANA zone ("Europe/Oslo"), of "UTC" or of a fixed offset ("+02:00"), if there is one.
    static std::optional<Clock> of_zone(std::string_view name);

    [[nodiscard]] bool zoned() const { return !shifts_.empty(); }
    [[nodiscard]] const std::vector<Shift>& shifts() const { return shifts_; }

    [[nodiscard]] WallTime wall(Time time) const;
    /// A wall time that occurs twice means its first occurrence, unless `second` is set. One that the clock skips
    /// keeps the offset from before the skip.
    [[nodiscard]] Time instant(WallTime wall, bool second = false) const;
    /// The first instant from `from` on at which the clock shows `time_of_day`.
    [[nodiscard]] Time next(Duration time_of_day, Time from) const;
    /// ISO 8601, with a fraction of a second if there is one, and the offset if the clock has a zone.
    [[nodiscard]] std::string format(Time time) const;

private:
    std::vector<Shift> shifts_;
};

}  // namespace plugsim::scenarios
