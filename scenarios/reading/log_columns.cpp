#include "scenarios/reading/log_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "scenarios/reading/stamp.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/time_column.hpp"

namespace plugsim::scenarios {
namespace {

using namespace sense;
using Slot = const Column* LogColumns::*;

constexpr auto roles = std::to_array<std::pair<std::string_view, Slot>>({
    {"arrival", &LogColumns::arrival},
    {"arrival_time", &LogColumns::arrival_time},
    {"departure", &LogColumns::departure},
    {"departure_time", &LogColumns::departure_time},
    {"duration", &LogColumns::duration},
    {"energy", &LogColumns::energy},
    {"meter_start", &LogColumns::meter_start},
    {"meter_stop", &LogColumns::meter_stop},
    {"charger", &LogColumns::charger},
    {"port", &LogColumns::port},
    {"bus", &LogColumns::bus},
    {"stated_departure", &LogColumns::stated_departure},
    {"stated_energy", &LogColumns::stated_energy},
    {"capacity_kwh", &LogColumns::capacity_kwh},
    {"arrival_soc", &LogColumns::arrival_soc},
    {"target_soc", &LogColumns::target_soc},
    {"soc_change", &LogColumns::soc_change},
    {"max_c_rate", &LogColumns::max_c_rate},
    {"usable_kwh", &LogColumns::usable_kwh},
});

std::string_view role_of(Slot slot) {
    return std::ranges::find(roles, slot, [](const auto& role) { return role.second; })->first;
}

int points(bool condition, int worth) { return condition ? worth : 0; }

// The time at the charger matters, not the time that current flowed. Local time tells more than UTC.
int stay_points(const Column& column) {
    const Heading& heading = column.heading;
    return points(heading.has(connected), 8) - points(heading.has(charging), 4) + points(column.has_clock_times, 2) +
           points(column.has_offsets || heading.has(local), 1) + points(!heading.says("utc gmt"), 1);
}

int opening_score(const Column& column) {
    const Heading& heading = column.heading;
    if (heading.ends() || heading.has(stated | aside | duration)) {
        return 0;
    }
    return stay_points(column) + (heading.has(start | connected) ? 60 : (heading.begins() ? 40 : 20));
}

int closing_score(const Column& column) {
    const Heading& heading = column.heading;
    return points(heading.ends() && !heading.has(stated | aside | duration),
                  stay_points(column) + (heading.has(end | connected) ? 60 : 40));
}

int duration_score(const Column& column) {
    const Heading& heading = column.heading;
    const bool timed = heading.has(time) || column.spans || measures(column.unit, Dimension::time);
    const bool named = heading.has(duration) || (timed && heading.has(connected | charging | total | session));
    const bool fits =
        column.spans || (column.numbers && !column.dated() && (!column.unit || measures(column.unit, Dimension::time)));
    return points(named && fits && !heading.has(start | end | stated | aside | price),
                  10 + points(heading.has(connected), 4) + points(heading.has(total), 2) +
                      points(heading.has(duration), 1) - points(heading.has(charging), 6));
}

int any_energy_score(const Column& column) {
    const Heading& heading = column.heading;
    const bool measured = measures(column.unit, Dimension::energy);
    // Logs often write "kW" for kWh, which is refused later with its remedy.
    const bool named = heading.has(energy) && (!column.unit || measures(column.unit, Dimension::power));
    return points((measured || named) && !heading.has(aside | price | id) && !column.dated(),
                  10 + points(heading.has(delivered), 4) + points(measured, 2) + points(heading.has(energy), 2) +
                      points(heading.has(total), 1) + points(column.numbers, 1) - points(heading.says("pv solar"), 8));
}

int energy_score(const Column& column) {
    return points(!column.heading.has(stated | start | end), any_energy_score(column));
}

int stated_energy_score(const Column& column) {
    return points(column.heading.has(stated) && column.numbers, any_energy_score(column));
}

int meter_score(const Column& column, Senses side) {
    const Heading& heading = column.heading;
    return points(
        column.numbers && !column.dated() && heading.has(side) && !heading.has(aside | stated | price) &&
            (heading.has(meter | energy) || heading.says("value") || measures(column.unit, Dimension::energy)),
        1);
}

bool could_identify(const Column& column) {
    return !column.heading.has(party | session | aside | start | end | date | time | duration | energy | power |
                               price) &&
           (column.numbers ? column.whole_numbers : !column.dated() && !column.spans) && !column.unit;
}

int charger_score(const Column& column) {
    const Heading& heading = column.heading;
    return points(could_identify(column) && heading.has(charger | device) && !heading.has(port),
                  1 + points(heading.has(charger) || heading.has(charging), 16) + points(column.filled_share > 0.9, 8) +
                      points(!heading.says("station"), 4) + points(heading.has(id), 2) + points(heading.has(name), 1));
}

int port_score(const Column& column) {
    return points(could_identify(column) && column.heading.has(port),
                  1 + points(column.heading.has(id), 2) + points(column.numbers, 1));
}

class Caster {
public:
    Caster(const Table& table, const Columns& columns, const Source& source)
        : table_{table}, columns_{columns}, source_{source} {}

