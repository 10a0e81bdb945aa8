// What a charger does for its plugins. One that is not in charge may look, but its requests have no effect.
#include <cmath>

#include "agents/charger.hpp"

namespace plugsim::agents {

void Charger::wake(host::Instance& instance) {
    if (&instance == in_charge_) {
        instance.handle(PLUGSIM_WAKE);
        update(Cause::timer);
    }
}

Sensors& Charger::sensors() const {
    if (!sensors_) {
        sensors_ = std::make_unique<Sensors>(site_, number_, tell_of_sensors_);
    }
    return *sensors_;
}

void Charger::on_sensors(std::uint32_t event) {
    in_charge_->handle(event);
    update(event == PLUGSIM_SAMPLE ? Cause::sample : Cause::threshold);
}

void Charger::wake_outside(host::Instance& instance, std::uint32_t quantity, double low, double high) {
    if (&instance == in_charge_) {
        sensors().watch(quantity, low, high);
    }
}

void Charger::watch_samples(host::Instance& instance, bool on) {
    if (&instance == in_charge_) {
        sensors().watch_samples(on);
    }
}

void Charger::pass_target(host::Instance& instance, bool on) {
    if (&instance == in_charge_) {
        outlet_.pass_target(on);
    }
}

void Charger::set_baseline_kw(host::Instance& instance, double power_kw) {
    if (&instance == in_charge_) {
        baseline_kw_ = std::isnan(power_kw) ? std::nullopt : std::optional{power_kw};
    }
}

void Charger::report_at_readings(host::Instance& instance, bool on) {
    if (&instance == in_charge_) {
        reports_at_readings_ = on;
    }
}

void Charger::send(std::uint32_t /*charger*/, std::string_view topic, std::span<const std::uint8_t> bytes) {
    if (link_) {
        link_->send_data({std::string{topic}, {bytes.begin(), bytes.end()}});
    }
}

void Charger::set_power_kw(host::Instance& instance, double power_kw) {
    if (&instance == in_charge_) {
        set_point_kw_ = power_kw;
    }
}

const plugsim_status& Charger::status() {
    const double fallback_kw = status_.fallback_kw;
    outlet_.describe(status_);
    status_.time += faults_.clock_error.count();
    status_.arrival += status_.session != 0 ? faults_.clock_error.count() : 0;
    status_.online = online();
    status_.in_fallback = in_fallback();
    status_.has_profile = command_ == Command::valid;
    status_.commanded = outlet_.session() != 0 && profile_.session == outlet_.session();
    status_.command_kw = command_kw_;
    status_.booked_as = booked_as_;
    status_.revision = revisions_;
    status_.fallback_kw = fallback_kw;  // as last reported: asking the fallback here would nest calls into plugins
    return status_;
}

}  // namespace plugsim::agents
