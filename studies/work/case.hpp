// A scenario as the processes of a study name it to each other.
#pragma once

#include "scenarios/reading/text_file.hpp"
#include "studies/run/study.hpp"

namespace plugsim::studies {

/// The name of a saved trace in a folder.
inline constexpr const char* trace_name = "trace.json";

/// All that is needed to load a study.
struct Source {
    std::string file;
    std::vector<std::string> overrides;  ///< PATH=VALUE
    std::optional<std::uint64_t> seed;
    std::string trace;  ///< a saved one or its folder, or empty
    std::vector<std::string> plugin_folders;

    bool operator==(const Source&) const = default;
    [[nodiscard]] StudyOptions options() const;
    /// With further overrides.
    [[nodiscard]] Source with(std::span<const std::string> more) const;
    /// The shell command that runs one replication in detail.
    [[nodiscard]] std::string replay_command(const std::string& controller, const std::string& replication) const;
};

/// A source that has been loaded and found sound.
struct Case {
    Source source;
    /// The scenario, its data and its plugins, and plugsim itself.
    scenarios::FileDigests files;
    std::uint64_t seed = 1;
    std::vector<std::string> controllers;

    /// Throws an InputError if it lists no such controller.
    void require(const std::string& controller, const scenarios::Location& where = {}) const;
    /// Lists only these controllers, unless there are none.
    void choose(const std::vector<std::string>& names, const scenarios::Location& where = {});
    /// Of the files' contents, whatever their paths.
    [[nodiscard]] std::uint64_t digest() const;
};

/// The paths of all that they have read.
std::vector<std::string> files_of(std::span<const Case> cases);

/// Reads a replication's name, such as "17" or "17c1e3".
engine::Replication replication_named(const Study& study, const std::string& name);

/// Keeps the study that was loaded last. A forked worker inherits it.
class Shelf {
public:
    struct Entry {
        Case about;
        std::shared_ptr<const Study> study;
    };
    /// Throws an InputError. The result lasts until the next call.
    const Entry& load(const Source& source);

private:
    Entry last_;
};

}  // namespace plugsim::studies
