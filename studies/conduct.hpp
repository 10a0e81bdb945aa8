// Each study from beginning to end: it checks its input, resumes what was interrupted, runs, and saves its results.
// All throw an InputError for a user's mistake.
#pragma once

#include "studies/claims/reproduce.hpp"
#include "studies/compare/sweep.hpp"
#include "studies/run/replay.hpp"
#include "studies/stress/stress.hpp"

namespace plugsim::studies {

struct Request {
    Source source;
    std::string out;  ///< a folder, or empty to save nothing
    bool replace = false;
    /// For a study of several controllers: which of them, in this order. By default all.
    std::vector<std::string> controllers;
    /// Hears of what is odd about the scenario, before the runs begin.
    std::function<void(const std::string&)> warn = [](const std::string&) {};
};

/// An event as a user names it. With no threshold, a metric that has a usual limit gets that.
struct EventChoice {
    std::string metric;  ///< empty for overload
    std::optional<double> above;
    std::optional<double> below;
};

/// A scenario with one of its replications.
struct Drawn {
    Case about;  ///< with only its source and its files
    std::shared_ptr<const Study> study;
    scenarios::Trace trace;
    std::vector<std::string> warnings;
};

/// Takes each controller through its first instant, in which a plugin may still refuse the scenario. It saves nothing,
/// and throws a RunFailure if that instant cannot be finished.
Drawn conduct_check(const Request& request);
/// The request's `out` is the trace's file, or its folder.
Drawn conduct_trace(const Request& request, const std::string& replication);
/// It runs in this process, and throws a RunFailure if the run fails. `watcher` may throw too, to end it.
Replay conduct_run(const Request& request, const std::string& controller, const std::string& replication,
                   const Watcher& watcher = {});
Comparison conduct_compare(Pool& pool, const Request& request, CompareOptions options);
Sweep conduct_sweep(Pool& pool, const Request& request, std::span<const std::string> varied,
                    const CompareOptions& options);
/// An empty controller in the options is the first. Their event is replaced by the choice.
Risk conduct_risk(Pool& pool, const Request& request, const EventChoice& event, RiskOptions options);
Capacity conduct_capacity(Pool& pool, const Request& request, const EventChoice& event, CapacityOptions options);
/// An empty controller in the options is the first. It saves stress.yaml too, which replays what it found.
Stress conduct_stress(Pool& pool, const Request& request, StressOptions options);
/// The source's file is a study's name or path. If it is empty, all bundled studies run.
std::vector<Reproduction> conduct_reproduce(Pool& pool, const Request& request, std::optional<std::uint64_t> runs);

}  // namespace plugsim::studies
