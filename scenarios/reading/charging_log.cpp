#include "scenarios/reading/charging_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "scenarios/reading/cell.hpp"
#include "scenarios/reading/log_amounts.hpp"
#include "scenarios/reading/log_preferences.hpp"
#include "scenarios/reading/log_stays.hpp"
#include "scenarios/reading/names.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

struct Row {
    const Table& table;
    const LogColumns& roles;
    std::size_t index;

    /// Empty for a missing value or a role without a column.
    [[nodiscard]] std::string_view text(const Column* column) const {
        const std::string_view cell = column == nullptr ? std::string_view{} : table.at(index, column->index);
        return is_missing(cell) ? std::string_view{} : cell;
    }
    [[nodiscard]] bool lacks(const Column* one, const Column* other = nullptr) const {
        return (one != nullptr && text(one).empty()) || (other != nullptr && text(other).empty());
    }
};

// Why a row is no session, or nothing.
std::string_view flaw_of(const Row& row, const Stay& stay, double energy_kwh, bool has_wish) {
    const LogColumns& roles = row.roles;
    if (row.table.overfull(row.index)) {
        return "more cells than the header has";
    }
    if (!stay.arrival) {
        return row.lacks(roles.arrival, roles.arrival_time) ? "no arrival" : "unreadable arrival";
    }
    if (!stay.departure && !roles.has_end()) {
        return row.lacks(roles.duration) ? "no duration" : "unreadable duration";
    }
    if (!stay.departure) {
        return row.lacks(roles.departure, roles.departure_time) ? "no departure" : "unreadable departure";
    }
    if (*stay.departure <= *stay.arrival) {
        return *stay.departure == *stay.arrival ? "departure at the time of arrival" : "departure before arrival";
    }
    if (has_wish) {
        return {};
    }
    if (!roles.has_meter()) {
        return "no capacity or state of charge";
    }
    if (std::isnan(energy_kwh)) {
        return row.lacks(roles.energy) || row.lacks(roles.meter_start, roles.meter_stop) ? "no energy"
                                                                                         : "unreadable energy";
    }
    if (energy_kwh <= 0) {
        return energy_kwh == 0 ? "zero energy" : "negative energy";
    }
    return {};
}

void count_skip(std::vector<SkippedRows>& skipped, std::string_view reason, int line) {
    const auto known = std::ranges::find(skipped, reason, &SkippedRows::reason);
    ++(known == skipped.end() ? skipped.emplace_back(SkippedRows{std::string{reason}, 0, line}) : *known).count;
}

std::string charger_of(const Row& row) {
    std::string name = plain_name(row.text(row.roles.charger));
    const std::string_view port = row.text(row.roles.port);
    // A port's number means nothing where the station is unknown.
    if (!port.empty() && !row.lacks(row.roles.charger)) {
        name.append(name.empty() ? "" : "/").append(plain_name(port));
    }
    return name;
}

// For each place, the charge that belongs there. Ties keep the file's order.
std::vector<std::uint32_t> order_of_arrival(const std::vector<LoggedCharge>& charges) {
    std::vector<std::pair<Time, std::uint32_t>> keys;
    keys.reserve(charges.size());
    for (const LoggedCharge& charge : charges) {
        keys.emplace_back(charge.arrival, static_cast<std::uint32_t>(keys.size()));
    }
    boost::sort::pdqsort_branchless(keys.begin(), keys.end(), [](const auto& left, const auto& right) {
        return left.first != right.first ? left.first < right.first : left.second < right.second;
    });
    std::vector<std::uint32_t> order(keys.size());
    std::ranges::transform(keys, order.begin(), &std::pair<Time, std::uint32_t>::second);
    return order;
}

// Follows the cycles of the permutation, so that each charge moves once and needs no second list.
void sort_by_arrival(std::vector<LoggedCharge>& charges) {
    constexpr int lookahead = 8;
    std::vector<std::uint32_t> order = order_of_arrival(charges);
    for (std::uint32_t first = 0; first < order.size(); ++first) {
        if (order[first] == first) {
            continue;
        }
        std::uint32_t soon = first;
        for (int step = 0; step < lookahead; ++step) {
            soon = order[soon];
        }
        LoggedCharge held = std::move(charges[first]);
        std::uint32_t place = first;
        while (order[place] != first) {
            soon = order[soon];
            __builtin_prefetch(&charges[soon]);
            __builtin_prefetch(&charges[soon].charger);
            __builtin_prefetch(&charges[soon].line);
            const std::uint32_t source = std::exchange(order[place], place);
            charges[place] = std::move(charges[source]);
            place = source;
        }
        order[place] = place;
        charges[place] = std::move(held);
    }
}