    LogColumns cast(const std::map<std::string, std::string>& named) && {
        for (const auto& [role, choice] : named) {
            follow_user(role, choice);
        }
        cast_preferences();
        cast_times();
        cast_energy();
        // A charger that the user names is the whole identity.
        if (found_.charger == nullptr) {
            pick(&LogColumns::charger, charger_score, false);
            if (!settled_.contains("charger")) {
                pick(&LogColumns::port, port_score, false);
            }
        }
        pick(&LogColumns::bus,
             [](const Column& column) { return points(could_identify(column) && column.heading.has(bus), 1); });
        for (const auto& [role, slot] : roles) {
            if (found_.*slot != nullptr && (slot != &LogColumns::duration || !found_.has_end())) {
                std::string topic{role};
                std::ranges::replace(topic, '_', ' ');
                source_.fact(topic, (found_.*slot)->label);
            }
        }
        return found_;
    }

private:
    void follow_user(const std::string& role, const std::string& choice) {
        const auto* const entry = std::ranges::find(roles, role, [](const auto& one) { return one.first; });
        if (entry == roles.end()) {
            std::vector<std::string> names;
            std::ranges::transform(roles, std::back_inserter(names),
                                   [](const auto& one) { return std::string{one.first}; });
            source_.fail_option("a column's role", role, suggest(role, names));
        }
        Slot slot = entry->second;
        const Column* column =
            choice == "none" ? nullptr : &named_column(table_, columns_, "the column for " + role, choice, source_);
        if (column != nullptr && column->times_of_day && is_among(role, "arrival departure")) {
            slot = role == "arrival" ? &LogColumns::arrival_time : &LogColumns::departure_time;
        }
        found_.*slot = column;
        settled_.insert(role_of(slot));
    }

    [[nodiscard]] bool taken(const Column& column) const {
        return std::ranges::any_of(roles, [&](const auto& role) { return found_.*role.second == &column; });
    }

    [[nodiscard]] bool same_cells(const Column& one, const Column& other) const {
        for (std::size_t row = 0; row < table_.size(); ++row) {
            if (table_.at(row, one.index) != table_.at(row, other.index)) {
                return false;
            }
        }
        return true;
    }

    // A tie is an error for a `vital` role, and otherwise goes to the first column, with a warning.
    void pick(Slot slot, const std::function<int(const Column&)>& score, bool vital = true) {
        const std::string_view role = role_of(slot);
        if (found_.*slot != nullptr || settled_.contains(role)) {
            return;
        }
        const Choice best =
            best_columns(columns_, [&](const Column& column) { return taken(column) ? 0 : score(column); });
        if (best.empty()) {
            return;
        }
        found_.*slot = best[0];
        if (!std::all_of(best.begin() + 1, best.end(),
                         [&](const Column* other) { return same_cells(*best[0], *other); })) {
            const std::string tie = fmt::format("each of {} could be the {}.", list_of(best), role);
            if (vital) {
                source_.fail(table_.header_line, fmt::format("{} {}", tie, column_remedy(role, source_)));
            }
            source_.warn(table_.header_line,
                         fmt::format("{} The first was taken. {}", tie, column_remedy(role, source_)));
        }
    }

