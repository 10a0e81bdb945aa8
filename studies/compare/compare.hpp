// Runs every controller on the same traces.
#pragma once

#include "studies/batch/pool.hpp"
#include "studies/statistics/statistics.hpp"
#include "studies/work/tally.hpp"

namespace plugsim::studies {

inline constexpr std::array quantile_percents{5, 50, 95, 99};
inline constexpr const char* no_cars_name = "no cars";
/// It stands among the metrics in tables, though no single run has it.
inline constexpr const char* overload_probability_name = "overload_probability";

struct MetricSummary {
    std::string name;
    Estimate mean;
    std::array<std::optional<Estimate>, quantile_percents.size()> quantiles;
    /// From the first controller, over the runs that both finished.
    std::optional<Estimate> difference;
    std::optional<Estimate> from_bound;
};

struct ControllerSummary {
    std::string name;
    Estimate overload_probability;
    /// From the first controller.
    std::optional<Estimate> overload_difference;
    std::vector<MetricSummary> metrics;  ///< over the runs that finished; empty if none did
    NotedRuns noted;
    std::vector<std::string> warnings;

    /// Null if there is no such metric.
    [[nodiscard]] const MetricSummary* metric(std::string_view metric_name) const;
};

struct Comparison {
    std::uint64_t runs = 0;
    std::uint64_t seed = 0;
    /// Of all the traces in order. For one run it is that trace's.
    std::uint64_t trace_hash = 0;
    std::vector<ControllerSummary> controllers;
    ControllerSummary no_cars;
    std::optional<ControllerSummary> bound;  ///< with the few metrics that it has

    /// The controllers, and then the bound if there is one.
    [[nodiscard]] std::vector<const ControllerSummary*> with_bound() const;
};

/// The controllers' distinct warnings, each after its name.
std::vector<std::string> warnings_of(std::span<const Comparison> comparisons);

/// One controller's run of one replication.
struct ComparedRun {
    std::size_t about;  ///< which of the cases
    std::uint64_t replication;
    std::size_t controller;  ///< one past the last for the run without cars
    const RunResult& result;
    std::span<const std::string> metrics;
};

struct CompareOptions {
    std::uint64_t runs = 1;
    /// The metric that ranks the replications. By default it is overload_kwh, or peak_kw if that is always zero.
    std::string worst_by;
    /// Metrics that the caller will look for. The first run shows whether they exist.
    std::vector<std::string> wanted;
    /// Adds what perfect foresight could reach.
    bool bound = false;
    /// Hears of every run, in order.
    std::function<void(const ComparedRun&)> on_run;
    /// The first replications, whose results hold a profile of the load.
    std::uint64_t profiled = 0;
};

/// A comparison for each case, of the controllers that it lists.
std::vector<Comparison> compare(Pool& pool, std::span<const Case> cases, const CompareOptions& options);

}  // namespace plugsim::studies
