// Runs every controller on the same traces.
#pragma once

#include "studies/statistics.hpp"
#include "studies/study.hpp"

namespace plugsim::studies {

inline constexpr std::uint64_t max_runs = 1'000'000'000;

struct MetricEstimate {
    std::string_view name;
    Estimate estimate;
};

struct Failure {
    std::uint64_t replication;
    std::string reason;
};

struct ControllerSummary {
    std::string name;
    std::uint64_t failed_runs = 0;
    std::vector<Failure> failures;  ///< the first few
    Estimate overload_probability;
    std::vector<MetricEstimate> metrics;      ///< over the runs that finished; empty if none did
    std::vector<MetricEstimate> differences;  ///< from the first controller, over the runs that both finished
};

struct Comparison {
    std::uint64_t runs = 0;
    std::uint64_t seed = 0;
    /// Of all the traces in order. For one run it is that trace's.
    std::uint64_t trace_hash = 0;
    std::vector<ControllerSummary> controllers;
    ControllerSummary no_cars;
};

struct CompareOptions {
    std::uint64_t runs = 1;
    /// Watches each controller in the first replication.
    Watcher watcher;
    /// Hears of each controller's run, in order of replication. `outcome` is null if it failed.
    std::function<void(std::uint64_t replication, const Controller& controller, const Outcome* outcome)> on_run;
};

Comparison compare(const Study& study, const CompareOptions& options = {});

}  // namespace plugsim::studies
