// Checks the controllers, with their strategies and fallbacks.
#include <fmt/core.h>

#include <algorithm>

#include "scenarios/loading/presets.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

constexpr std::size_t max_controllers = 1000;

// What is written overrides what a preset has set.
void check_fallback(const schema::Controller& written, const Origins& source, ControllerChoice& choice) {
    if (written.has_fallback()) {
        choice.fallback = check_strategy(written.fallback(), source);
    }
    if (written.has_before_first_command()) {
        choice.fallback_before_first_command = written.before_first_command() == "fallback";
        choice.fallback_before_first_profile = false;
    }
    if (written.has_fall_back_on()) {
        choice.keeps_profile_offline = written.fall_back_on() == "expiry";
    }
    if (choice.fallback_before_first_command && !choice.fallback) {
        source.fail(written, "before_first_command",
                    "this controller has no fallback to run before the first command. Add one.");
    }
    if (written.has_fall_back_on() && !choice.fallback) {
        source.fail(written, "fall_back_on", "this controller has no fallback. Add one.");
    }
}

std::string name_of(const auto& written) { return written.has_name() ? written.name() : written.strategy().plugin(); }

}  // namespace

StrategyChoice check_strategy(const schema::Strategy& written, const Origins& source) {
    StrategyChoice choice{.plugin = written.plugin(), .where = source.at(written, "plugin")};
    for (const auto& [name, text] : written.params()) {
        choice.settings.push_back({name, text, source.at(written, "params." + name)});
    }
    std::ranges::sort(choice.settings, {}, &Setting::name);
    return choice;
}

std::vector<ControllerChoice> check_controllers(const schema::Scenario& written, const Context& context) {
    const Origins& source = context.source;
    std::vector<ControllerChoice> controllers;
    const auto add = [&](const schema::Controller& entry, const schema::Fallback* one_of_several) {
        std::string name = name_of(entry);
        if (one_of_several != nullptr) {
            name += "+" + name_of(*one_of_several);
        }
        if (std::ranges::count(controllers, name, &ControllerChoice::name) > 0) {
            source.fail(
                entry, "name",
                fmt::format("two controllers are called {}. Give this one a name of its own.", in_quotes(name)));
        }
        if (controllers.size() == max_controllers) {
            source.fail(entry, "",
                        fmt::format("there are more than {} controllers. Split the study.", max_controllers));
        }
        ControllerChoice& choice =
            controllers.emplace_back(ControllerChoice{name, check_strategy(entry.strategy(), source)});
        if (entry.has_offline()) {
            apply_offline_preset(entry.offline(), source.at(entry, "offline"), context.scenario.protocol, choice);
        }
        if (one_of_several != nullptr) {
            choice.fallback = check_strategy(one_of_several->strategy(), source);
        }
        check_fallback(entry, source, choice);
    };
    for (const auto& entry : written.controllers()) {
        if (entry.fallbacks().empty()) {
            add(entry, nullptr);
        } else if (entry.has_fallback()) {
            source.fail(entry, "fallbacks", "this controller has both fallback and fallbacks. Keep only the list.");
        }
        for (const auto& fallback : entry.fallbacks()) {
            add(entry, &fallback);
        }
    }
    return controllers;
}

}  // namespace plugsim::scenarios
