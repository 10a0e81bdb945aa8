// The most cars that each controller can host: with the risk of an event at most a given one, and the drivers served.
//
// The search takes it that more cars never help. Every size of fleet meets the same replications, and a larger fleet
// holds the cars of a smaller one, which keeps that true of the estimates too.
#pragma once

#include "studies/risk/risk.hpp"

namespace plugsim::studies {

struct CapacityOptions {
    double risk = 0.05;
    Event event;
    /// The least mean share of drivers who are served, of those whose charge fits their stay.
    double served = 0.99;
    /// The one group whose count varies. By default all grow in proportion.
    std::string group;
    std::uint64_t max_cars = 10'000;
    /// At each size that is not settled sooner. By default 100 / risk.
    std::optional<std::uint64_t> runs;
};

/// One size of fleet that was tried.
struct FleetSize {
    std::uint64_t cars = 0;
    std::uint64_t runs = 0;
    Estimate probability;  ///< a run that failed counts as an event
    Estimate served;
    NotedRuns noted;
    Remarks remarks;
    std::string refusal;                 ///< why the scenario cannot have that many, if it cannot
    std::vector<std::string> overrides;  ///< that give it that many
};

struct Hosting {
    std::string name;
    std::uint64_t cars = 0;
    /// `low` cars are within the limits with their whole intervals, and one more than `high` is outside.
    std::uint64_t low = 0;
    std::uint64_t high = 0;
    /// What one more car would break: "risk", "service", "failures", "scenario" or "max_cars".
    std::string limited_by;
    std::vector<FleetSize> sizes;  ///< in rising order
    Remarks remarks;               ///< of the sizes up to one car more

    /// Null if it was not tried.
    [[nodiscard]] const FleetSize* size(std::uint64_t count) const;
};

struct Capacity {
    CapacityOptions options;
    std::uint64_t seed = 0;
    std::uint64_t runs = 0;  ///< every simulation spent
    std::vector<Hosting> controllers;
};

/// Shares cars among groups in proportion to their weights, so that no group loses a car when the total grows
/// (Sainte-Laguë's method).
std::vector<std::uint64_t> apportion(std::uint64_t cars, std::span<const double> weights);

/// For each controller that the case lists.
Capacity capacity(Pool& pool, const Case& about, const CapacityOptions& options);

}  // namespace plugsim::studies
