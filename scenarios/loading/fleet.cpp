// Checks the groups of a fleet.
#include <fmt/core.h>

#include "scenarios/loading/distributions.hpp"
#include "scenarios/loading/laying.hpp"
#include "scenarios/loading/model_file.hpp"
#include "scenarios/loading/recording.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

Habit check_habit(const schema::Group& written, const Context& context) {
    const auto require = [&](bool holds, const char* key, std::string_view problem) {
        if (!holds) {
            context.source.fail(written, key, problem);
        }
    };
    require(written.has_arrival(), "", "this group has no arrival. Add one, such as \"18:00\".");
    require(written.has_departure() || written.has_stay(), "", "this group's cars never leave. Add departure or stay.");
    require(!written.has_departure() || !written.has_stay(), "stay",
            "departure and stay say the same thing. Keep one.");
    require(written.has_energy_kwh() || written.battery().has_arrival_soc(), "",
            "this group needs no energy. Add energy_kwh, or a battery with arrival_soc.");
    Habit habit{*check_time(written, "arrival", context), check_time(written, "departure", context),
                check_value(written, "stay", context).value_or(0), check_value(written, "energy_kwh", context)};
    if (habit.departure && habit.departure->form != DailyTime::Form::time_of_day) {
        require(habit.departure->form == habit.arrival.form, "departure",
                "departure must be a time of day, or written as arrival is. Change it, or use stay.");
        require(habit.departure->median_s > habit.arrival.median_s, "departure",
                "these cars leave before they arrive. Make departure later.");
    }
    return habit;
}

// For a group whose stays come from `origin`.
void refuse_own_stays(const schema::Group& written, std::string_view origin, const Context& context) {
    for (const char* key : {"arrival", "departure", "stay", "energy_kwh"}) {
        if (written.GetReflection()->HasField(written, written.GetDescriptor()->FindFieldByName(key))) {
            context.source.fail(written, key,
                                fmt::format("this group takes its cars from a {}, so {} has no effect. Remove it, or "
                                            "move it to a group of its own.",
                                            origin, key));
        }
    }
    if (written.battery().has_arrival_soc()) {
        context.source.fail(written.battery(), "arrival_soc",
                            fmt::format("the {}'s energy settles the state of charge on arrival. Remove arrival_soc, "
                                        "and set target_soc if need be.",
                                        origin));
    }
}

void check_stays(const schema::Group& written, const Context& context, Group& group) {
    group.count = check_value(written, "count", context);
    if (!group.count && !written.has_sessions()) {
        context.source.fail(written, "", "this group has no cars. Give it a count, or a log under sessions.");
    }
    if (group.count && group.count->fixed() && group.count->quantile(0.5) != group.usual_cars()) {
        context.source.fail(written, "count", "count is not a whole number. Round it.");
    }
    if (written.has_sessions() && written.has_model()) {
        context.source.fail(written, "model", "sessions and model both give the stays. Keep one.");
    }
    if (written.has_sessions()) {
        refuse_own_stays(written, "log", context);
    } else if (written.has_model()) {
        refuse_own_stays(written, "model", context);
        group.model = std::make_shared<const Behaviour>(
            read_behaviour(context.path(written.model()), context.source.at(written, "model")));
    } else {
        group.habit = check_habit(written, context);
    }
}

void check_logged_batteries(const schema::Group& written, const Recording& recording, const Context& context) {
    const auto& logged = recording.preferences;
    if (!written.has_battery()) {
        if (!logged.empty()) {
            context.warn(context.source.at(written, "sessions"),
                         "the log tells of batteries, but this group has none. Add \"battery: {model: ideal}\" to use "
                         "those columns.");
        }
        return;
    }
    const bool sized = !logged.empty() &&
                       std::ranges::all_of(logged, [](const Preferences& one) { return one.capacity_kwh.has_value(); });
    if (!sized && !written.battery().has_capacity_kwh()) {
        context.source.fail(
            written, "battery",
            "this battery has no capacity, and the log does not give one in every row. Add capacity_kwh.");
    }
    const double max_soc =
        written.battery().has_max_soc() ? check_value(written.battery(), "max_soc", context)->quantile(0.5) : 1;
    if (const auto above =
            std::ranges::count_if(logged, [&](const Preferences& one) { return one.target_soc > max_soc + 1e-9; });
        above > 0) {
        context.warn(context.source.at(written.battery(), "max_soc"),
                     fmt::format("the log has {} above max_soc, which stands in.", counted(above, "target")));
    }
}

