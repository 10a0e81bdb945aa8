// What one cell of a table holds, seen without its neighbours.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "engine/time.hpp"

namespace plugsim::scenarios {

/// Empty, or one of the usual words for that: "NA", "null", "-".
bool is_missing(std::string_view cell);

/// A number with its thousands marks and the text around it: "1.234,5 kWh", "$12".
struct Figure {
    std::optional<double> with_point;  ///< the value if the decimal mark is a point
    std::optional<double> with_comma;
    std::string unit;
};
/// At least one of the two values is set.
std::optional<Figure> parse_figure(std::string_view cell);

/// A length of time that carries its units: "26:05:10", "1:30", "1 day, 2:00:00", "1h 30m" or "PT1H30M".
/// Two fields are hours and minutes, unless `minutes_first` is set.
std::optional<Duration> parse_span(std::string_view cell, bool minutes_first = false);

enum class CellKind { missing, number, time, text };
CellKind kind_of(std::string_view cell);

}  // namespace plugsim::scenarios
