// The commands on offer, and the kinds of option that they share.
#pragma once

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "scenarios/reading/values.hpp"
#include "tools/cli/commands/commands.hpp"

namespace plugsim::cli {

struct Menu {
    CLI::App& add_command(const std::string& name, Command command, const std::string& summary,
                          const std::string& footer);

    CLI::App app{"plugsim simulates electric-vehicle charging on a grid, over a network that can fail.", "plugsim"};
    Arguments arguments;
    std::vector<std::string> names;
    Command chosen = nullptr;
};

template <typename Target>
CLI::Option* add_count(CLI::App& command, const std::string& flag, Target& target, double min, double max,
                       const std::string& help) {
    const auto read = [&target, flag, min, max](const std::string& text) {
        const auto value = scenarios::parse_number(text);
        if (!value || *value < min || *value > max || *value != std::floor(*value)) {
            throw CLI::ValidationError{
                fmt::format("{} cannot be \"{}\". Give a whole number from {:.0f} to {:.0f}.", flag, text, min, max)};
        }
        target = static_cast<std::uint64_t>(*value);
    };
    return command.add_option_function<std::string>(flag, read, help)->type_name("N");
}

CLI::Option* add_number(CLI::App& command, const std::string& flag, std::optional<double>& target, double min,
                        double max, const std::string& help);
CLI::Option* add_duration(CLI::App& command, const std::string& flag, std::optional<Duration>& target,
                          const std::string& help);
void add_list(CLI::App& command, const std::string& flag, std::vector<std::string>& target, const std::string& type,
              const std::string& help);

void add_json(Menu& menu, CLI::App& command);
void add_plugin_folders(Menu& menu, CLI::App& command);
void add_out(Menu& menu, CLI::App& command, const std::string& help);

/// The commands that take a scenario.
void add_study_commands(Menu& menu);
/// Those that take another file, or none.
void add_file_commands(Menu& menu);

}  // namespace plugsim::cli
