// A car at a charger: what it accepts, and what its battery holds.
//
// In the constant-voltage stage, the power that a battery accepts falls in proportion to the room left in it. That
// curve is followed in steps, each of which takes a tenth off the room, at the power with which the step lasts
// exactly as long as it does on the curve. So the steps meet the curve at their ends. In between, power is within
// 5.4% of the curve's, and energy within 0.14% of the room that was left. After 28 steps, at 5% of full power, the
// car charges at that power until it is full, which the curve never would be.
#pragma once

#include "scenarios/trace.hpp"

namespace plugsim::agents {

class Vehicle {
public:
    explicit Vehicle(const scenarios::Session& session);

    [[nodiscard]] const scenarios::Session& session() const { return session_; }
    [[nodiscard]] bool full() const { return stored_kwh_ >= target_kwh_; }
    [[nodiscard]] bool tapering() const { return step_ > 0; }
    [[nodiscard]] double accepted_kw() const { return full() ? 0 : step_kw_; }
    [[nodiscard]] double offered_kw() const { return stored_kwh_ > floor_kwh_ ? session_.car_kw : 0; }
    /// 0 without a battery model.
    [[nodiscard]] double state_of_charge() const;

    /// Energies at the charger's meter.
    [[nodiscard]] double needed_kwh() const;
    [[nodiscard]] double charged_kwh() const { return charged_kwh_; }
    [[nodiscard]] double discharged_kwh() const { return discharged_kwh_; }

    /// How long this power can flow until what the car accepts or offers changes.
    [[nodiscard]] Duration time_to_change(double power_kw) const;
    void flow(double power_kw, Duration span);
    /// Closes the gap that rounding `time_to_change` to a microsecond leaves.
    void reach_change(double power_kw);

private:
    [[nodiscard]] double next_level_kwh(double power_kw) const;
    /// Stored energy per unit of energy at the meter.
    [[nodiscard]] double yield(double power_kw) const;
    void store(double power_kw, double level_kwh);
    void find_step();

    const scenarios::Session& session_;
    double stored_kwh_;
    double target_kwh_;
    double floor_kwh_;
    double charged_kwh_ = 0;
    double discharged_kwh_ = 0;
    int step_ = 0;  // 0 in the constant-current stage
    double step_kw_ = 0;
    double step_end_kwh_ = 0;
};

}  // namespace plugsim::agents
