// What the parts of a scenario need while they are checked.
#pragma once

#include "scenarios/loading/mapping.hpp"
#include "scenarios/reading/values.hpp"
#include "scenarios/scenario.hpp"
#include "schema/scenario.pb.h"

namespace plugsim::scenarios {

struct Context {
    const Origins& source;
    std::filesystem::path folder;  ///< paths are relative to it
    Scenario& scenario;

    [[nodiscard]] const Clock& clock() const { return scenario.world.clock; }
    /// All that is simulated. The warm-up ends at `start`.
    [[nodiscard]] const engine::Interval& period() const { return scenario.world.period; }
    [[nodiscard]] Time start() const { return scenario.world.start(); }
    void warn(const Location& where, std::string_view message) const {
        scenario.warnings.push_back(where.say(message));
    }

    [[nodiscard]] std::filesystem::path path(const std::string& written) const {
        return (folder / written).lexically_normal();
    }
    [[nodiscard]] Time instant(const DateTime& written) const { return written.on(clock()); }
    /// A checked time. A time of day means its first occurrence from `earliest` on.
    [[nodiscard]] Time time(const std::string& text, Time earliest) const {
        const auto time_of_day = parse_time_of_day(text);
        return time_of_day ? clock().next(*time_of_day, earliest) : instant(*parse_date_time(text));
    }
};

/// A checked duration, or `otherwise` if it is not given.
inline Duration duration_or(const std::string& text, Duration otherwise = {}) {
    return text.empty() ? otherwise : *parse_duration(text);
}

}  // namespace plugsim::scenarios
