// A scenario that is ready to run: its plugins are loaded and their parameters checked.
#pragma once

#include <deque>
#include <functional>

#include "agents/control.hpp"
#include "studies/metrics/gauge.hpp"
#include "studies/run/remarks.hpp"

namespace plugsim::power {
struct FeederPlan;
}

namespace plugsim::studies {

struct Controller {
    std::string name;
    agents::Control control;
};

struct Outcome {
    Metrics metrics;
    bool overloaded = false;
    Remarks remarks;
};

/// Connects further observers before a run.
using Watcher = std::function<void(const Controller&, const Observed&)>;

struct StudyOptions {
    std::vector<std::string> overrides;  ///< PATH=VALUE
    std::optional<std::uint64_t> seed;
    std::optional<std::filesystem::path> trace;  ///< a saved trace, in place of the scenario's cars, loads and faults
    std::vector<std::filesystem::path> plugin_folders;
    bool without_controllers = false;  ///< loads no plugins, for looking at the grid alone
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
    [[nodiscard]] std::vector<std::filesystem::path> plugin_files() const;
    [[nodiscard]] bool replays() const { return saved_.has_value(); }

    /// The saved trace, if there is one, whatever the replication.
    [[nodiscard]] scenarios::Trace trace(const engine::Replication& replication) const;
    [[nodiscard]] scenarios::Trace trace(std::uint64_t replication) const {
        return trace(engine::Replication{scenario_.seed, replication});
    }
    /// The scenario's warnings, and those about this trace.
    [[nodiscard]] std::vector<std::string> warnings(const scenarios::Trace& trace) const;
    /// The grid with the trace's chargers and loads on it. The trace must outlive it.
    [[nodiscard]] std::unique_ptr<power::Grid> make_grid(const scenarios::Trace& trace) const;
    /// Null if the grid is a single transformer.
    [[nodiscard]] const power::Circuit* circuit() const { return circuit_ ? &*circuit_ : nullptr; }
    /// Throws a RunFailure if the replication cannot be finished.
    [[nodiscard]] Outcome run(const scenarios::Trace& trace, const Controller& controller,
                              const Watcher& watcher = {}) const;

private:
    scenarios::LoadOptions load_options(const StudyOptions& options);
    void load_controllers(const host::Catalogue& catalogue);
    void check_needs(const agents::Control& control) const;

    std::optional<power::Circuit> circuit_;
    mutable std::shared_ptr<const power::FeederPlan> plan_;  // of the last trace that needed one
    scenarios::Scenario scenario_;
    std::optional<scenarios::Trace> saved_;
    std::deque<host::Strategy> strategies_;
    std::vector<Controller> controllers_;
};

}  // namespace plugsim::studies
