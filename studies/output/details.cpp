#include "studies/output/details.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "studies/metrics/drivers.hpp"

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
        case Cause::message:
            return {"message", "a message for the strategy arrived"};
        case Cause::link_lost:
            return {"link_lost", "the link has been silent for too long"};
        case Cause::link_restored:
            return {"link_restored", "the link is back"};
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
    }
    return {};
}

std::string explain(const agents::PowerChange& change) {
    std::string reason{wording(change.cause).phrase};
    if (change.vehicle == nullptr || (change.vehicle->full() && change.power_kw == 0)) {
        return reason;
    }
    if (change.source.empty()) {
        return reason + "; the charger waits for a command";
    }
    return fmt::format("{}; {}{} asks for {:.4g} kW{}", reason, change.in_fallback ? "the fallback " : "",
                       change.source, change.set_point_kw, wording(change.limit).phrase);
}

std::string_view flag(bool value) { return value ? "true" : "false"; }

}  // namespace

std::vector<std::string> result_files() {
    return {"series.csv", "charges.csv", "events.csv", "runs.csv", "results.json"};
}

Details::Details(OutputFolder& folder)
    : series_{folder.file("series.csv")}, charges_{folder.file("charges.csv")}, events_{folder.file("events.csv")} {
    series_.row("controller", "time", "elapsed_s", "load_kw", "base_load_kw", "pv_kw", "charging_kw", "price_per_kwh");
    charges_.row("controller", "charger", "arrival", "departure", "stated_departure", "full_at", "requested_kwh",
                 "delivered_kwh", "discharged_kwh", "shortfall_kwh", "final_soc", "cost", "interruptions",
                 "fallback_minutes", "served", "fits_stay", "cut_short");
    events_.row("controller", "time", "elapsed_s", "charger", "event", "power_kw", "set_point_kw", "set_by",
                "in_fallback", "limited_by", "reason");
}

void Details::watch(const Controller& controller, const Observed& observed) {
    controller_ = controller.name;
    clock_ = observed.trace.clock;
    period_ = observed.trace.period;
    chargers_ = &observed.trace.chargers;
    open_charges_.assign(chargers_->size(), {});
    price_integral_ = 0;
    observed.probes.grid.connect([this](const auto& change) { add(change); });
    observed.probes.power.connect([this](const auto& change) { add(change); });
    observed.probes.link.connect([this](const auto& change) { add(change); });
    observed.probes.session_end.connect([this, observed](const auto& end) { add(end, observed); });
}

void Details::end_run(bool finished) {
    if (load_) {
        write(*load_);
        load_->time = period_.to;
        if (finished) {
            write(*load_);
        }
    }
    load_.reset();
}

void Details::write(const Load& load) {
    series_.row(controller_, clock_.format(load.time), engine::in_seconds(load.time - period_.from),
                load.state.power_kw, load.base_load_kw, load.pv_kw, load.state.charging_kw, load.price_per_kwh);
}

double Details::price_integral(Time time) const {
    return load_ ? price_integral_ + load_->price_per_kwh * engine::in_hours(time - load_->time) : 0;
}

void Details::bill(Charge& charge, Time time) const {
    const double integral = price_integral(time);
    charge.cost += charge.power_kw * (integral - charge.price_integral);
    charge.price_integral = integral;
}

void Details::add(const agents::GridChange& change) {
    if (load_ && load_->time < change.time) {
        write(*load_);
    }
    price_integral_ = price_integral(change.time);
    load_ = {change.time, change.state, change.base_load_kw, change.pv_kw, change.price_per_kwh};
}

void Details::add(const agents::PowerChange& change) {
    Charge& charge = open_charges_[change.charger];
    bill(charge, change.time);
    charge.power_kw = change.power_kw;
    charge.history.add(change);
    const bool full = change.vehicle != nullptr && change.vehicle->full();
    charge.full_at = full ? std::optional{charge.full_at.value_or(change.time)} : std::nullopt;
    events_.row(controller_, clock_.format(change.time), engine::in_seconds(change.time - period_.from),
                (*chargers_)[change.charger].name, wording(change.cause).code, change.power_kw, change.set_point_kw,
                change.source, flag(change.in_fallback), wording(change.limit).code, explain(change));
}

void Details::add(const agents::LinkChange& change) {
    static constexpr std::array<Wording, 4> verdicts{{{"offline", "the charger no longer hears the coordinator"},
                                                      {"online", "the charger hears the coordinator again"},
                                                      {"unreachable", "the coordinator no longer hears the charger"},
                                                      {"reachable", "the coordinator hears the charger again"}}};
    const Wording& verdict = verdicts.at((change.at_coordinator ? 2 : 0) + (change.online ? 1 : 0));
    events_.row(controller_, clock_.format(change.time), engine::in_seconds(change.time - period_.from),
                (*chargers_)[change.charger].name, verdict.code, open_charges_[change.charger].power_kw, "", "", "", "",
                verdict.phrase);
}

void Details::add(const agents::SessionEnd& end, const Observed& observed) {
    const scenarios::Session& session = end.vehicle.session();
    Charge charge = std::exchange(open_charges_[session.charger], {});
    bill(charge, end.time);
    charge.history.close(end.time);
    const DriverOutcome outcome = judge(end, observed.scenario.limits);
    const bool has_battery = session.battery.capacity_kwh > 0;
    charges_.row(controller_, (*chargers_)[session.charger].name, clock_.format(session.arrival),
                 clock_.format(session.departure), clock_.format(session.stated_departure),
                 end.vehicle.full() ? clock_.format(charge.full_at.value_or(end.time)) : "", session.energy_kwh,
                 outcome.delivered_kwh, end.vehicle.discharged_kwh(), outcome.shortfall_kwh,
                 has_battery ? std::optional{end.vehicle.state_of_charge()} : std::nullopt, charge.cost,
                 static_cast<double>(charge.history.interruptions()), engine::in_minutes(charge.history.fallback()),
                 outcome.served ? flag(*outcome.served) : "", flag(can_fit(observed.trace, session)),
                 flag(end.cut_short));
}

RunTable::RunTable(OutputFolder& folder) : table_{folder.file("runs.csv")} {
    table_.row("replication", "controller", "metric", "value");
}

void RunTable::add(std::uint64_t replication, const Controller& controller, const Outcome* outcome) {
    const auto write = [&](std::string_view metric, double value) {
        table_.row(static_cast<double>(replication), controller.name, metric, value);
    };
    write("failed", outcome == nullptr ? 1 : 0);
    if (outcome != nullptr) {
        write("overloaded", outcome->overloaded ? 1 : 0);
        for (const Metric& metric : outcome->metrics) {
            write(metric.name, metric.value);
        }
    }
}

}  // namespace plugsim::studies
