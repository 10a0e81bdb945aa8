// Units of measure, in a column's name, beside a number or in an option.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace plugsim::scenarios {

enum class Dimension { power, energy, price, money, frequency, per_unit, time, other };

struct Unit {
    Dimension dimension = Dimension::other;
    /// Turns a value into kW, kWh, currency per kWh, currency, Hz or seconds.
    double factor = 1;
    std::string name;
};

/// The unit that a column's name gives among its other words.
std::optional<Unit> find_unit(std::string_view title);
/// The unit that `text` is, with no other word.
std::optional<Unit> parse_unit(std::string_view text);

inline bool measures(const std::optional<Unit>& unit, Dimension dimension) {
    return unit && unit->dimension == dimension;
}

}  // namespace plugsim::scenarios
