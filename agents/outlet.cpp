#include "agents/outlet.hpp"

#include <algorithm>

namespace plugsim::agents {
namespace {

constexpr double rounding = 1e-9;

}  // namespace

void Outlet::plug_in(const scenarios::Session& session) {
    vehicle_.emplace(session);
    ++sessions_;
    metered_until_ = site_.now();
}

void Outlet::settle() {
    if (next_change_ <= site_.now()) {
        reach_change();
    }
    catch_up();
}

void Outlet::revise(const scenarios::Revision& revision) {
    settle();
    vehicle_->revise(revision);
    next_change_ = engine::never;
}

void Outlet::pass_target(bool on) {
    if (vehicle_) {
        settle();
        vehicle_->pass_target(on);
        next_change_ = engine::never;
    }
}

void Outlet::unplug(bool cut_short) {
    settle();
    const SessionEnd end{site_.now(), *vehicle_, cut_short};
    if (!spec_.stationary && vehicle_->session().arrival >= site_.trace().measured().from) {
        site_.probes().session_end.emit(end);
    }
    site_.probes().parting.emit(end);
    vehicle_.reset();
    apply(0);
}

bool Outlet::active() const {
    return vehicle_ && (vehicle_->accepted_kw() > 0 || (spec_.discharge_kw > 0 && vehicle_->offered_kw() > 0));
}

Limit Outlet::apply(double set_point_kw) {
    if (!vehicle_) {
        next_change_ = engine::never;
        set_power_kw(0);
        return Limit::none;
    }
    settle();
    const bool charging = set_point_kw > 0;
    double size_kw = std::abs(set_point_kw);
    Limit limit = Limit::none;
    const auto hold_to = [&](double most_kw, Limit reason) {
        limit = most_kw < size_kw - rounding ? reason : limit;
        size_kw = std::min(size_kw, most_kw);
    };
    hold_to(charging ? spec_.rating_kw : spec_.discharge_kw, Limit::rating);
    // Steps and the minimum bind the current that the charger offers. The car may take less than either.
    const double car_kw = charging ? vehicle_->accepted_kw() : vehicle_->offered_kw();
    const bool asks_for_all =
        size_kw + rounding >= (charging ? vehicle_->max_power_kw() : vehicle_->max_discharge_kw());
    hold_to(spec_.stepped(asks_for_all && charging ? spec_.rating_kw : size_kw), Limit::whole_amperes);
    if (size_kw + rounding < spec_.min_power_kw && !asks_for_all) {
        hold_to(0, Limit::minimum_current);
    }
    hold_to(car_kw, Limit::car);

    set_power_kw(charging || size_kw == 0 ? size_kw : -size_kw);
    next_change_ = power_kw_ != 0 ? site_.now() + vehicle_->time_to_change(power_kw_) : engine::never;
    return limit;
}

Cause Outlet::reach_change() {
    catch_up();
    vehicle_->reach_change(power_kw_);
    next_change_ = engine::never;
    return power_kw_ < 0 ? Cause::car_empty : vehicle_->accepted_kw() == 0 ? Cause::car_full : Cause::taper;
}

void Outlet::describe(plugsim_status& status) {
    status = {.size = sizeof status,
              .session = session(),
              .time = site_.now().time_since_epoch().count(),
              .rating_kw = spec_.rating_kw,
              .discharge_rating_kw = spec_.discharge_kw,
              .min_power_kw = spec_.min_power_kw,
              .step_kw = spec_.step_kw,
              .ramp_kw_per_s = spec_.ramp_kw_per_s,
              .response_delay = spec_.response_delay.count(),
              .phases = phases_,
              .stationary = spec_.stationary,
              .unmanaged = spec_.unmanaged.has_value(),
              .power_kw = power_kw_};
    if (!vehicle_) {
        return;
    }
    catch_up();
    const scenarios::Session& session = vehicle_->session();
    status.arrival = session.arrival.time_since_epoch().count();
    status.stated_departure = session.stated_departure.time_since_epoch().count();
    const double untold_kwh = session.energy_kwh - session.stated_energy_kwh;
    status.needed_kwh = vehicle_->full() ? 0 : std::max(0.0, vehicle_->needed_kwh() - untold_kwh);
    status.delivered_kwh = vehicle_->charged_kwh() - vehicle_->discharged_kwh();
    status.max_power_kw = std::min(spec_.stepped(spec_.rating_kw), vehicle_->max_power_kw());
    status.accepted_kw = std::min(status.max_power_kw, vehicle_->accepted_kw());
    status.max_discharge_kw = std::min(spec_.stepped(spec_.discharge_kw), vehicle_->offered_kw());
    if (const scenarios::BatterySpec& battery = session.battery; battery.capacity_kwh > 0) {
        status.capacity_kwh = battery.capacity_kwh;
        status.state_of_charge = vehicle_->state_of_charge();
        status.arrival_soc = battery.arrival_soc;
        status.min_soc = battery.min_soc;
        status.max_soc = vehicle_->max_soc();
        status.target_soc =
            std::min(status.max_soc, vehicle_->target_soc() - untold_kwh * battery.efficiency / battery.capacity_kwh);
        status.usable_kwh = battery.usable_kwh;
        status.efficiency = battery.efficiency;
        status.discharge_efficiency = battery.discharge_efficiency;
        status.taper_soc = battery.taper_soc;
    }
}

double Outlet::power_at_reading_kw() {
    if (next_reading_ <= site_.calendar().sensed_until()) {
        next_reading_ = site_.last_reading() + site_.meter_every();
        power_at_reading_kw_ = power_kw_;
    }
    return power_at_reading_kw_;
}

void Outlet::catch_up() {
    if (power_kw_ != 0 && site_.now() > metered_until_) {
        vehicle_->flow(power_kw_, site_.now() - metered_until_);
    }
    metered_until_ = site_.now();
}

void Outlet::set_power_kw(double power_kw) {
    if (power_kw != power_kw_) {
        power_at_reading_kw();
        power_kw_ = power_kw;
        ++power_changes_;
        site_.set_charger_kw(number_, power_kw);
    }
}

}  // namespace plugsim::agents