void state_overlaps(const std::vector<LoggedCharge>& charges, const Source& source) {
    struct Use {
        Time until;
        const LoggedCharge* last = nullptr;
    };
    std::unordered_map<std::string_view, Use> uses;
    Tally overlaps;
    Tally copies;
    for (std::size_t index = 0; index < charges.size(); ++index) {
        const LoggedCharge& charge = charges[index];
        if (charge.charger.empty()) {
            continue;
        }
        Use& use = uses.try_emplace(charge.charger, Use{charge.arrival}).first->second;
        if (charge.arrival < use.until) {
            overlaps.add(index);
            if (charge.arrival == use.last->arrival && charge.departure == use.last->departure &&
                charge.energy_kwh == use.last->energy_kwh) {
                copies.add(index);
            }
        }
        use = {std::max(use.until, charge.departure), &charge};
    }
    if (overlaps.count > 0) {
        source.fact("overlaps", fmt::format("{} on a charger that is still in use, the earliest on line {}",
                                            counted(overlaps.count, "arrival"), charges[overlaps.first_row].line));
    }
    if (copies.count > 0) {
        source.warn(charges[copies.first_row].line,
                    fmt::format("{} with the charger, times and energy of another. Each counts as a session, so remove "
                                "any that were exported twice.",
                                counted(copies.count, "row")));
    }
}

}  // namespace

ChargingLog read_charging_log(const std::filesystem::path& path, const LogOptions& options) {
    ChargingLog log;
    const Source source{path, options.table, log.findings};
    check_units(options, source);
    const Table table = read_table(path, source);
    const Columns columns = describe_columns(table);
    const LogColumns roles = find_log_columns(table, columns, options.columns, source);
    const LogEnergies energies = roles.has_meter() ? read_energies(table, roles, options, source)
                                                   : LogEnergies{std::vector<double>(table.size())};
    log.preferences = read_preferences(table, roles, source);
    LogStays stays{table, columns, roles, options, source};

    log.charges.reserve(table.size());
    for (std::size_t index = 0; index < table.size(); ++index) {
        const Row row{table, roles, index};
        const Stay stay = stays.read(index);
        const auto wish_kwh = log.preferences.empty() ? std::nullopt : wanted_kwh(log.preferences[index]);
        const double energy_kwh = energies.delivered_kwh[index] > 0 ? energies.delivered_kwh[index]
                                                                    : wish_kwh.value_or(energies.delivered_kwh[index]);
        if (const std::string_view flaw = flaw_of(row, stay, energy_kwh, wish_kwh.has_value()); !flaw.empty()) {
            count_skip(log.skipped, flaw, table.line(index));
            continue;
        }
        const double stated_kwh = energies.stated_kwh.empty() ? 0 : energies.stated_kwh[index];
        log.charges.push_back({*stay.arrival, *stay.departure, energy_kwh, stay.stated_departure,
                               stated_kwh > 0 ? std::optional{stated_kwh} : std::nullopt, charger_of(row),
                               plain_name(row.text(roles.bus)), table.line(index), static_cast<std::uint32_t>(index)});
    }
    if (log.charges.empty()) {
        const SkippedRows& most = *std::ranges::max_element(log.skipped, {}, &SkippedRows::count);
        source.fail(
            most.first_line,
            fmt::format("no row is a charging session ({}: {}). A session needs an arrival, a later "
                        "departure and energy above zero. If the wrong columns were taken, name them with `{}`.",
                        counted(most.count, "row"), most.reason, source.column_option("ROLE")));
    }
    const auto [first, last] = std::ranges::minmax_element(log.charges, {}, &LoggedCharge::arrival);
    log.first_arrival = stays.zoning().as_written(first->row);
    log.last_arrival = stays.zoning().as_written(last->row);
    log.rows = table.size();
    log.clock = stays.zoning().site_clock();
    if (!std::ranges::is_sorted(log.charges, {}, &LoggedCharge::arrival)) {
        source.fact("row order", "sorted by arrival on reading");
        sort_by_arrival(log.charges);
    }
    state_overlaps(log.charges, source);
    stays.report();
    for (const SkippedRows& skipped : log.skipped) {
        source.warn(skipped.first_line, fmt::format("{} skipped: {}.", counted(skipped.count, "row"), skipped.reason));
    }
    return log;
}

}  // namespace plugsim::scenarios
