#include "plugins/host/strategy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "scenarios/reading/values.hpp"

namespace plugsim::host {
namespace {

using scenarios::InputError;

std::vector<std::string> choices_of(const plugsim_parameter& parameter) {
    std::vector<std::string> choices;
    std::istringstream listed{parameter.choices};
    for (std::string choice; std::getline(listed, choice, '|');) {
        choices.push_back(choice);
    }
    return choices;
}

std::optional<double> seconds_of(std::optional<Duration> span) {
    return span ? std::optional{engine::in_seconds(*span)} : std::nullopt;
}

std::optional<double> value_of(const plugsim_parameter& parameter, const std::string& text) {
    std::optional<double> value;
    switch (parameter.kind) {
        case PLUGSIM_TEXT:
            return 0;
        case PLUGSIM_TIME_OF_DAY:
            return seconds_of(scenarios::parse_time_of_day(text));
        case PLUGSIM_FLAG:
            return scenarios::parse_flag(text);
        case PLUGSIM_CHOICE: {
            const auto choices = choices_of(parameter);
            const auto found = std::ranges::find(choices, text);
            return found == choices.end() ? std::nullopt : std::optional{static_cast<double>(found - choices.begin())};
        }
        case PLUGSIM_DURATION:
            value = seconds_of(scenarios::parse_duration(text));
            break;
        default:
            value = scenarios::parse_number(text);
    }
    const bool fits = value && *value >= parameter.min && *value <= parameter.max &&
                      (parameter.kind != PLUGSIM_INTEGER || *value == std::floor(*value));
    return fits ? value : std::nullopt;
}

std::string range_of(const plugsim_parameter& parameter) {
    const auto show = [&](double bound) {
        return parameter.kind == PLUGSIM_DURATION ? scenarios::format_duration(engine::from_seconds(bound))
                                                  : fmt::format("{}", bound);
    };
    if (std::isfinite(parameter.min)) {
        return std::isfinite(parameter.max) ? fmt::format(" from {} to {}", show(parameter.min), show(parameter.max))
                                            : " of at least " + show(parameter.min);
    }
    return std::isfinite(parameter.max) ? " of at most " + show(parameter.max) : "";
}

}  // namespace

std::string describe(const plugsim_parameter& parameter) {
    switch (parameter.kind) {
        case PLUGSIM_TEXT:
            return "text";
        case PLUGSIM_TIME_OF_DAY:
            return "a time of day, such as 22:00";
        case PLUGSIM_FLAG:
            return "true or false";
        case PLUGSIM_CHOICE:
            return fmt::format("one of {}", fmt::join(choices_of(parameter), ", "));
        case PLUGSIM_DURATION:
            return fmt::format("a duration{}{}", range_of(parameter),
                               value_of(parameter, "10min") ? ", such as 10min" : "");
        default:
            const bool has_unit = parameter.unit != nullptr && *parameter.unit != '\0';
            return fmt::format("a {}number{}{}{}", parameter.kind == PLUGSIM_INTEGER ? "whole " : "",
                               range_of(parameter), has_unit ? ", in " : "", has_unit ? parameter.unit : "");
    }
}

Strategy::Strategy(Library library, std::span<const scenarios::Setting> settings, const scenarios::Location& named_at)
    : library_{std::move(library)}, named_at_{named_at} {
    for (const plugsim_parameter* parameter : library_.parameters()) {
        name_pointers_.push_back(parameter->name);
    }
    const std::vector<std::string> names{name_pointers_.begin(), name_pointers_.end()};
    for (const auto& setting : settings) {
        if (std::ranges::find(names, setting.name) == names.end()) {
            throw InputError{setting.where,
                             fmt::format("plugin \"{}\" has no parameter \"{}\". {}", name(), setting.name,
                                         names.empty() ? "It takes none." : scenarios::suggest(setting.name, names))};
        }
    }
    for (const plugsim_parameter* parameter : library_.parameters()) {
        const auto setting = std::ranges::find(settings, parameter->name, &scenarios::Setting::name);
        const bool given = setting != settings.end();
        if (!given && parameter->default_text == nullptr) {
            throw InputError{
                named_at, fmt::format("plugin \"{}\" needs the parameter \"{}\". Add it under params, as {}.", name(),
                                      parameter->name, describe(*parameter))};
        }
        const std::string& text = texts_.emplace_back(given ? setting->text : parameter->default_text);
        const auto value = !given && text.empty() ? std::optional{std::nan("")} : value_of(*parameter, text);
        if (!value && !given) {
            throw InputError{named_at,
                             fmt::format("plugin \"{}\" gives its parameter \"{}\" the default \"{}\", which is "
                                         "not {}. Mend the plugin's default_text, kind, min or max.",
                                         name(), parameter->name, text, describe(*parameter))};
        }
        if (!value) {
            throw InputError{setting->where, fmt::format("parameter \"{}\" of plugin \"{}\" cannot be \"{}\". Give {}.",
                                                         parameter->name, name(), text, describe(*parameter))};
        }
        values_.push_back(*value);
    }
    for (const std::string& text : texts_) {
        text_pointers_.push_back(text.c_str());
    }
    params_ = {sizeof params_, static_cast<std::uint32_t>(values_.size()), name_pointers_.data(), values_.data(),
               text_pointers_.data()};

    for (const plugsim_role* role : {descriptor().charger, descriptor().coordinator}) {
        if (role == nullptr) {
            continue;
        }
        void* trial = nullptr;
        if (const char* reason = role->create(&params_, &trial)) {
            throw InputError{named_at, fmt::format("plugin \"{}\" refuses its parameters: {}", name(), reason)};
        }
        role->destroy(trial);
    }
}

}  // namespace plugsim::host