    void refuse_unknown_zone(const Column& column) const {
        const std::size_t space = column.example.rfind(' ');
        const std::string_view zone = column.example.substr(space + 1);
        const auto time = parse_stamp(column.example.substr(0, space));
        if (time && time->has_time && !parse_stamp(column.example) && std::ranges::all_of(zone, is_upper)) {
            source_.fail(
                table_.line(0),
                fmt::format("{} in {} is no zone that has one known offset. Replace it with its offset, such as "
                            "+05:30, or remove it and set {}.",
                            in_quotes(zone), column.label, source_.option("time_zone")));
        }
    }

    // A column that has the name for a role but not the cells is the likely cause, so it is shown.
    [[noreturn]] void fail_without(std::string_view what, std::string_view role,
                                   const std::function<int(const Column&)>& by_name) const {
        const Choice likely =
            best_columns(columns_, [&](const Column& column) { return taken(column) ? 0 : by_name(column); });
        const std::string hint = likely.empty() ? ""
                                                : fmt::format(" {} holds values such as {}.", likely[0]->label,
                                                              in_quotes(likely[0]->example));
        if (!likely.empty()) {
            refuse_unknown_zone(*likely[0]);
        }
        source_.fail(table_.header_line, fmt::format("no column gives {}.{} {} The columns are {}.", what, hint,
                                                     column_remedy(role, source_), list_of(columns_)));
    }

    // Names that say nothing leave the cells: of just two columns of dates with times, the earlier is the arrival.
    void cast_unnamed_times() {
        Choice dated;
        for (const Column& column : columns_) {
            if (column.dated()) {
                dated.push_back(&column);
            }
        }
        const auto mute = [&](const Column* column) {
            return column->dates && column->has_clock_times && !taken(*column) &&
                   !column->heading.has(start | end | from | to | connected | stated | aside);
        };
        if (dated.size() != 2 || !std::ranges::all_of(dated, mute) || settled_.contains("arrival") ||
            settled_.contains("departure")) {
            return;
        }
        std::ptrdiff_t rising = 0;
        for (std::size_t row = 0; row < std::min<std::size_t>(table_.size(), 200); ++row) {
            const auto wall = [&](const Column* column) {
                const Stamp stamp = parse_stamp(table_.at(row, column->index)).value_or(Stamp{});
                return stamp.wall(DateOrder::dmy) ? stamp.wall(DateOrder::dmy) : stamp.wall(DateOrder::mdy);
            };
            rising += wall(dated[0]) <= wall(dated[1]) ? 1 : -1;
        }
        found_.arrival = dated[rising >= 0 ? 0 : 1];
        found_.departure = dated[rising >= 0 ? 1 : 0];
        source_.warn(table_.header_line,
                     fmt::format("no name says which column is the arrival, so the earlier of {} was taken. {}",
                                 list_of(dated), column_remedy("arrival", source_)));
    }

    void cast_times() {
        cast_unnamed_times();
        pick(&LogColumns::arrival, [](const Column& column) {
            return points(
                column.dated() && (!column.numbers || column.heading.has(start | from | date | time | connected)),
                opening_score(column));
        });
        if (found_.arrival == nullptr) {
            fail_without("the date of arrival", "arrival",
                         [](const Column& column) { return points(column.heading.begins(), 1); });
        }
        if (!found_.arrival->has_clock_times) {
            pick(&LogColumns::arrival_time, [](const Column& column) {
                const bool named = column.heading.begins() ||
                                   (column.heading.has(time) && !column.heading.has(charging | total)) ||
                                   column.heading.has(connected);
                return points(holds_times_of_day(column) && named, opening_score(column));
            });
        }
        // A duration that the user names replaces the end times.
        if (found_.duration == nullptr) {
            pick(&LogColumns::departure,
                 [](const Column& column) { return points(column.dated(), closing_score(column)); });
        }
        const bool end_unwanted =
            found_.departure == nullptr && (found_.duration != nullptr || settled_.contains("departure"));
        if (!end_unwanted && (found_.departure == nullptr || !found_.departure->has_clock_times)) {
            pick(&LogColumns::departure_time,
                 [](const Column& column) { return points(holds_times_of_day(column), closing_score(column)); });
        }
        if (found_.has_end()) {
            // It only tells days and repeated hours apart, so it must be sure to measure the stay.
            pick_quietly(&LogColumns::duration, [](const Column& column) {
                return points(column.spans || column.unit, duration_score(column));
            });
        } else {
            pick(&LogColumns::duration, duration_score);
        }
        if (!found_.has_end() && found_.duration == nullptr) {
            fail_without("the departure or the duration", "departure", [](const Column& column) {
                return points(column.heading.ends() || column.heading.has(duration), 1);
            });
        }
        pick(
            &LogColumns::stated_departure,
            [](const Column& column) {
                return points(column.dated() && column.heading.has(stated) && column.heading.ends(), 1);
            },
            false);
    }

