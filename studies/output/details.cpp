#include "studies/output/details.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "studies/metrics/drivers.hpp"
#include "studies/metrics/observation.hpp"

namespace plugsim::studies {
namespace {

using agents::Cause;
using agents::Limit;

struct Wording {
    std::string_view code;
    std::string_view phrase;
};

Wording wording(Cause cause) {
    switch (cause) {
        case Cause::plug_in:
            return {"plug_in", "a car plugged in"};
        case Cause::unplug:
            return {"unplug", "the car left"};
        case Cause::car_full:
            return {"car_full", "the car has its energy"};
        case Cause::car_empty:
            return {"car_empty", "the battery is at its lowest allowed charge"};
        case Cause::taper:
            return {"taper", "the battery accepts less as it fills"};
        case Cause::command:
            return {"command", "a command arrived"};
        case Cause::profile_step:
            return {"profile_step", "the profile reached its next step"};
        case Cause::command_expired:
            return {"command_expired", "the command expired"};
        case Cause::timer:
            return {"timer", "the strategy's timer fired"};
        case Cause::threshold:
            return {"threshold", "the voltage or frequency left the band that the strategy watches"};
        case Cause::message:
            return {"message", "a message for the strategy arrived"};
        case Cause::link_lost:
            return {"link_lost", "the link has been silent for too long"};
        case Cause::link_restored:
            return {"link_restored", "the link is back"};
        case Cause::sample:
            return {"sample", "the sensors took a sample"};
        case Cause::revision:
            return {"revision", "the driver's plans changed"};
        case Cause::response:
            return {"response", "the charger is following its set-point"};
        case Cause::warmed_up:
            return {"warmed_up", "the warm-up has ended"};
        case Cause::reboot:
            return {"reboot", "the charger began to reboot"};
        case Cause::restart:
            return {"restart", "the charger started afresh, with no profile"};
        case Cause::fault:
            return {"fault", "a fault of the charger began"};
        case Cause::repair:
            return {"repair", "a fault of the charger ended"};
    }
    return {};
}

Wording wording(Limit limit) {
    switch (limit) {
        case Limit::none:
            return {};
        case Limit::rating:
            return {"rating", ", which is above the charger's rating"};
        case Limit::car:
            return {"car", ", which is more than the car allows"};
        case Limit::minimum_current:
            return {"minimum_current", ", which is below the minimum current"};
        case Limit::whole_amperes:
            return {"whole_amperes", ", which is rounded down to whole amperes"};
        case Limit::response:
            return {"response", ", which the charger has not reached yet"};
        case Limit::down:
            return {"down", "; the charger is down"};
        case Limit::ignored:
            return {"ignored", ", which the charger ignores"};
    }
    return {};
}

std::string explain(const agents::PowerChange& change) {
    std::string reason{wording(change.cause).phrase};
    if (change.vehicle == nullptr || (change.vehicle->full() && change.power_kw == 0)) {
        return reason;
    }
    if (change.limit == Limit::down) {
        return reason.append(wording(change.limit).phrase);
    }
    if (change.source.empty()) {
        return reason + (change.limit == Limit::ignored ? "; the charger ignores that it has no command"
                                                        : "; the charger waits for a command");
    }
    return fmt::format("{}; {}{} asks for {:.4g} kW{}", reason, change.in_fallback ? "the fallback " : "",
                       change.source, change.set_point_kw, wording(change.limit).phrase);
}

std::string_view flag(bool value) { return value ? "true" : "false"; }

}  // namespace

Details::Details(OutputFolder& folder)
    : series_{folder.file("series.csv")},
      charges_{folder.file("charges.csv")},
      events_{folder.file("events.csv")},
      buses_{folder.file("buses.csv")},
      records_{folder} {
    buses_.row("controller", "bus", "min_voltage_pu", "min_at", "max_voltage_pu");
    series_.row("controller", "time", "elapsed_s", "load_kw", "base_load_kw", "generation_kw", "charging_kw",
                "price_per_kwh", "min_voltage_pu", "max_voltage_pu", "unbalance", "line_loading", "losses_kw",
                "frequency_hz");
    charges_.row("controller", "charger", "bus", "phases", "arrival", "departure", "stated_departure", "full_at",
                 "requested_kwh", "delivered_kwh", "discharged_kwh", "shortfall_kwh", "final_soc", "cost",
                 "interruptions", "fallback_minutes", "served", "fits_stay", "cut_short", "target_soc", "target_miss",
                 "throughput_kwh", "wear");
    events_.row("controller", "time", "elapsed_s", "charger", "event", "power_kw", "set_point_kw", "set_by",
                "in_fallback", "limited_by", "reason", "soc");
}

void Details::watch(const Controller& controller, const Observed& observed) {
    controller_ = controller.name;
    clock_ = observed.trace.clock;
    period_ = observed.trace.measured();
    scoring_ = observed.scenario.scoring;
    records_.watch(controller.name, observed);
    chargers_ = &observed.trace.chargers;
    open_charges_.assign(chargers_->size(), {});
    places_.clear();
    for (std::uint32_t charger = 0; charger < chargers_->size(); ++charger) {
        const power::Attachment& attachment = observed.grid.attachment(charger);
        std::string phases;
        for (std::uint32_t phase = 0; phase < 3; ++phase) {
            phases.append(attachment.phases >> phase & 1U, "abc"[phase]);
        }
        places_.emplace_back(attachment.bus, phases);
    }
    prices_ = observed.trace.background.price_per_kwh.steps();
    prices_.front().from = observed.trace.period.from;
    price_integrals_.assign(1, 0);
    for (std::size_t step = 1; step < prices_.size(); ++step) {
        price_integrals_.push_back(price_integrals_.back() +
                                   prices_[step - 1].value *
                                       engine::in_hours(prices_[step].from - prices_[step - 1].from));
    }
    observed.probes.span.connect([this](const auto& change) { add(change); });
    observed.probes.power.connect([this](const auto& change) { add(change); });
    observed.probes.link.connect([this](const auto& change) { add(change); });
    observed.probes.session_end.connect([this, observed](const auto& end) { add(end, observed); });
    observed.probes.parting.connect([this](const auto& end) { open_charges_[end.vehicle.session().charger] = {}; });
}

void Details::end_run() {
    for (const Extremes& bus : extremes_) {
        if (bus.max_pu > 0) {
            buses_.row(controller_, bus.bus, bus.min_pu, clock_.format(bus.min_at), bus.max_pu);
        }
    }
    extremes_.clear();
}

double Details::price_integral(Time time) const {
    const auto step = std::prev(
        std::ranges::upper_bound(prices_.begin() + 1, prices_.end(), time, {}, &scenarios::Series::Step::from));
    return price_integrals_[step - prices_.begin()] + step->value * engine::in_hours(time - step->from);
}

void Details::bill(Charge& charge, Time time) const {
    const double integral = price_integral(time);
    charge.cost += charge.power_kw * (integral - charge.price_integral);
    charge.price_integral = integral;
}

void Details::add(const agents::GridSpan& span) {
    const power::GridState& state = span.grid.state();
    const auto write = [&](Time time) {
        series_.row(controller_, clock_.format(time), engine::in_seconds(time - period_.from), state.power_kw,
                    state.base_load_kw, state.generation_kw, state.charging_kw, span.price_per_kwh,
                    state.survey.min_voltage_pu, state.survey.max_voltage_pu, state.survey.unbalance,
                    state.survey.line_loading, state.survey.losses_kw,
                    span.frequency != nullptr ? span.frequency->at(time) : state.frequency_hz);
    };
    for (Time time = span.during.from; time < span.during.to;
         time = span.frequency != nullptr ? span.frequency->next_sample(time) : engine::never) {
        write(time);
    }
    if (span.during.to == period_.to) {
        write(period_.to);
    }
    if (span.grid.circuit() != nullptr) {
        add_voltages(span);
    }
}

void Details::add_voltages(const agents::GridSpan& span) {
    const auto& buses = span.grid.circuit()->buses;
    for (std::size_t bus = extremes_.size(); bus < buses.size(); ++bus) {
        extremes_.push_back({.bus = buses[bus].name});
    }
    for_each_changed_bus(span, [&](std::uint32_t bus, double min_pu, double max_pu) {
        Extremes& seen = extremes_[bus];
        seen.min_at = min_pu < seen.min_pu ? span.during.from : seen.min_at;
        seen.min_pu = std::min(seen.min_pu, min_pu);
        seen.max_pu = std::max(seen.max_pu, max_pu);
    });
}

void Details::add(const agents::PowerChange& change) {
    Charge& charge = open_charges_[change.charger];
    bill(charge, change.time);
    charge.power_kw = change.power_kw;
    charge.history.add(change);
    std::optional<double> soc;
    if (change.vehicle != nullptr && change.vehicle->session().battery.capacity_kwh > 0) {
        soc = change.vehicle->state_of_charge();
        charge.battery.add(*soc, scoring_);
    }
    const bool full = change.vehicle != nullptr && change.vehicle->full();
    charge.full_at = full ? std::optional{charge.full_at.value_or(change.time)} : std::nullopt;
    events_.row(controller_, clock_.format(change.time), engine::in_seconds(change.time - period_.from),
                (*chargers_)[change.charger].name, wording(change.cause).code, change.power_kw, change.set_point_kw,
                change.source, flag(change.in_fallback), wording(change.limit).code, explain(change), soc);
}

void Details::add(const agents::LinkChange& change) {
    static constexpr std::array<Wording, 4> verdicts{{{"offline", "the charger no longer hears the coordinator"},
                                                      {"online", "the charger hears the coordinator again"},
                                                      {"unreachable", "the coordinator no longer hears the charger"},
                                                      {"reachable", "the coordinator hears the charger again"}}};
    const Wording& verdict = verdicts.at((change.at_coordinator ? 2 : 0) + (change.online ? 1 : 0));
    events_.row(controller_, clock_.format(change.time), engine::in_seconds(change.time - period_.from),
                (*chargers_)[change.charger].name, verdict.code, open_charges_[change.charger].power_kw, "", "", "", "",
                verdict.phrase, "");
}

void Details::add(const agents::SessionEnd& end, const Observed& observed) {
    const scenarios::Session& session = end.vehicle.session();
    Charge charge = std::exchange(open_charges_[session.charger], {});
    bill(charge, end.time);
    charge.history.close(end.time);
    const DriverOutcome outcome = judge(end, observed.scenario.limits);
    const double soc = end.vehicle.state_of_charge();
    charge.battery.add(soc, scoring_);
    const auto of_battery = [&](double value) {
        return session.battery.capacity_kwh > 0 ? std::optional{value} : std::nullopt;
    };
    charges_.row(controller_, (*chargers_)[session.charger].name, places_[session.charger].first,
                 places_[session.charger].second, clock_.format(session.arrival), clock_.format(session.departure),
                 clock_.format(session.stated_departure),
                 end.vehicle.full() ? clock_.format(charge.full_at.value_or(end.time)) : "", session.energy_kwh,
                 outcome.delivered_kwh, end.vehicle.discharged_kwh(), outcome.shortfall_kwh, of_battery(soc),
                 charge.cost, static_cast<double>(charge.history.interruptions()),
                 engine::in_minutes(charge.history.fallback()), outcome.served ? flag(*outcome.served) : "",
                 flag(can_fit(observed.trace, session)), flag(end.cut_short), of_battery(end.vehicle.target_soc()),
                 of_battery(soc - end.vehicle.target_soc()),
                 of_battery(charge.battery.travelled() * session.battery.capacity_kwh),
                 of_battery(charge.battery.wear(scoring_)));
}

}  // namespace plugsim::studies
