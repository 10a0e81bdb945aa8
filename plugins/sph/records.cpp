#include "records.hpp"

#include <sstream>

namespace plugsim::sph {
namespace {

Cell cell(const char* column, auto value) { return {column, static_cast<double>(value), nullptr}; }
Cell charger_cell(const Coordinator& coordinator, std::uint32_t charger) {
    return {"charger", 0, coordinator.charger_name(charger)};
}

}  // namespace

bool Records::saves(const Coordinator& coordinator, std::size_t cars) const {
    return (most_saved_ ? saved_ < *most_saved_ : cars >= 3 * last_saved_cars_) && coordinator.now() >= save_from_ &&
           coordinator.rows_wanted();
}

Container::Watch Records::begin_plan(Coordinator& coordinator, std::uint32_t circuit, std::size_t cars) {
    ++plans_;
    if (!saves(coordinator, cars)) {
        return {};
    }
    return [&coordinator, circuit, plan = plans_](const Sighting& particle) {
        coordinator.add_row("particles", {cell("plan", plan), cell("circuit", circuit), cell("step", particle.step),
                                          charger_cell(coordinator, particle.charger),
                                          cell("minutes", 60 * hours(particle.time - coordinator.now())),
                                          cell("height_kw", particle.height_kw), cell("floor_kw", particle.floor_kw),
                                          cell("mass_kwh", particle.mass_kwh)});
    };
}

void Records::end_plan(Coordinator& coordinator, std::uint32_t circuit, const Plan& plan, std::size_t sent) {
    if (!plan.within_limit) {
        coordinator.warn("admission control cannot meet every demand above min_voltage_pu, and lets the voltage fall");
    }
    if (plan.particles > 0 && saves(coordinator, plan.schedules.size())) {
        ++saved_;
        last_saved_cars_ = plan.schedules.size();
    }
    if (!coordinator.rows_wanted()) {
        return;
    }
    std::vector<Cell> cells{cell("plan", plans_), cell("circuit", circuit), cell("cars", plan.schedules.size()),
                            cell("schedules_sent", sent)};
    if (plan.particles > 0) {
        cells.insert(cells.end(), {cell("particles", plan.particles), cell("particle_kw", plan.particle_kw),
                                   cell("steps", plan.settling.steps), cell("at_rest", plan.settling.at_rest),
                                   cell("siphoned", plan.settling.siphoned), cell("start_j", plan.start.congestion),
                                   cell("settled_j", plan.settled.congestion), cell("accepted", plan.accepted)});
    }
    coordinator.add_row("plans", cells);
}

void Records::shortfall(Coordinator& coordinator, std::uint32_t charger, double needed_kwh, double possible_kwh) {
    std::ostringstream text;
    text.precision(4);
    text << "the car at \"" << coordinator.charger_name(charger) << "\" needs " << needed_kwh << " kWh, but only "
         << possible_kwh << " kWh fit before its stated departure. It gets full power.";
    coordinator.warn(text.str());
    coordinator.add_row("shortfalls", {charger_cell(coordinator, charger), cell("needed_kwh", needed_kwh),
                                       cell("possible_kwh", possible_kwh)});
}

}  // namespace plugsim::sph