    void pick_quietly(Slot slot, const std::function<int(const Column&)>& score) {
        if (best_columns(columns_, [&](const Column& column) { return taken(column) ? 0 : score(column); }).size() ==
            1) {
            pick(slot, score);
        }
    }

    // A column is taken only if it has one word of each of these lists.
    void take(Slot slot, std::initializer_list<std::string_view> words) {
        const auto score = [&](const Column& column) {
            return points(std::ranges::all_of(words, [&](std::string_view any) { return column.heading.says(any); }),
                          1);
        };
        pick(slot, score, false);
    }

    void cast_preferences() {
        take(&LogColumns::usable_kwh, {"usable", "kwh wh energy"});
        take(&LogColumns::capacity_kwh, {"capacity", "kwh wh battery"});
        take(&LogColumns::capacity_kwh, {"battery", "size"});
        take(&LogColumns::soc_change, {"soc", "change delta"});
        take(&LogColumns::target_soc, {"soc", "target desired requested"});
        take(&LogColumns::arrival_soc, {"soc", "arrival initial start"});
        take(&LogColumns::max_c_rate, {"c", "rate"});
    }

    void cast_energy() {
        if (found_.meter_start == nullptr && found_.meter_stop == nullptr) {
            pick(&LogColumns::energy, energy_score);
        }
        pick(&LogColumns::stated_energy, stated_energy_score, false);
        if (found_.energy == nullptr) {
            pick(&LogColumns::meter_start, [](const Column& column) { return meter_score(column, start); });
            pick(&LogColumns::meter_stop, [](const Column& column) { return meter_score(column, end); });
        }
        // A final state of charge that was measured is no wish, so it is the target only for want of anything else.
        if (!found_.has_meter() && !found_.has_charge_states() && found_.stated_energy == nullptr) {
            take(&LogColumns::target_soc, {"soc", "end final departure"});
        }
        if (found_.has_meter() || found_.has_charge_states()) {
            return;
        }
        if (found_.stated_energy == nullptr && found_.has_both_states()) {
            fail_without("the energy, or the capacity that would turn the states of charge into it", "capacity_kwh",
                         [](const Column& /*column*/) { return 0; });
        }
        if (found_.stated_energy == nullptr) {
            fail_without("the energy", "energy",
                         [](const Column& column) { return points(column.heading.has(energy), 1); });
        }
        found_.energy = found_.stated_energy;
        source_.warn(table_.header_line, fmt::format("no column gives the delivered energy, so {} stands for it. {}",
                                                     found_.energy->label, column_remedy("energy", source_)));
    }

    const Table& table_;
    const Columns& columns_;
    const Source& source_;
    LogColumns found_;
    std::set<std::string_view> settled_;  ///< the roles that the user has given or withheld
};

}  // namespace

std::string column_remedy(std::string_view role, const Source& source) {
    return fmt::format("Name the right column with `{}`.", source.column_option(role));
}

LogColumns find_log_columns(const Table& table, const Columns& columns, const std::map<std::string, std::string>& named,
                            const Source& source) {
    return Caster{table, columns, source}.cast(named);
}

}  // namespace plugsim::scenarios
