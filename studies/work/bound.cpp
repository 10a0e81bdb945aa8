#include "studies/work/bound.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/calendar.hpp"
#include "maths/programme/charging_programme.hpp"

namespace plugsim::studies {
namespace {

using maths::ChargingProblem;
using scenarios::Session;

/// A stretch of the run without cars.
struct Stretch {
    Time from;
    double price_per_kwh;
    double other_kw;
    std::vector<double> room_kw;  // by rated transformer
};

struct Site {
    std::vector<Stretch> stretches;
    std::vector<std::vector<maths::LinearProgramme::Term>> shares;  // by charger
};

void survey(const agents::GridSpan& span, std::size_t chargers, Site& site) {
    const power::GridState& state = span.grid.state();
    Stretch stretch{span.during.from, span.price_per_kwh, state.power_kw};
    for (const power::Loading& loading : state.transformers) {
        const double kvar = loading.power_kva.imag();
        stretch.room_kw.push_back(std::sqrt(std::max(0.0, loading.rating_kva * loading.rating_kva - kvar * kvar)) -
                                  loading.power_kva.real());
    }
    site.stretches.push_back(std::move(stretch));
    for (auto charger = static_cast<std::uint32_t>(site.shares.size()); charger < chargers; ++charger) {
        site.shares.emplace_back();
        for (std::size_t limit = 0; limit < state.transformers.size(); ++limit) {
            if (span.grid.behind(charger, state.transformers[limit].site)) {
                site.shares.back().push_back({static_cast<int>(limit), 1});
            }
        }
    }
}

/// Those that load the measured part of the run from their arrival, with their drivers' last word on the energy.
std::vector<Session> sessions_of(const scenarios::Trace& trace) {
    std::vector<std::vector<const scenarios::Revision*>> revisions(trace.chargers.size());
    for (const scenarios::Revision& revision : trace.revisions) {
        revisions[revision.charger].push_back(&revision);
    }
    std::vector<Session> sessions;
    for (Session session : trace.sessions) {
        session.departure = std::min(session.departure, trace.period.to);
        for (const scenarios::Revision* revision : revisions[session.charger]) {
            if (session.arrival <= revision->time && revision->time < session.departure) {
                session.energy_kwh = revision->energy_kwh;
            }
        }
        if (session.arrival < trace.measured().from && trace.chargers[session.charger].discharge_kw > 0) {
            // What it holds when the warm-up ends depends on the controller, so grant it the most.
            session.arrival = trace.measured().from;
            session.energy_kwh = 0;
            session.battery.arrival_soc = 1;
        }
        if (session.arrival >= trace.measured().from && session.arrival < session.departure) {
            sessions.push_back(session);
        }
    }
    return sessions;
}

ChargingProblem::Car car_of(const Session& session, const scenarios::ChargerSpec& charger) {
    agents::Vehicle vehicle{session};
    ChargingProblem::Car car{.max_kw = std::min(charger.stepped(charger.rating_kw), vehicle.max_power_kw())};
    for (Duration left = session.departure - session.arrival;
         !vehicle.full() && left > Duration{0} && car.max_kw > 0;) {
        const double power_kw = std::min(car.max_kw, vehicle.accepted_kw());
        if (const Duration next = vehicle.time_to_change(power_kw); next <= left) {
            vehicle.reach_change(power_kw);
            left -= next;
        } else {
            vehicle.flow(power_kw, std::exchange(left, {}));
        }
    }
    car.need_kwh = std::min(vehicle.charged_kwh(), car.max_kw * engine::in_hours(session.departure - session.arrival));
    if (const scenarios::BatterySpec& battery = session.battery; battery.capacity_kwh > 0 && charger.discharge_kw > 0) {
        car.discharge_kw = std::min(charger.discharge_kw, vehicle.max_discharge_kw());
        car.least_kwh = -std::max(0.0, battery.arrival_soc - battery.min_soc) * battery.capacity_kwh;
        car.most_kwh = std::max(car.need_kwh, (1 - battery.arrival_soc) * battery.capacity_kwh / battery.efficiency);
        const bool may_end_lower = charger.stationary || battery.arrival_soc == 1;
        car.need_kwh = may_end_lower ? car.least_kwh : std::max(car.least_kwh, car.need_kwh - battery.surplus_kwh);
    }
    return car;
}

ChargingProblem problem_of(const scenarios::Trace& trace, const Site& site) {
    const std::vector<Session> sessions = sessions_of(trace);
    std::vector<Time> edges{trace.period.to};
    std::ranges::transform(site.stretches, std::back_inserter(edges), &Stretch::from);
    for (const Session& session : sessions) {
        edges.insert(edges.end(), {session.arrival, session.departure});
    }
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());

    ChargingProblem problem{.yield = ChargingProblem::Yield::limits};
    problem.room_kw.resize(site.stretches.front().room_kw.size());
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
        const Stretch& stretch = *std::prev(std::ranges::upper_bound(site.stretches, edges[i], {}, &Stretch::from));
        problem.intervals.push_back(
            {engine::in_hours(edges[i + 1] - edges[i]), stretch.price_per_kwh, stretch.other_kw});
        for (std::size_t limit = 0; limit < stretch.room_kw.size(); ++limit) {
            problem.room_kw[limit].push_back(stretch.room_kw[limit]);
        }
    }
    std::size_t variables = 0;
    for (const Session& session : sessions) {
        ChargingProblem::Car& car = problem.cars.emplace_back(car_of(session, trace.chargers[session.charger]));
        car.first = std::ranges::lower_bound(edges, session.arrival) - edges.begin();
        car.end = std::ranges::lower_bound(edges, session.departure) - edges.begin();
        car.shares = site.shares[session.charger];
        variables += car.end - car.first;
    }
    if (variables > max_bound_variables) {
        throw scenarios::InputError{{},
                                    fmt::format("the bound needs {} variables, and the limit is {}. Use fewer cars, "
                                                "a shorter run or a base load with fewer steps.",
                                                variables, max_bound_variables)};
    }
    return problem;
}

}  // namespace

Bound find_bound(Runner& runner, const scenarios::Trace& trace) {
    Site site;
    runner.run(trace, {}, [&](const Controller&, const Observed& observed) {
        observed.probes.span.connect([&](const agents::GridSpan& span) { survey(span, trace.chargers.size(), site); });
    });
    const ChargingProblem problem = problem_of(trace, site);
    Bound bound;
    for (const ChargingProblem::Car& car : problem.cars) {
        bound.energy_delivered_kwh += std::max(0.0, car.need_kwh);
    }
    try {
        maths::ChargingProgramme programme{problem};
        bound.overload_kwh = programme.settle_slack_kwh();
        bound.cost = programme.minimise_cost();
        bound.peak_kw = maths::ChargingProgramme{problem}.minimise_peak_kw();
    } catch (const std::runtime_error& error) {
        throw engine::RunFailure{error.what()};
    }
    return bound;
}

}  // namespace plugsim::studies
