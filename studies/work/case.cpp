#include "studies/work/case.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "engine/home.hpp"
#include "scenarios/reading/text.hpp"
#include "studies/work/command.hpp"

namespace plugsim::studies {
namespace {

const scenarios::FileDigests& program_digest() {
    static const scenarios::FileDigests digest = [] {
        scenarios::FileDigests files;
        const scenarios::ReadingRecord record{files};
        scenarios::read_bytes(engine::program_file());
        return files;
    }();
    return digest;
}

}  // namespace

StudyOptions Source::options() const {
    StudyOptions options{
        .overrides = overrides, .seed = seed, .plugin_folders = {plugin_folders.begin(), plugin_folders.end()}};
    if (std::error_code ignored; !trace.empty()) {
        const std::filesystem::path place{trace};
        options.trace = std::filesystem::is_directory(place, ignored) ? place / trace_name : place;
    }
    return options;
}

Source Source::with(std::span<const std::string> more) const {
    Source changed = *this;
    changed.overrides.insert(changed.overrides.end(), more.begin(), more.end());
    return changed;
}

std::string Source::replay_command(const std::string& controller, const std::string& replication) const {
    return Command{"run", *this}
        .add("--controller", controller)
        .add("--replication", trace.empty() ? replication : "")
        .text;
}

void Case::require(const std::string& controller, const scenarios::Location& where) const {
    if (std::ranges::count(controllers, controller) == 0) {
        throw scenarios::InputError{where, "the scenario has no controller " + scenarios::in_quotes(controller) + ". " +
                                               scenarios::suggest(controller, controllers)};
    }
}

void Case::choose(const std::vector<std::string>& names, const scenarios::Location& where) {
    for (const std::string& name : names) {
        require(name, where);
        if (std::ranges::count(names, name) > 1) {
            throw scenarios::InputError{where, scenarios::in_quotes(name) + " is named twice. Name it once."};
        }
    }
    if (!names.empty()) {
        controllers = names;
    }
}

std::uint64_t Case::digest() const {
    std::uint64_t sum = 0;
    for (const auto& [path, hash] : files) {
        sum += hash;
    }
    return sum;
}

std::vector<std::string> files_of(std::span<const Case> cases) {
    std::set<std::string> paths;
    for (const Case& about : cases) {
        for (const auto& [path, digest] : about.files) {
            paths.insert(path);
        }
    }
    return {paths.begin(), paths.end()};
}

engine::Replication replication_named(const Study& study, const std::string& name) {
    if (study.replays() && name != "0") {
        throw scenarios::InputError{{}, "a saved trace is one replication. Leave out --replication, or --trace."};
    }
    if (auto replication = engine::Replication::named(study.scenario().seed, name)) {
        return *replication;
    }
    throw scenarios::InputError{
        {},
        fmt::format("--replication cannot be \"{}\". Give a whole number from 0, or a name that risk printed.", name)};
}

const Shelf::Entry& Shelf::load(const Source& source) {
    if (last_.study && last_.about.source == source) {
        return last_;
    }
    last_ = {};
    Case about{.source = source, .files = program_digest()};
    std::shared_ptr<const Study> study;
    {
        const scenarios::ReadingRecord record{about.files};
        study = std::make_shared<const Study>(source.file, source.options());
        for (const std::filesystem::path& plugin : study->plugin_files()) {
            scenarios::read_bytes(plugin);
        }
    }
    about.seed = study->scenario().seed;
    for (const Controller& controller : study->controllers()) {
        about.controllers.push_back(controller.name);
    }
    return last_ = {std::move(about), std::move(study)};
}

}  // namespace plugsim::studies
