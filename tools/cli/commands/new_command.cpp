#include <fmt/core.h>

#include "engine/home.hpp"
#include "scenarios/loading/document_writer.hpp"
#include "scenarios/reading/text.hpp"
#include "studies/files/folder.hpp"
#include "studies/work/command.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view street =
#include "starter_scenario.inc"
    ;

constexpr std::string_view around_log =
    R"(# The cars come from a charging log, and the run covers all of it. docs/scenarios.md explains every key.
format: 1
grid:
  transformer_kva: 100  # set this to your transformer's rating
base_load:
  constant_kw: 20  # or a measured series, with "file: load.csv"
fleet:
  - sessions: {}
    charger_kw: 7.4  # set this to your chargers' rating
comms:
  link: {{latency: 200ms, bandwidth_kbps: 1000}}
  faults:
    - {{target: chargers, mean_gap: 7d, mean_duration: 4h}}  # or a set evening, with from and to
controllers:
  - plugin: uncontrolled
  - name: no-failsafe
    plugin: least-laxity
    fallback: {{plugin: uncontrolled}}
  - name: failsafe
    plugin: least-laxity
    fallback: {{plugin: fixed-limit, params: {{power_kw: 2.3}}}}
)";

std::string scenario_for(const fs::path& log, const fs::path& file) {
    std::error_code ignored;
    if (!fs::is_regular_file(log, ignored)) {
        throw scenarios::InputError{{log}, "there is no such file. Check the path after --log."};
    }
    const fs::path path = log.is_absolute() ? log : fs::proximate(log, fs::absolute(file).parent_path());
    return fmt::format(around_log, scenarios::yaml_text(path.string()));
}

}  // namespace

int create(const Arguments& arguments) {
    std::span<const std::string> words = arguments.words;
    if (!words.empty() && words.front() == "plugin") {
        if (!arguments.from_log.empty()) {
            throw scenarios::InputError{{}, "--log applies to a scenario, and not to a plugin. Remove it."};
        }
        return create_plugin(words.size() > 1 ? words[1] : "", arguments.force);
    }
    if (!words.empty() && words.front() == "scenario") {
        words = words.subspan(1);
    }
    if (words.size() > 1) {
        throw scenarios::InputError{{},
                                    fmt::format("plugsim new cannot make a {}. Give a scenario's file name, or "
                                                "the word plugin and a name.",
                                                scenarios::in_quotes(words.front()))};
    }
    fs::path file = words.empty() ? "scenario.yaml" : words.front();
    if (!file.has_extension()) {
        std::error_code ignored;
        file = !file.has_filename() || fs::is_directory(file, ignored) ? file / "scenario.yaml"
                                                                       : file.replace_extension(".yaml");
    }
    const std::string text = arguments.from_log.empty() ? std::string{street} : scenario_for(arguments.from_log, file);
    studies::SingleFile{file, arguments.force, {&arguments.from_log, 1}}.save(
        fmt::format("# yaml-language-server: $schema={}\n{}",
                    (engine::home() / "share/plugsim/scenario.schema.json").string(), text));
    fmt::print("{}", line(fmt::format("Wrote {}. Edit it, and run: {}", file.string(),
                                      studies::Command{"compare", {file.string()}}.text)));
    return 0;
}

}  // namespace plugsim::cli