void check_recording(const schema::Group& written, const ChargingLog& log, const Context& context, Group& group,
                     std::set<std::string>& names) {
    const schema::LogFile& file = written.sessions();
    const bool resampled = file.has_resample();
    const engine::Interval part = resampled ? resampled_part(file.resample(), context) : context.period();
    group.recording = record(log, group, part, file.use_stated(), names);
    const Location where = context.source.at(written, "sessions");
    const auto& sessions = group.recording.sessions;
    if (sessions.empty()) {
        throw InputError{where, fmt::format("no session of this log arrives during {}: they arrive from {} to {}. "
                                            "Change or remove {}.",
                                            resampled ? "the days to draw from" : "the run", log.first_arrival,
                                            log.last_arrival, resampled ? "from and to" : "start and duration")};
    }
    check_logged_batteries(written, group.recording, context);
    if (!resampled && sessions.size() < log.charges.size()) {
        context.warn(where, fmt::format("{} of the log's {} sessions arrive outside the run and are left out.",
                                        log.charges.size() - sessions.size(), log.charges.size()));
    }
    if (!resampled && group.most_cars() <= static_cast<double>(group.recording.chargers.size())) {
        return;
    }
    const engine::Interval logged{std::max(part.from, log.charges.front().arrival),
                                  std::min(part.to, log.charges.back().arrival + Duration{1})};
    group.recorded_days = cut_into_days(group.recording, resampled ? logged : part, context.scenario.world,
                                        file.resample().days() != "any-day");
    group.recorded_days->keeps_first_copy = !resampled;
    if (const std::size_t days = group.recorded_days->days.size(); days < 7) {
        context.warn(where, fmt::format("there {} to draw from, so many cars will arrive together. Use a longer log{}.",
                                        days == 1 ? "is only 1 day" : fmt::format("are only {} days", days),
                                        resampled ? "" : ", and add \"resample: like-day\" beside its file"));
    }
}

// About as many as a replication will have.
double sessions_of(const Group& group, const World& world) {
    const auto [first, end] = world.day_range();
    const auto days = static_cast<double>((end - first).count());
    if (!group.logged()) {
        return group.most_cars() * days * (group.model ? group.model->stays_per_car_day : 1);
    }
    const double copies = group.most_cars() / static_cast<double>(group.recording.chargers.size());
    return copies * static_cast<double>(group.recording.sessions.size()) *
           (group.recorded_days ? days / static_cast<double>(group.recorded_days->days.size()) : 1);
}

}  // namespace

std::vector<Group> check_fleet(const schema::Scenario& written, const DataFiles& files, const Context& context) {
    std::vector<Group> fleet;
    std::set<std::string> group_names;
    std::set<std::string> charger_names;
    double chargers = 0;
    double sessions = 0;
    const auto count = [&](const schema::Group& entry, const Group& group) {
        chargers += group.most_cars();
        sessions += sessions_of(group, context.scenario.world);
        if (chargers > max_chargers || sessions > max_sessions) {
            context.source.fail(
                entry, "count",
                fmt::format("the fleet has more than {} chargers or {} sessions. Use fewer cars or a shorter run.",
                            max_chargers, max_sessions));
        }
    };
    for (const auto& entry : written.fleet()) {
        Group& group = fleet.emplace_back();
        group.name = entry.has_name() ? entry.name() : fmt::format("fleet{}", fleet.size() - 1);
        if (!group_names.insert(group.name).second) {
            context.source.fail(entry, "name",
                                fmt::format("two groups are called {}. Rename one.", in_quotes(group.name)));
        }
        check_equipment(entry, context, group);
        check_stays(entry, context, group);
        if (!group.logged()) {
            count(entry, group);
            for (std::size_t index = 0; !files.logs.empty() && static_cast<double>(index) < group.most_cars();
                 ++index) {
                charger_names.insert(group.charger_name(index));
            }
        }
    }
    for (int i = 0; i < written.fleet_size(); ++i) {
        if (const auto& entry = written.fleet(i); entry.has_sessions()) {
            check_recording(entry, files.logs.at(&entry.sessions()), context, fleet[i], charger_names);
            count(entry, fleet[i]);
        }
    }
    return fleet;
}

}  // namespace plugsim::scenarios
