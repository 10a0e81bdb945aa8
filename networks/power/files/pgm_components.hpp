// The components of a power-grid-model input file, whichever layout it has, each with its line.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/reading/input_error.hpp"

namespace plugsim::power::pgm {

struct Attribute {
    std::string name;
    std::array<double, 3> values{};
    /// 1 for a number, 3 for one a phase, and 0 for anything else.
    int count = 0;
};

/// Each accessor refuses a value that is missing or of the wrong kind.
struct Component {
    std::string type;
    std::vector<Attribute> attributes;  ///< without those that are null
    scenarios::Location where;

    [[nodiscard]] const Attribute* find(std::string_view name) const;
    [[nodiscard]] double number(std::string_view name, std::optional<double> otherwise = {}) const;
    [[nodiscard]] double positive(std::string_view name, std::optional<double> otherwise = {}) const;
    [[nodiscard]] int whole(std::string_view name, int min, int max, std::optional<int> otherwise = {}) const;
    [[nodiscard]] int id(std::string_view name = "id") const;
    [[nodiscard]] bool is_on(std::string_view name) const { return whole(name, 0, 1) == 1; }
    [[nodiscard]] std::array<double, 3> by_phase(std::string_view name) const;

    /// `problem` follows the component's type and id.
    [[nodiscard]] std::string say(std::string_view problem) const;
    [[noreturn]] void fail(std::string_view problem) const;
};

/// Sensors and faults, which a power flow does not use, are left out.
std::vector<Component> read_components(std::string text, const std::string& file);

}  // namespace plugsim::power::pgm
