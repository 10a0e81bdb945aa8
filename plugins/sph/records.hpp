// What the schedule builder tells the user: its plans, their particles, and what it could not do.
#pragma once

#include "model/planner.hpp"

namespace plugsim::sph {

class Records {
public:
    Records() = default;
    /// From `from` on, it saves the particles of the first `plans`. Without that number it saves the first plan, and
    /// each that has three times the cars of the last one saved. A plan takes megabytes, and this keeps them few.
    Records(std::optional<double> plans, Time from) : most_saved_{plans}, save_from_{from} {}

    /// What saves the next plan's particles, if anything does. It refers to `coordinator`.
    Container::Watch begin_plan(Coordinator& coordinator, std::uint32_t circuit, std::size_t cars);
    void end_plan(Coordinator& coordinator, std::uint32_t circuit, const Plan& plan, std::size_t sent);
    static void shortfall(Coordinator& coordinator, std::uint32_t charger, double needed_kwh, double possible_kwh);

private:
    [[nodiscard]] bool saves(const Coordinator& coordinator, std::size_t cars) const;

    std::optional<double> most_saved_;
    Time save_from_;
    std::uint32_t plans_ = 0;
    std::uint32_t saved_ = 0;
    std::size_t last_saved_cars_ = 0;
};

}  // namespace plugsim::sph
