// A worker's side of the work: it carries out orders, and shows its supervisor which simulation it is in.
#pragma once

#include <atomic>

#include "studies/work/order.hpp"

namespace plugsim::studies {

/// Lies in memory that the worker shares with its supervisor, and so outlasts a crash.
struct Whereabouts {
    std::atomic<std::uint64_t> item;
    std::atomic<std::uint64_t> simulation;  ///< within the item, from 1; 0 between simulations
    std::atomic<std::int64_t> clock_us;
};

/// Runs the simulations of one item.
class Runner {
public:
    Runner(const Study& study, std::uint64_t item, std::span<const Doom> dooms, Whereabouts& whereabouts)
        : study_{study}, item_{item}, dooms_{dooms}, whereabouts_{whereabouts} {}

    [[nodiscard]] const Study& study() const { return study_; }
    [[nodiscard]] std::uint64_t item() const { return item_; }
    [[nodiscard]] std::uint64_t simulations() const { return simulations_; }
    /// As `Study::run`. A doomed simulation throws its RunFailure without running.
    Outcome run(const scenarios::Trace& trace, const Controller& controller, const Watcher& watcher = {});

private:
    const Study& study_;
    std::uint64_t item_;
    std::span<const Doom> dooms_;
    Whereabouts& whereabouts_;
    std::uint64_t simulations_ = 0;
};

/// Errors are returned in the reply.
Reply carry_out(const Order& order, Shelf& shelf, Whereabouts& whereabouts);

}  // namespace plugsim::studies
