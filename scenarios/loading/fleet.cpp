// Checks the groups of a fleet.
#include <fmt/core.h>

#include "scenarios/loading/distributions.hpp"
#include "scenarios/loading/placement.hpp"
#include "scenarios/loading/recording.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

constexpr double iec_61851_min_current_a = 6;

BatteryModel check_battery(const schema::Battery& written, const Context& context) {
    const bool tapers = written.has_model() ? written.model() == "cccv" : written.has_taper_soc();
    if (!tapers && written.has_taper_soc()) {
        context.source.fail(written, "taper_soc",
                            "an ideal battery does not taper. Set \"model: cccv\", or remove taper_soc.");
    }
    const auto value = [&](const char* key) { return check_value(written, key, context); };
    BatteryModel model{.capacity_kwh = *value("capacity_kwh"), .arrival_soc = value("arrival_soc")};
    model.target_soc = value("target_soc").value_or(model.target_soc);
    model.min_soc = value("min_soc").value_or(model.min_soc);
    model.taper_soc = value("taper_soc").value_or(tapers ? 0.8 : 1.0);
    model.efficiency = value("efficiency").value_or(model.efficiency);
    model.discharge_efficiency = value("discharge_efficiency").value_or(model.efficiency);
    return model;
}

void check_equipment(const schema::Group& written, const Context& context, Group& group) {
    const auto value = [&](const char* key) { return check_value(written, key, context); };
    group.charger_kw = *value("charger_kw");
    group.car_kw = value("car_kw");
    group.discharge_kw = value("discharge_kw").value_or(0);
    group.phase_count = written.has_phases() ? std::optional{written.phases()} : std::nullopt;
    group.placement = check_placement(written.placement(), context);
    group.whole_amperes = written.whole_amperes();
    group.min_current_a = value("min_current_a").value_or(group.whole_amperes ? iec_61851_min_current_a : 0);
    group.stated_departure_error_s = value("stated_departure_error").value_or(0);
    group.stated_energy_factor = value("stated_energy_factor").value_or(1);
    if (written.has_battery()) {
        group.battery = check_battery(written.battery(), context);
    } else if (written.has_discharge_kw()) {
        context.source.fail(
            written, "discharge_kw",
            "cars without a battery model cannot discharge. Add \"battery: {capacity_kwh: 60}\" or the like.");
    }
    const double rating_kw = group.charger_kw.quantile(0.5);
    const double least_kw =
        group.min_current_a.quantile(0.5) * context.scenario.world.phase_voltage_v * group.phases_at(rating_kw) / 1000;
    if (least_kw > rating_kw * (1 + 1e-9)) {
        context.source.fail(written, "charger_kw",
                            fmt::format("these chargers could never charge: their minimum current takes {:.3g} kW. "
                                        "Raise charger_kw, or lower min_current_a or phases.",
                                        least_kw));
    }
}

Habit check_habit(const schema::Group& written, const Context& context) {
    const auto require = [&](bool holds, const char* key, std::string_view problem) {
        if (!holds) {
            context.source.fail(written, key, problem);
        }
    };
    require(written.has_count(), "", "this group has no cars. Give it a count, or a log under sessions.");
    require(written.has_arrival(), "", "this group has no arrival. Add one, such as \"18:00\".");
    require(written.has_departure() || written.has_stay(), "", "this group's cars never leave. Add departure or stay.");
    require(!written.has_departure() || !written.has_stay(), "stay",
            "departure and stay say the same thing. Keep one.");
    require(written.has_energy_kwh() || written.battery().has_arrival_soc(), "",
            "this group needs no energy. Add energy_kwh, or a battery with arrival_soc.");
    Habit habit{*check_value(written, "count", context), *check_time(written, "arrival", context),
                check_time(written, "departure", context), check_value(written, "stay", context).value_or(0),
                check_value(written, "energy_kwh", context)};
    const double count = habit.count.quantile(0.5);
    require(!habit.count.fixed() || count == std::floor(count), "count", "count is not a whole number. Round it.");
    if (habit.departure && habit.departure->form != DailyTime::Form::time_of_day) {
        require(habit.departure->form == habit.arrival.form, "departure",
                "departure must be a time of day, or written as arrival is. Change it, or use stay.");
        require(habit.departure->median_s > habit.arrival.median_s, "departure",
                "these cars leave before they arrive. Make departure later.");
    }
    return habit;
}

void check_recording(const schema::Group& written, const ChargingLog& log, const Context& context, Group& group,
                     std::set<std::string>& names) {
    for (const char* key : {"count", "arrival", "departure", "stay", "energy_kwh"}) {
        if (written.GetReflection()->HasField(written, written.GetDescriptor()->FindFieldByName(key))) {
            context.source.fail(written, key,
                                fmt::format("this group takes its cars from a log, so {} has no effect. Remove it, or "
                                            "move it to a group of its own.",
                                            key));
        }
    }
    if (written.battery().has_arrival_soc()) {
        context.source.fail(written.battery(), "arrival_soc",
                            "the log's energy settles the state of charge on arrival. Remove arrival_soc, and set "
                            "target_soc if need be.");
    }
    group.recording = record(log, group, context.period(), written.sessions().use_stated(), names);
    const Location where = context.source.at(written, "sessions");
    const std::size_t outside = log.charges.size() - group.recording.sessions.size();
    if (group.recording.sessions.empty()) {
        throw InputError{where, fmt::format("no session of this log arrives during the run: they arrive from {} to {}. "
                                            "Change or remove start and duration.",
                                            log.first_arrival, log.last_arrival)};
    }
    if (outside > 0) {
        context.warn(where, fmt::format("{} of the log's {} sessions arrive outside the run and are left out.", outside,
                                        log.charges.size()));
    }
}

}  // namespace

std::vector<Group> check_fleet(const schema::Scenario& written, const DataFiles& files, const Context& context) {
    std::vector<Group> fleet;
    std::set<std::string> group_names;
    std::set<std::string> charger_names;
    double chargers = 0;
    double sessions = 0;
    const double days = std::ceil(engine::in_hours(context.period().to - context.period().from) / 24);
    for (const auto& entry : written.fleet()) {
        Group& group = fleet.emplace_back();
        group.name = entry.has_name() ? entry.name() : fmt::format("fleet{}", fleet.size() - 1);
        if (!group_names.insert(group.name).second) {
            context.source.fail(entry, "name",
                                fmt::format("two groups are called {}. Rename one.", in_quotes(group.name)));
        }
        check_equipment(entry, context, group);
        if (!entry.has_sessions()) {
            group.habit = check_habit(entry, context);
            chargers += group.most_cars();
            sessions += group.most_cars() * days;
        } else {
            chargers += 1;
            sessions += static_cast<double>(files.logs.at(&entry.sessions()).charges.size());
        }
        if (chargers > max_chargers || sessions > max_sessions) {
            context.source.fail(
                entry, "count",
                fmt::format("the fleet has more than {} chargers or {} sessions. Use fewer cars or a shorter run.",
                            max_chargers, max_sessions));
        }
    }
    const bool has_logs = !files.logs.empty();
    for (const Group& group : fleet) {
        for (std::size_t index = 0; has_logs && group.habit && static_cast<double>(index) < group.most_cars();
             ++index) {
            charger_names.insert(group.charger_name(index));
        }
    }
    for (int i = 0; i < written.fleet_size(); ++i) {
        if (const auto& entry = written.fleet(i); entry.has_sessions()) {
            check_recording(entry, files.logs.at(&entry.sessions()), context, fleet[i], charger_names);
        }
    }
    return fleet;
}

}  // namespace plugsim::scenarios
