// A scenario that is ready to run: its plugins are loaded and their parameters checked.
#pragma once

#include <deque>
#include <functional>

#include "agents/control.hpp"
#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {

struct Controller {
    std::string name;
    agents::Control control;
};

struct Outcome {
    Metrics metrics;
    bool overloaded = false;
};

/// Connects further observers before a run.
using Watcher = std::function<void(const Controller&, const Observed&)>;

struct StudyOptions {
    std::vector<std::string> overrides;  ///< PATH=VALUE
    std::optional<std::uint64_t> seed;
    std::optional<std::filesystem::path> trace;  ///< a saved trace, in place of the scenario's cars, loads and faults
    std::vector<std::filesystem::path> plugin_folders;
};

class Study {
public:
    /// Throws an InputError for anything that is wrong with the file, its data or its plugins.
    explicit Study(const std::filesystem::path& scenario_file, const StudyOptions& options = {});
    Study(const Study&) = delete;
    Study& operator=(const Study&) = delete;

    [[nodiscard]] const scenarios::Scenario& scenario() const { return scenario_; }
    [[nodiscard]] const std::vector<Controller>& controllers() const { return controllers_; }
    /// The first, if `name` is empty.
    [[nodiscard]] const Controller& controller(const std::string& name) const;
    [[nodiscard]] bool replays() const { return saved_.has_value(); }

    /// The saved trace, if there is one, whatever the replication.
    [[nodiscard]] scenarios::Trace trace(std::uint64_t replication) const;
    /// The scenario's warnings, and those about this trace.
    [[nodiscard]] std::vector<std::string> warnings(const scenarios::Trace& trace) const;
    /// Throws a RunFailure if the replication cannot be finished.
    [[nodiscard]] Outcome run(const scenarios::Trace& trace, const Controller& controller,
                              const Watcher& watcher = {}) const;

private:
    scenarios::Scenario scenario_;
    std::optional<scenarios::Trace> saved_;
    std::deque<host::Strategy> strategies_;
    std::vector<Controller> controllers_;
};

}  // namespace plugsim::studies
