// A test's settings, checked against a plugin's declarations and laid out as the host would pass them.
#pragma once

#include <plugsim/params.hpp>

#include <deque>
#include <map>
#include <variant>
#include <vector>

namespace plugsim::testing {

/// By name: a number, with times in seconds, or text as a scenario would give it. The rest take their defaults.
using Settings = std::map<std::string, std::variant<double, int, std::string>>;

namespace detail {

// Reads "10min", "1h30min", "22:00" or a plain number. Throws a std::logic_error for anything else.
inline double seconds_in(const std::string& text) {
    static const std::map<std::string, double> units{{"us", 1e-6}, {"ms", 1e-3}, {"", 1},     {"s", 1},
                                                     {"min", 60},  {"h", 3600},  {"d", 86400}};
    const bool clock = text.find(':') != std::string::npos;
    double seconds = 0;
    double place = 3600;
    for (std::size_t at = 0; at < text.size(); place /= 60) {
        std::size_t length = 0;
        const double count = std::stod(text.substr(at), &length);
        const std::size_t end = std::min(text.find_first_of("0123456789", at + length), text.size());
        std::string unit = text.substr(at + length, end - at - length);
        std::erase(unit, ' ');
        if (!clock && !units.contains(unit)) {
            throw std::invalid_argument{text};
        }
        seconds += count * (clock ? place : units.at(unit));
        at = end;
    }
    return seconds;
}

inline std::optional<double> position_in(const std::string& choices, const std::string& text) {
    const std::string all = '|' + choices + '|';
    const std::size_t found = all.find('|' + text + '|');
    if (found == std::string::npos) {
        return std::nullopt;
    }
    return static_cast<double>(std::ranges::count(all.substr(0, found), '|'));
}

inline std::optional<double> value_in(const plugsim_parameter& parameter, const std::string& text) {
    if (parameter.kind == PLUGSIM_TEXT) {
        return 0;
    }
    if (parameter.kind == PLUGSIM_FLAG || parameter.kind == PLUGSIM_CHOICE) {
        return position_in(parameter.kind == PLUGSIM_FLAG ? "false|true" : parameter.choices, text);
    }
    try {
        return text.empty() ? std::nullopt : std::optional{seconds_in(text)};
    } catch (const std::logic_error&) {
        return std::nullopt;
    }
}

inline bool allows(const plugsim_parameter& parameter, double value) {
    const bool whole = parameter.kind == PLUGSIM_INTEGER;
    const bool bounded = whole || parameter.kind == PLUGSIM_NUMBER || parameter.kind == PLUGSIM_DURATION;
    return (!bounded || (value >= parameter.min && value <= parameter.max)) && (!whole || value == std::floor(value));
}

class CheckedParams {
public:
    CheckedParams(const plugsim_plugin& plugin, Settings settings) {
        for (const auto* next = plugin.parameters; next != nullptr && *next != nullptr; ++next) {
            const plugsim_parameter& parameter = **next;
            if (const auto given = settings.extract(parameter.name)) {
                std::visit([&](const auto& value) { add(parameter, value); }, given.mapped());
            } else if (parameter.default_text == nullptr) {
                throw std::runtime_error{std::string{"the parameter "} + parameter.name + " is required"};
            } else if (*parameter.default_text == '\0') {
                keep(parameter, "", std::nan(""));
            } else {
                add(parameter, parameter.default_text);
            }
        }
        if (!settings.empty()) {
            throw std::runtime_error{"there is no parameter " + settings.begin()->first};
        }
    }

    /// Valid for as long as this object is.
    [[nodiscard]] plugsim_params params() const {
        return {sizeof(plugsim_params), static_cast<std::uint32_t>(names_.size()), names_.data(), values_.data(),
                text_pointers_.data()};
    }

private:
    void add(const plugsim_parameter& parameter, const std::string& text) {
        check(parameter, text, value_in(parameter, text));
    }
    void add(const plugsim_parameter& parameter, double value) {
        // A plugin reads these two by their text, which a number does not have.
        const bool textual = parameter.kind == PLUGSIM_CHOICE || parameter.kind == PLUGSIM_TEXT;
        check(parameter, std::to_string(value), textual ? std::nullopt : std::optional{value});
    }
    void check(const plugsim_parameter& parameter, const std::string& text, std::optional<double> value) {
        if (!value || !allows(parameter, *value)) {
            throw std::runtime_error{std::string{"the parameter "} + parameter.name + " cannot be " + text};
        }
        keep(parameter, text, *value);
    }
    void keep(const plugsim_parameter& parameter, const std::string& text, double value) {
        names_.push_back(parameter.name);
        values_.push_back(value);
        text_pointers_.push_back(texts_.emplace_back(text).c_str());
    }

    std::vector<const char*> names_;
    std::vector<double> values_;
    std::deque<std::string> texts_;
    std::vector<const char*> text_pointers_;
};

}  // namespace detail
}  // namespace plugsim::testing
