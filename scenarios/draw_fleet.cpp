#include "scenarios/draw_fleet.hpp"

#include <algorithm>

namespace plugsim::scenarios {
namespace {

using engine::from_seconds;
using engine::key_of;
using std::chrono::days;

// These numbers key the draws, so changing one changes every trace.
enum class Purpose : std::uint64_t {
    count = 0,
    charger_kw = 1,
    discharge_kw = 2,
    min_current = 3,
    car_kw = 4,
    arrival = 5,
    departure = 6,
    energy = 7,
    stated_departure = 8,
    stated_energy = 9,
    capacity = 10,
    arrival_soc = 11,
    target_soc = 12,
    min_soc = 13,
    taper_soc = 14,
    efficiency = 15,
    discharge_efficiency = 16,
};

// The draws of one charger. `visit` numbers its sessions, and `car` the cars that they belong to.
struct Draws {
    engine::RandomStream stream;
    std::uint64_t visit = 0;
    std::uint64_t car = 0;

    Draws(const Trace& trace, std::string_view name) : stream{trace.replication, key_of(name), key_of("fleet")} {}
    [[nodiscard]] double draw(const Distribution& law, std::uint64_t index, Purpose purpose) const {
        return law.quantile(law.fixed() ? 0 : stream.at(index, static_cast<std::uint64_t>(purpose)));
    }
    [[nodiscard]] double of_visit(const Distribution& law, Purpose purpose) const { return draw(law, visit, purpose); }
    [[nodiscard]] double of_car(const Distribution& law, Purpose purpose) const { return draw(law, car, purpose); }
};

void draw_hardware(const World& world, const Group& group, const Draws& draws, std::size_t index,
                   ChargerSpec& charger) {
    charger.rating_kw = draws.draw(group.charger_kw, 0, Purpose::charger_kw);
    charger.discharge_kw = draws.draw(group.discharge_kw, 0, Purpose::discharge_kw);
    charger.phase_count = group.phases_at(charger.rating_kw);
    charger.phase = group.placement.phase;
    if (const auto& buses = group.placement.buses; charger.bus.empty() && !buses.empty()) {
        charger.bus = buses[index % buses.size()];
    }
    const double kw_per_ampere = world.phase_voltage_v * charger.phase_count / 1000;
    charger.step_kw = group.whole_amperes ? kw_per_ampere : 0;
    const double min_current_a = draws.draw(group.min_current_a, 0, Purpose::min_current);
    charger.min_power_kw = (group.whole_amperes ? std::ceil(min_current_a) : min_current_a) * kw_per_ampere;
}

// Of the energy, the state of charge on arrival and the target, two settle the third.
void draw_battery(const BatteryModel& model, const Draws& draws, bool energy_known, Session& session) {
    BatterySpec& battery = session.battery;
    battery = {.capacity_kwh = draws.of_car(model.capacity_kwh, Purpose::capacity),
               .min_soc = draws.of_car(model.min_soc, Purpose::min_soc),
               .taper_soc = draws.of_car(model.taper_soc, Purpose::taper_soc),
               .efficiency = draws.of_car(model.efficiency, Purpose::efficiency),
               .discharge_efficiency = draws.of_car(model.discharge_efficiency, Purpose::discharge_efficiency)};
    const double target_soc = draws.of_visit(model.target_soc, Purpose::target_soc);
    if (model.arrival_soc) {
        battery.arrival_soc = draws.of_visit(*model.arrival_soc, Purpose::arrival_soc);
        const double room_kwh =
            std::max(0.0, target_soc - battery.arrival_soc) * battery.capacity_kwh / battery.efficiency;
        session.energy_kwh = energy_known ? std::min(session.energy_kwh, room_kwh) : room_kwh;
        return;
    }
    // A car that takes this much energy must have a battery that holds it.
    const double stored_kwh = session.energy_kwh * battery.efficiency;
    battery.capacity_kwh = std::max(battery.capacity_kwh, stored_kwh / target_soc);
    battery.arrival_soc = std::max(0.0, target_soc - stored_kwh / battery.capacity_kwh);
}

// Completes a session whose times, and perhaps energy, are set.
void draw_car(const Group& group, const Draws& draws, const ChargerSpec& charger, Session& session) {
    session.car_kw =
        group.car_kw ? draws.of_car(*group.car_kw, Purpose::car_kw) : std::max(charger.rating_kw, charger.discharge_kw);
    const bool truthful = session.stated_energy_kwh == session.energy_kwh;
    if (group.battery) {
        draw_battery(*group.battery, draws, !group.habit || group.habit->energy_kwh, session);
    }
    session.stated_energy_kwh = (truthful ? session.energy_kwh : session.stated_energy_kwh) *
                                draws.of_visit(group.stated_energy_factor, Purpose::stated_energy);
    const Duration error = from_seconds(draws.of_visit(group.stated_departure_error_s, Purpose::stated_departure));
    session.stated_departure = std::max(session.arrival, session.stated_departure + error);
}

struct Visit {
    Time arrival;
    std::uint64_t number;
    days day;
};

Duration wrapped(Duration span, Duration cycle) { return (span % cycle + cycle) % cycle; }

Time absolute(const World& world, DailyTime::Form form, double seconds, days day) {
    const Duration value = from_seconds(seconds) + day;
    return form == DailyTime::Form::elapsed ? world.period.from + value : world.clock.instant(WallTime{value});
}

// A car's arrivals within the run, in order. A time of day scatters around its median's occurrence on each day. The
// run's days form a ring for it, so that a draw which leaves by one end comes in by the other and none is lost.
void draw_arrivals(const World& world, const DailyTime& arrival, Draws draws, std::vector<Visit>& visits) {
    const WallTime start = world.clock.wall(world.period.from);
    const days length = std::max(days{1}, std::chrono::ceil<days>(world.clock.wall(world.period.to) - start));
    const Duration median = from_seconds(arrival.median_s);
    const bool dated = arrival.form == DailyTime::Form::dated;
    const days first = dated ? std::max(days{0}, std::chrono::floor<days>(start - WallTime{median})) : days{0};
    visits.clear();
    for (days day = first; day < first + length + days{arrival.form == DailyTime::Form::time_of_day ? 0 : 1};
         ++day, ++draws.visit) {
        const double seconds = draws.of_visit(arrival.seconds, Purpose::arrival);
        Time time;
        if (arrival.form == DailyTime::Form::time_of_day) {
            const Duration usual = wrapped(median - start.time_since_epoch(), days{1}) + day;
            time = world.clock.instant(start + wrapped(usual + from_seconds(seconds) - median, length));
        } else {
            time = absolute(world, arrival.form, seconds, day);
        }
        if (time >= world.period.from && time < world.period.to) {
            visits.push_back({time, draws.visit, day});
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
        Session session{trace.chargers.size() - 1, visits[i].arrival, departure, energy_kwh, departure, energy_kwh};
        draw_car(group, draws, trace.chargers.back(), session);
        trace.sessions.push_back(session);
    }
}

void draw_recording(const World& world, const Group& group, Trace& trace) {
    const std::size_t first = trace.chargers.size();
    std::vector<Draws> draws;
    draws.reserve(group.recording.chargers.size());
    for (const ChargerSpec& named : group.recording.chargers) {
        draws.emplace_back(trace, named.name);
        draw_hardware(world, group, draws.back(), draws.size() - 1, trace.chargers.emplace_back(named));
    }
    for (Session session : group.recording.sessions) {
        Draws& own = draws[session.charger];
        session.charger += first;
        draw_car(group, own, trace.chargers[session.charger], session);
        own.car = ++own.visit;
        trace.sessions.push_back(session);
    }
}

}  // namespace

void draw_group(const World& world, const Group& group, Trace& trace) {
    if (!group.habit) {
        draw_recording(world, group, trace);
        return;
    }
    const auto count =
        static_cast<std::size_t>(std::round(Draws{trace, group.name}.draw(group.habit->count, 0, Purpose::count)));
    std::vector<Visit> visits;
    for (std::size_t index = 0; index < count; ++index) {
        ChargerSpec& charger = trace.chargers.emplace_back(ChargerSpec{.name = group.charger_name(index)});
        const Draws draws{trace, charger.name};
        draw_hardware(world, group, draws, index, charger);
        draw_arrivals(world, group.habit->arrival, draws, visits);
        draw_visits(world, group, draws, visits, trace);
    }
}

}  // namespace plugsim::scenarios
