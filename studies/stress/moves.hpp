// The plans of outages within a budget: all of them on a grid of times, random ones, and small changes to one.
#pragma once

#include "studies/work/cuts.hpp"

namespace plugsim::studies {

struct Budget {
    std::uint64_t chargers = 0;
    std::uint64_t links = 0;  ///< of gateways or the coordinator
    Duration length{};        ///< of each outage, at most
};

class Moves {
public:
    /// The budget is no more than there are targets. The trace and the targets must outlive this.
    Moves(const scenarios::Trace& trace, std::span<const Target> targets, const Budget& budget);

    /// How many plans `enumerate` gives.
    [[nodiscard]] double count(Duration step) const;
    /// Every choice of targets within the budget, with full-length outages that begin at every multiple of `step`.
    [[nodiscard]] std::vector<Plan> enumerate(Duration step) const;

    /// Each target and each beginning is drawn evenly.
    Plan scattered();
    /// The outages begin together, and hit chargers that have most to draw then.
    Plan concerted(Time from);
    /// One or more changes of target, time or length.
    Plan changed(Plan plan);

    [[nodiscard]] Time latest_start() const { return std::max(period_.from, period_.to - budget_.length); }

private:
    struct Group {
        std::uint32_t first;
        std::uint32_t size;
        std::uint64_t allowed;
    };

    void extend(Plan& plan, std::uint32_t target, Duration step, std::vector<Plan>& plans) const;
    [[nodiscard]] Cut cut_at(std::uint32_t target, Time from, Duration length) const;
    [[nodiscard]] const Group& group_of(std::uint32_t target) const {
        return groups_.at(target < groups_[1].first ? 0 : 1);
    }
    std::size_t below(std::size_t count) {
        return static_cast<std::size_t>(random_.next() * static_cast<double>(count));
    }
    /// From a second up to the budget's length, evenly on a scale of logarithms, and of either sign.
    Duration jump();
    std::optional<std::uint32_t> unused(const Plan& plan, const Group& group);
    /// Within or shortly before one of the target's stays.
    Time near_a_stay(std::uint32_t target);
    void change(Plan& plan);

    engine::Interval period_;
    Budget budget_;
    std::array<Group, 2> groups_;
    const scenarios::Trace& trace_;
    std::vector<std::vector<const scenarios::Session*>> stays_;  // by target
    engine::RandomStream random_;
};

}  // namespace plugsim::studies
