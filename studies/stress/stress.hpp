// The search for the outage, within a budget, that most harms a metric.
//
// If every plan on a grid of times can be tried, it is. Otherwise the search starts from outages that hit hungry
// chargers together, at each time of day, and from random ones. It then breeds the worst few by small changes. Where
// the metric is flat, the nearness to harm that guides the search for rare events decides. Last, it drops every outage
// that the harm can do without, and shortens the others.
#pragma once

#include "studies/batch/pool.hpp"
#include "studies/stress/moves.hpp"
#include "studies/work/tally.hpp"

namespace plugsim::studies {

inline constexpr std::uint64_t max_stress_cuts = 1000;

struct StressOptions {
    std::string controller;
    std::string metric = "overload_kwh";
    std::string replication = "0";
    Budget budget;
    /// Before the shrinking.
    std::uint64_t runs = 4000;
    /// Only draws random outages, as a yardstick for the search.
    bool random_only = false;
    /// Adds to the scenario's faults, and does not replace them.
    bool keep_faults = false;
};

struct Stress {
    /// As a scenario writes it.
    struct Fault {
        std::string target;
        std::string name;  ///< empty for the coordinator
        std::string from;
        std::string to;
    };

    StressOptions options;
    std::uint64_t seed = 0;
    std::uint64_t runs = 0;
    double baseline = 0;  ///< the metric without the outage
    double value = 0;
    std::vector<Fault> faults;
    /// Set if every plan of full-length outages was tried that begin at a multiple of this.
    std::optional<Duration> grid;
    Source source;     ///< with the faults
    NotedRuns failed;  ///< plans under which the run could not finish
    Remarks remarks;

    /// What the result does and does not show.
    [[nodiscard]] std::string caveat() const;
};

/// The case must lack the scenario's own faults, unless they are to be kept. Throws an InputError.
Stress stress(Pool& pool, const Case& about, const StressOptions& options);

}  // namespace plugsim::studies
