#include <fmt/format.h>

#include "studies/output/json.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {
namespace {

std::string text_of(const char* text) { return text != nullptr ? text : ""; }

Row overview(const host::Library& library) {
    return {library.name(), fmt::format("{}", fmt::join(library.roles(), ", ")), text_of(library.descriptor().summary)};
}

std::string parameters_of(const host::Library& library) {
    std::vector<Row> rows;
    for (const plugsim_parameter* parameter : library.parameters()) {
        const char* usual = parameter->default_text;
        rows.push_back({parameter->name, text_of(parameter->help)});
        rows.push_back({"", fmt::format("Takes {}; {}.", host::describe(*parameter),
                                        usual == nullptr ? "required"
                                        : *usual == '\0' ? "optional"
                                                         : "default " + text_of(usual))});
    }
    return rows.empty() ? "It takes no parameters.\n" : table(rows, 2);
}

}  // namespace

int plugins(const Arguments& arguments) {
    const host::Catalogue catalogue{{arguments.plugin_folders.begin(), arguments.plugin_folders.end()}};
    std::vector<host::Library> libraries;
    if (!arguments.input.empty()) {
        libraries.push_back(catalogue.load(arguments.input));
        fmt::print("{}", arguments.json
                             ? studies::to_json(libraries)
                             : table({overview(libraries.front())}, 3) + '\n' + parameters_of(libraries.front()));
        return 0;
    }
    std::vector<Row> rows{{"PLUGIN", "RUNS ON", "WHAT IT DOES"}};
    for (const std::string& name : catalogue.names()) {
        try {
            rows.push_back(overview(libraries.emplace_back(catalogue.load(name))));
        } catch (const scenarios::InputError& error) {
            warn(error.what());
        }
    }
    fmt::print(
        "{}",
        arguments.json
            ? studies::to_json(libraries)
            : table(rows, 3) +
                  "\nA plugin that runs on a charger can be a fallback. plugsim plugins NAME lists its parameters.\n");
    return 0;
}

}  // namespace plugsim::cli
