#include "tests/plugins/stand_in.hpp"

#include <plugsim/detail/hardware.hpp>
#include <utility>

namespace plugsim::tests {
namespace {

plugsim_time abi_hour(double hours) { return hour(hours).time_since_epoch().count(); }

}  // namespace

plugsim_status Car::status() const {
    return {.size = sizeof(plugsim_status),
            .session = 1,
            .time = abi_hour(arrival),
            .rating_kw = 11,
            .min_power_kw = min_power_kw,
            .step_kw = step_kw,
            .commanded = command_kw.has_value(),
            .command_kw = command_kw.value_or(0),
            .fallback_kw = fallback_kw,
            .arrival = abi_hour(arrival),
            .stated_departure = abi_hour(departure),
            .needed_kwh = needed_kwh,
            .max_power_kw = max_power_kw,
            .accepted_kw = max_power_kw,
            .capacity_kwh = capacity_kwh,
            .state_of_charge = state_of_charge,
            .taper_soc = taper_soc};
}

StandInCharger::StandInCharger(host::Library library, const Settings& settings, std::uint64_t replication)
    : StandIn{std::move(library), settings, replication} {
    instance().handle(PLUGSIM_START);
}

void StandInCharger::plug_in(const Car& car) {
    calendar().run_until(hour(car.arrival));
    state = car.status();
    instance().handle(PLUGSIM_PLUG_IN);
}

void StandInCharger::take_over(const Car& car, double hours) {
    calendar().run_until(hour(hours));
    state = car.status();
    instance().handle(PLUGSIM_TAKE_OVER);
}

void StandInCharger::relieve(std::uint32_t kind, double hours) {
    calendar().run_until(hour(hours));
    instance().handle(kind);
    instance().cancel_timer();
    set_power_kw(instance(), 0);
}

const Changes& StandInCharger::changes_until(double hours) {
    run_to(hours);
    return changes_;
}

void StandInCharger::set_power_kw(host::Instance& /*instance*/, double power_kw) {
    power_kw = power_kw >= state.max_power_kw ? state.max_power_kw
                                              : detail::level_below_kw(power_kw, state.min_power_kw, state.step_kw);
    if (power_kw != state.power_kw) {
        state.power_kw = power_kw;
        changes_.push_back({engine::in_hours(now().time_since_epoch()), power_kw});
    }
}

StandInConcentrator::StandInConcentrator(host::Library library, double rating_kva, const Settings& settings)
    : StandIn{std::move(library), settings, 0}, rating_kva_{rating_kva}, links_(4) {
    instance().handle(PLUGSIM_START);
}

void StandInConcentrator::plug_in(std::uint32_t charger, const Car& car) {
    links_[charger].status = car.status();
    instance().handle(PLUGSIM_PEER, charger);
}

void StandInConcentrator::unplug(std::uint32_t charger) {
    links_[charger].status = {.size = sizeof(plugsim_status)};
    links_[charger].sent_kw = 0;
    acknowledge(charger);
}

void StandInConcentrator::acknowledge(std::uint32_t charger) {
    Link& link = links_[charger];
    link.status.time = now().time_since_epoch().count();
    link.status.command_kw = link.sent_kw;
    link.status.commanded = link.status.has_profile = true;
    link.status.power_kw = link.peer.ceiling_kw = std::min(link.sent_kw, link.status.accepted_kw);
    link.peer.pending = link.peer.overdue = false;
    instance().handle(PLUGSIM_PEER, charger);
}

void StandInConcentrator::mark_overdue(std::uint32_t charger) {
    links_[charger].peer.overdue = true;
    instance().handle(PLUGSIM_PEER, charger);
}

void StandInConcentrator::set_reachable(std::uint32_t charger, bool reachable) {
    links_[charger].peer.reachable = reachable;
    instance().handle(PLUGSIM_PEER, charger);
}

void StandInConcentrator::read_meter(double hours, double other_kw, double reactive_kvar) {
    calendar().run_until(std::max(now(), hour(hours)));
    meter_ = {.size = sizeof(plugsim_meter),
              .time = abi_hour(hours),
              .next_time = abi_hour(hours + 0.25),
              .reactive_kvar = reactive_kvar,
              .other_kw = other_kw};
    if (watching) {
        instance().handle(PLUGSIM_METER);
    }
}

StandInConcentrator::Sent StandInConcentrator::sent() {
    run_to(0);
    return std::exchange(sent_, {});
}

void StandInConcentrator::send_profile(host::Instance& /*instance*/, std::uint32_t charger,
                                       std::span<const plugsim_period> periods, Time /*expires*/) {
    Link& link = links_[charger];
    link.sent_kw = periods.front().power_kw;
    link.peer.pending = true;
    link.peer.ceiling_kw = std::max(link.peer.ceiling_kw, std::min(link.sent_kw, link.status.accepted_kw));
    sent_[charger] = std::round(link.sent_kw * 1000) / 1000;
}

double StandInConcentrator::forecast_kw(Time time, Time& until) const {
    const auto next = forecast.upper_bound(time);
    until = next == forecast.end() ? engine::never : next->first;
    return std::prev(next)->second;
}

}  // namespace plugsim::tests
