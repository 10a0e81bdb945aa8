#include "scenarios/draw_fleet.hpp"

#include <algorithm>

#include "scenarios/behaviour.hpp"
#include "scenarios/draw_car.hpp"
#include "scenarios/draw_log.hpp"

namespace plugsim::scenarios {
namespace {

using engine::from_seconds;
using std::chrono::days;

struct Visit {
    Time arrival;
    std::uint64_t number;
    days day;
};

Duration wrapped(Duration span, Duration cycle) { return (span % cycle + cycle) % cycle; }

Time absolute(const World& world, DailyTime::Form form, double seconds, days day) {
    const Duration value = from_seconds(seconds) + day;
    return form == DailyTime::Form::elapsed ? world.start() + value : world.clock.instant(WallTime{value});
}

// A car's arrivals, in order. A time of day scatters around its median's occurrence on each day. The run's days form
// a ring for it, so that a draw which leaves by one end comes in by the other and none is lost. The warm-up's days
// form another, and so they move no arrival of the run.
void draw_arrivals(const World& world, const DailyTime& arrival, Draws draws, std::vector<Visit>& visits) {
    const WallTime start = world.clock.wall(world.start());
    const auto [first, end] = world.day_range();
    const Duration median = from_seconds(arrival.median_s);
    const bool dated = arrival.form == DailyTime::Form::dated;
    const days passed = dated ? std::max(days{0}, std::chrono::floor<days>(start - WallTime{median})) : days{0};
    visits.clear();
    for (days day = dated ? std::max(first, -passed) : first;
         day < end + days{arrival.form == DailyTime::Form::time_of_day ? 0 : 1}; ++day) {
        draws.visit = day.count();
        const double seconds = draws.of_visit(arrival.seconds, Purpose::arrival);
        Time time;
        if (arrival.form == DailyTime::Form::time_of_day) {
            const Duration drawn =
                wrapped(median - start.time_since_epoch(), days{1}) + day + from_seconds(seconds) - median;
            time = world.clock.instant(start + (day < days{0} ? first + wrapped(drawn, -first) : wrapped(drawn, end)));
        } else {
            time = absolute(world, arrival.form, seconds, day + passed);
        }
        if (time >= world.period.from && time < world.period.to) {
            visits.push_back({time, draws.visit, day + passed});
        }
    }
    std::ranges::sort(visits, {}, [](const Visit& visit) { return std::pair{visit.arrival, visit.number}; });
    visits.erase(std::ranges::unique(visits, {}, &Visit::arrival).begin(), visits.end());
}

Time draw_departure(const World& world, const Habit& habit, const Draws& draws, const Visit& visit) {
    const Time soonest = visit.arrival + Duration{1};
    const double seconds =
        draws.of_visit(habit.departure ? habit.departure->seconds : habit.stay_s, Purpose::departure);
    if (!habit.departure) {
        return std::max(soonest, visit.arrival + from_seconds(seconds));
    }
    if (habit.departure->form == DailyTime::Form::time_of_day) {
        return world.clock.next(wrapped(from_seconds(seconds), days{1}), soonest);
    }
    return std::max(soonest, absolute(world, habit.departure->form, seconds, visit.day));
}

void draw_visits(const World& world, const Group& group, Draws draws, const std::vector<Visit>& visits, Trace& trace) {
    const Habit& habit = *group.habit;
    for (std::size_t i = 0; i < visits.size(); ++i) {
        draws.visit = visits[i].number;
        // A car that comes back has left.
        const Time back = i + 1 < visits.size() ? visits[i + 1].arrival : engine::never;
        const Time departure = std::min(back, draw_departure(world, habit, draws, visits[i]));
        const double energy_kwh = habit.energy_kwh ? draws.of_visit(*habit.energy_kwh, Purpose::energy) : 0;
        add_session(group, draws,
                    {trace.chargers.size() - 1, visits[i].arrival, departure, energy_kwh, departure, energy_kwh},
                    trace);
    }
}

// Stays are drawn on their own, and can overlap. One then ends as the next begins, and the next waits if that would
// leave no time for the charge. A stay of the warm-up gives up energy instead, since it must move nothing in the run.
void make_way(Session& session, Session& next, double most_kw, Time start) {
    const Time charged =
        std::min(session.departure, session.arrival + engine::from_hours(session.energy_kwh / most_kw) + Duration{1});
    const Time latest = next.arrival < start ? start - Duration{1} : next.arrival;
    const Duration wait =
        std::max(Duration{}, (session.arrival < start ? std::min(charged, latest) : charged) - next.arrival);
    next.arrival += wait;
    next.departure += wait;
    session.departure = std::min(session.departure, next.arrival);
    if (session.departure < charged) {
        session.energy_kwh =
            std::min(session.energy_kwh, most_kw * engine::in_hours(session.departure - session.arrival));
    }
}

// Each day has the whole part of the model's number of stays, and one more with the probability that is left.
void draw_fitted_stays(const World& world, const Group& group, Draws draws, Trace& trace) {
    const WallTime origin = world.clock.wall(world.start());
    std::vector<std::pair<Session, std::uint64_t>> stays;
    for (auto [day, end] = world.day_range(); day < end; ++day) {
        const auto today = static_cast<std::uint64_t>(day.count());
        const auto count =
            static_cast<std::uint64_t>(group.model->stays_per_car_day + draws.uniform(today, Purpose::stays));
        for (std::uint64_t visit = today << 16; visit != (today << 16) + count; ++visit) {
            const Behaviour::Stay stay =
                group.model->draw(draws.stream, visit, static_cast<std::uint64_t>(Purpose::fitted_stay));
            const Time arrival =
                world.clock.instant(origin + day + wrapped(stay.time_of_day - origin.time_since_epoch(), days{1}));
            if (arrival >= world.period.from && arrival < world.period.to) {
                stays.emplace_back(Session{trace.chargers.size() - 1, arrival, arrival + stay.length, stay.energy_kwh},
                                   visit);
            }
        }
    }
    std::ranges::sort(stays, {}, [](const auto& stay) { return std::pair{stay.first.arrival, stay.second}; });
    for (std::size_t i = 0; i < stays.size() && stays[i].first.arrival < world.period.to; ++i) {
        Session& session = stays[i].first;
        if (i + 1 < stays.size()) {
            make_way(session, stays[i + 1].first, group.model->max_mean_power_kw, world.start());
        }
        session.stated_departure = session.departure;
        session.stated_energy_kwh = session.energy_kwh;
        draws.visit = stays[i].second;
        if (session.departure > session.arrival) {
            add_session(group, draws, session, trace);
        }
    }
}

}  // namespace

void draw_group(const World& world, const Group& group, Trace& trace) {
    const bool varies = group.count && !group.count->fixed();
    const auto count = static_cast<std::size_t>(
        varies ? group.cars_at(Draws{trace, group.name}.uniform(0, Purpose::count)) : group.usual_cars());
    if (group.logged()) {
        draw_log(world, group, count, trace);
        return;
    }
    std::vector<Visit> visits;
    for (std::size_t index = 0; index < count; ++index) {
        ChargerSpec& charger = trace.chargers.emplace_back(ChargerSpec{.name = group.charger_name(index)});
        const Draws draws{trace, charger.name};
        draw_hardware(world, group, draws, index, charger);
        if (group.model) {
            draw_fitted_stays(world, group, draws, trace);
        } else {
            draw_arrivals(world, group.habit->arrival, draws, visits);
            draw_visits(world, group, draws, visits, trace);
        }
    }
}

}  // namespace plugsim::scenarios
