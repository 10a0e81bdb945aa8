#include "agents/vehicle.hpp"

#include <algorithm>

namespace plugsim::agents {
namespace {

constexpr double step_ratio = 0.9;
constexpr int taper_steps = 28;
constexpr double endless = std::numeric_limits<double>::infinity();

}  // namespace

Vehicle::Vehicle(const scenarios::Session& session)
    : session_{session},
      stored_kwh_{session.battery.arrival_soc * session.battery.capacity_kwh},
      target_kwh_{stored_kwh_ + session.energy_kwh * session.battery.efficiency},
      floor_kwh_{session.battery.capacity_kwh > 0 ? session.battery.min_soc * session.battery.capacity_kwh : endless} {
    find_step();
}

double Vehicle::state_of_charge() const {
    return session_.battery.capacity_kwh > 0 ? stored_kwh_ / session_.battery.capacity_kwh : 0;
}

double Vehicle::needed_kwh() const { return std::max(0.0, target_kwh_ - stored_kwh_) / session_.battery.efficiency; }

double Vehicle::yield(double power_kw) const {
    return power_kw > 0 ? session_.battery.efficiency : 1 / session_.battery.discharge_efficiency;
}

double Vehicle::next_level_kwh(double power_kw) const {
    return power_kw > 0 ? std::min(target_kwh_, step_end_kwh_) : floor_kwh_;
}

Duration Vehicle::time_to_change(double power_kw) const {
    return engine::from_hours((next_level_kwh(power_kw) - stored_kwh_) / (power_kw * yield(power_kw)));
}

void Vehicle::flow(double power_kw, Duration span) {
    const double level_kwh = stored_kwh_ + power_kw * yield(power_kw) * engine::in_hours(span);
    const double limit_kwh = next_level_kwh(power_kw);
    store(power_kw, power_kw > 0 ? std::min(level_kwh, limit_kwh) : std::max(level_kwh, limit_kwh));
}

void Vehicle::reach_change(double power_kw) {
    store(power_kw, next_level_kwh(power_kw));
    find_step();
}

void Vehicle::store(double power_kw, double level_kwh) {
    (power_kw > 0 ? charged_kwh_ : discharged_kwh_) += std::abs(level_kwh - stored_kwh_) / yield(power_kw);
    stored_kwh_ = level_kwh;
    if (power_kw < 0 && tapering()) {
        find_step();
    }
}

void Vehicle::find_step() {
    const scenarios::BatterySpec& battery = session_.battery;
    step_ = 0;
    step_kw_ = session_.car_kw;
    step_end_kwh_ = endless;
    if (battery.capacity_kwh == 0 || battery.taper_soc >= 1) {
        return;
    }
    const double taper_kwh = (1 - battery.taper_soc) * battery.capacity_kwh;
    double share = 1;  // of the taper's room and of full power, at the end of the step
    for (; stored_kwh_ >= battery.capacity_kwh - share * taper_kwh; share *= step_ratio) {
        if (++step_ > taper_steps) {
            step_kw_ = session_.car_kw * share;
            return;
        }
        // The logarithmic mean of the curve's power at the step's two ends.
        step_kw_ = session_.car_kw * share * (step_ratio - 1) / std::log(step_ratio);
    }
    step_end_kwh_ = battery.capacity_kwh - share * taper_kwh;
}

}  // namespace plugsim::agents
