// Declaring a plugin's parameters, and reading their checked values.
#pragma once

#include <plugsim/agents.hpp>

#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>

namespace plugsim {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// One parameter's declaration. The texts must outlive it, as literals do.
struct Parameter {
    enum Kind : std::uint32_t {
        number = PLUGSIM_NUMBER,
        integer = PLUGSIM_INTEGER,
        duration = PLUGSIM_DURATION,
        time_of_day = PLUGSIM_TIME_OF_DAY,
        flag = PLUGSIM_FLAG,
        choice = PLUGSIM_CHOICE,
        text = PLUGSIM_TEXT,
    };
    const char* name = nullptr;
    Kind kind = number;
    const char* unit = nullptr;
    const char* default_text = nullptr;  ///< as a user would write it; null if required, "" if optional
    double min = -unlimited;             ///< in seconds for a duration
    double max = unlimited;
    const char* choices = nullptr;  ///< separated by "|"
    const char* help = nullptr;
};

/// It, and the texts that it gives, are valid only inside a controller's constructor.
class Params {
public:
    explicit Params(const plugsim_params& params) : params_{params} {}

    [[nodiscard]] double number(std::string_view name) const { return params_.values[position(name)]; }
    /// Nothing if an optional parameter, of any kind, is not given.
    [[nodiscard]] std::optional<double> optional_number(std::string_view name) const {
        const double value = number(name);
        return std::isnan(value) ? std::nullopt : std::optional{value};
    }
    /// A duration, or a time of day as the time since midnight. An optional one that is not given outlasts any run.
    [[nodiscard]] Duration duration(std::string_view name) const {
        return rounded(std::chrono::duration<double>{number(name)});
    }
    [[nodiscard]] bool flag(std::string_view name) const { return number(name) > 0; }
    /// A text, or the name of a choice.
    [[nodiscard]] std::string_view text(std::string_view name) const { return params_.texts[position(name)]; }

private:
    [[nodiscard]] std::uint32_t position(std::string_view name) const {
        for (std::uint32_t i = 0; i < params_.count; ++i) {
            if (name == params_.names[i]) {
                return i;
            }
        }
        throw std::logic_error{"it reads the parameter \"" + std::string{name} + "\", which it does not declare"};
    }

    const plugsim_params& params_;
};

}  // namespace plugsim
